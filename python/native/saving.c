// Saves and loads sets and boards in the library's format, and sets as Roaring bitmaps.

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
  if (status < 0 || set_loaded_dtype(result, wanted)) return finish_core(result, status);
  Py_DECREF(result);
  return NULL;
}

PyObject *core_save(Core *self, PyObject *filename) {
  PyObject *encoded;
  int32_t status;
  int saved_errno;
  if (!PyUnicode_FSConverter(filename, &encoded)) return NULL;
  const char *path = PyBytes_AsString(encoded);
  LOCK(self);
  Handle handle = self->handle;
  // Waiting for the disk takes long, however small the container is.
  PyThreadState *thread = release_gil(self, UINT64_MAX);
  status = handle.set ? fs_save(handle.set, path) : fs_board_save(handle.board, path);
  saved_errno = errno;
  restore_gil(thread);
  UNLOCK();
  Py_DECREF(encoded);
  if (status != FUSIONSET_ERR_IO) return none_or_raise(status);
  errno = saved_errno;
  return PyErr_SetFromErrnoWithFilenameObject(PyExc_OSError, filename);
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
  result->dtype = UINT64;
  size_t size = (size_t)PyBytes_Size(bytes);
  int32_t status =
      fs_from_roaring(bytes_data(bytes), size, bits, max_keys, NULL, &result->handle.set);
  if (status >= 0 || status == FUSIONSET_ERR_MEMORY) return finish_core(result, status);
  Py_DECREF(result);
  if (status == FUSIONSET_ERR_LIMIT) {
    return PyErr_Format(PyExc_OverflowError, "the bitmap has more than max_keys=%llu keys",
                        (unsigned long long)max_keys);
  }
  return PyErr_Format(PyExc_ValueError, "the data is not one whole %u-bit Roaring bitmap", bits);
}
