// Saves and loads sets and boards in the library's format, and sets as frozen files and as Roaring
// bitmaps.
//
// A method that reads one of these returns the library's status as an int if the input is refused,
// so that _refusals.py can name the cause.

#include <errno.h>
#include <math.h>

#include "methods.h"

static uint8_t *bytes_data(PyObject *bytes) { return (uint8_t *)PyBytes_AsString(bytes); }

// Returns `bytes`, or releases it and raises if `status` is an error.
static PyObject *finish_bytes(PyObject *bytes, int32_t status) {
  if (status >= 0) return bytes;
  Py_XDECREF(bytes);
  return raise_status(status);
}

// Whether the status says that the input is foreign, damaged or too new.
static bool is_refusal(int32_t status) {
  return status == FUSIONSET_ERR_FORMAT || status == FUSIONSET_ERR_CORRUPT ||
         status == FUSIONSET_ERR_VERSION;
}

static PyObject *raise_os_error(int saved_errno, PyObject *filename) {
  errno = saved_errno;
  return PyErr_SetFromErrnoWithFilenameObject(PyExc_OSError, filename);
}

PyObject *core_serialize(Core *self, PyObject *Py_UNUSED(ignored)) {
  PyObject *bytes;
  int32_t status = FUSIONSET_OK;
  LOCK(self);
  Handle handle = self->handle;
  PyThreadState *thread = release_gil_for_all(self);
  size_t size =
      handle.set ? fs_serialized_size(handle.set) : fs_board_serialized_size(handle.board);
  restore_gil(thread);
  bytes = PyBytes_FromStringAndSize(NULL, (Py_ssize_t)size);
  if (bytes) {
    uint8_t *data = bytes_data(bytes);
    thread = release_gil_for_all(self);
    status = handle.set ? fs_serialize(handle.set, data, size)
                        : fs_board_serialize(handle.board, data, size);
    restore_gil(thread);
  }
  UNLOCK();
  return finish_bytes(bytes, status);
}

// Whether every key is a valid float64 key. Those beyond the infinities would be NaN, and -0.0 is
// always stored as 0.0.
static bool has_only_float_keys(const Core *core) {
  Number lowest = {0, FLOAT64, EQUAL}, zero = lowest, highest = lowest;
  fs_key_from_f64(-INFINITY, &lowest.key);
  fs_key_from_f64(0.0, &zero.key);
  fs_key_from_f64(INFINITY, &highest.key);
  Number negative_zero = {zero.key - 1, FLOAT64, EQUAL};
  return rank_of_number(core, lowest, false) == 0 &&
         rank_of_number(core, highest, true) == handle_len(core->handle) &&
         rank_of_number(core, negative_zero, false) == rank_of_number(core, zero, false);
}

// Sets the dtype of a loaded core to `wanted` or, if that is 0, to the saved label or else uint64.
// Raises ValueError if the keys are not of that dtype. Asking for uint64 always succeeds, and gives
// the raw keys.
static bool set_loaded_dtype(Core *result, int wanted) {
  Handle handle = result->handle;
  int saved = (int)(handle.set ? fs_key_type(handle.set) : fs_board_key_type(handle.board));
  if (saved && wanted && wanted != saved && wanted != UINT64) {
    return PyErr_Format(PyExc_ValueError, "the saved keys are %s, not %s", dtype_name(saved),
                        dtype_name(wanted));
  }
  result->dtype = wanted ? wanted : saved ? saved : UINT64;
  return result->dtype != FLOAT64 || has_only_float_keys(result) ||
         PyErr_Format(PyExc_ValueError, "the saved keys are not float64");
}

// Does the work of finish_core for a core that was loaded or opened, and sets its dtype.
static PyObject *finish_loading(Core *result, int32_t status, int wanted) {
  bool ok = status < 0 ? !is_refusal(status) : set_loaded_dtype(result, wanted);
  if (ok) return finish_core(result, status);
  Py_DECREF(result);
  return status < 0 ? PyLong_FromLong(status) : NULL;
}

PyObject *core_deserialize(Core *self, PyObject *args) {
  PyObject *bytes;
  int wanted;
  if (!PyArg_ParseTuple(args, "SO&", &bytes, parse_dtype, &wanted)) return NULL;
  Core *result = alloc_core(type_of(self));
  if (!result) return NULL;
  result->widens = self->widens;
  size_t size = (size_t)PyBytes_Size(bytes);
  int32_t status = self->handle.set
                       ? fs_deserialize(bytes_data(bytes), size, NULL, &result->handle.set)
                       : fs_board_deserialize(bytes_data(bytes), size, NULL, &result->handle.board);
  return finish_loading(result, status, wanted);
}

typedef enum { LOAD, OPEN, OPEN_LAZILY } ReadMode;

// Returns a new core of the same kind as `self` from a file. It always releases the GIL, because a
// disk can take long, and a pipe may be waiting for another thread to write.
static PyObject *read_file(Core *self, PyObject *filename, int wanted, ReadMode mode) {
  PyObject *encoded;
  if (!PyUnicode_FSConverter(filename, &encoded)) return NULL;
  const char *path = PyBytes_AsString(encoded);
  Handle handle = {0};
  const fs_set *view = NULL;
  bool is_board = self->handle.board != NULL;
  uint32_t flags = mode == OPEN_LAZILY ? FUSIONSET_LAZY : 0;
  PyThreadState *thread = PyEval_SaveThread();
  int32_t status = mode != LOAD ? fs_open(path, flags, NULL, &view)
                   : is_board   ? fs_board_load(path, NULL, &handle.board)
                                : fs_load(path, NULL, &handle.set);
  int saved_errno = errno;
  restore_gil(thread);
  Py_DECREF(encoded);
  if (status == FUSIONSET_ERR_IO) return raise_os_error(saved_errno, filename);

  // From here on, `read_only` does the job of `const`.
  if (view) handle.set = (fs_set *)view;
  Core *result = alloc_core(type_of(self));
  if (!result) {
    handle_free(handle);
    return NULL;
  }
  result->handle = handle;
  result->widens = self->widens;
  result->read_only = result->is_view = mode != LOAD;
  result->unchecked = mode == OPEN_LAZILY;
  return finish_loading(result, status, wanted);
}

PyObject *core_load(Core *self, PyObject *args) {
  PyObject *filename;
  int wanted;
  if (!PyArg_ParseTuple(args, "OO&", &filename, parse_dtype, &wanted)) return NULL;
  return read_file(self, filename, wanted, LOAD);
}

PyObject *core_open(Core *self, PyObject *args) {
  PyObject *filename;
  int wanted, lazy;
  if (!PyArg_ParseTuple(args, "OO&p", &filename, parse_dtype, &wanted, &lazy)) return NULL;
  return read_file(self, filename, wanted, lazy ? OPEN_LAZILY : OPEN);
}

static PyObject *write_file(Core *self, PyObject *filename, bool frozen) {
  PyObject *encoded;
  int32_t status;
  int saved_errno;
  if (!PyUnicode_FSConverter(filename, &encoded)) return NULL;
  const char *path = PyBytes_AsString(encoded);
  LOCK(self);
  Handle handle = self->handle;
  // Waiting for the disk takes long, however small the container is.
  PyThreadState *thread = release_gil(self, UINT64_MAX);
  status = frozen       ? fs_save_frozen(handle.set, path)
           : handle.set ? fs_save(handle.set, path)
                        : fs_board_save(handle.board, path);
  saved_errno = errno;
  restore_gil(thread);
  UNLOCK();
  Py_DECREF(encoded);
  return status == FUSIONSET_ERR_IO ? raise_os_error(saved_errno, filename) : none_or_raise(status);
}

PyObject *core_save(Core *self, PyObject *filename) { return write_file(self, filename, false); }
PyObject *core_save_frozen(Core *self, PyObject *filename) {
  return write_file(self, filename, true);
}

PyObject *core_to_roaring(Core *self, PyObject *args) {
  PyObject *bytes = NULL;
  unsigned bits;
  size_t size;
  int32_t status;
  if (!PyArg_ParseTuple(args, "I", &bits)) return NULL;
  LOCK(self);
  PyThreadState *thread = release_gil_for_all(self);
  status = fs_roaring_size(self->handle.set, bits, &size);
  restore_gil(thread);
  if (status >= 0) bytes = PyBytes_FromStringAndSize(NULL, (Py_ssize_t)size);
  if (bytes) {
    uint8_t *data = bytes_data(bytes);
    thread = release_gil_for_all(self);
    status = fs_to_roaring(self->handle.set, bits, data, size);
    restore_gil(thread);
  }
  UNLOCK();
  if (status != FUSIONSET_ERR_ARGUMENT) return finish_bytes(bytes, status);
  Py_XDECREF(bytes);
  return PyErr_Format(PyExc_OverflowError, "a key of 2**32 or more needs bits=64");
}

PyObject *core_from_roaring(Core *self, PyObject *args) {
  PyObject *bytes;
  unsigned bits;
  uint64_t max_keys;
  if (!PyArg_ParseTuple(args, "SIO&", &bytes, &bits, parse_count, &max_keys)) return NULL;
  Core *result = alloc_core(type_of(self));
  if (!result) return NULL;
  result->dtype = self->dtype;
  size_t size = (size_t)PyBytes_Size(bytes);
  int32_t status =
      fs_from_roaring(bytes_data(bytes), size, bits, max_keys, NULL, &result->handle.set);
  if (status >= 0 || status == FUSIONSET_ERR_MEMORY) return finish_core(result, status);
  Py_DECREF(result);
  if (status == FUSIONSET_ERR_LIMIT) {
    return PyErr_Format(PyExc_OverflowError, "the bitmap has more than max_keys=%llu keys",
                        (unsigned long long)max_keys);
  }
  return is_refusal(status) ? PyLong_FromLong(status) : raise_status(status);
}

PyObject *core_roaring_length(Core *Py_UNUSED(self), PyObject *args) {
  Py_buffer data;
  unsigned bits;
  size_t length = 0;
  if (!PyArg_ParseTuple(args, "y*I", &data, &bits)) return NULL;
  int32_t status = fs_roaring_length(data.buf, (size_t)data.len, bits, &length);
  PyBuffer_Release(&data);
  if (status >= 0) return PyLong_FromSize_t(length);
  return is_refusal(status) ? PyLong_FromLong(status) : raise_status(status);
}
