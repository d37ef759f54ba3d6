// A set or a board as bytes and files, and a set as a Roaring bitmap.

#include <errno.h>
#include <math.h>

#include "core.h"

static uint8_t *content(PyObject *bytes) { return (uint8_t *)PyBytes_AsString(bytes); }

static PyObject *finish_bytes(PyObject *bytes, int32_t status) {
  if (status >= 0) return bytes;
  Py_XDECREF(bytes);
  return raise_status(status);
}

BARE_METHOD_OF(serialize) {
  PyObject *bytes;
  int32_t status = FUSIONSET_OK;
  LOCK(self);
  Store store = self->store;
  size_t size = store.set ? fs_serialized_size(store.set) : fs_board_serialized_size(store.board);
  bytes = PyBytes_FromStringAndSize(NULL, (Py_ssize_t)size);
  if (bytes) {
    status = store.set ? fs_serialize(store.set, content(bytes), size)
                       : fs_board_serialize(store.board, content(bytes), size);
  }
  UNLOCK();
  return finish_bytes(bytes, status);
}

// Whether every key is that of a float: none lies beyond the infinities, or stands for -0.0.
static bool holds_floats(const Core *core) {
  Number lowest = {0, FLOAT64, AT}, zero = lowest, highest = lowest;
  fs_key_from_f64(-INFINITY, &lowest.key);
  fs_key_from_f64(0.0, &zero.key);
  fs_key_from_f64(INFINITY, &highest.key);
  Number negative_zero = {zero.key - 1, FLOAT64, AT};
  return store_rank(core, lowest, false) == 0 &&
         store_rank(core, highest, true) == store_len(core->store) &&
         store_rank(core, negative_zero, false) == store_rank(core, zero, false);
}

// Any keys can be read as the raw, unsigned ones.
static bool choose_dtype(Core *made, int wanted) {
  Store store = made->store;
  int saved = (int)(store.set ? fs_key_type(store.set) : fs_board_key_type(store.board));
  if (saved && wanted && wanted != saved && wanted != UINT64) {
    return PyErr_Format(PyExc_ValueError, "the saved keys are %s, not %s", dtype_name(saved),
                        dtype_name(wanted));
  }
  made->dtype = wanted ? wanted : saved ? saved : UINT64;
  return made->dtype != FLOAT64 || holds_floats(made) ||
         PyErr_Format(PyExc_ValueError, "the saved keys are not float64");
}

METHOD_OF(deserialize) {
  PyObject *bytes;
  int wanted;
  if (!PyArg_ParseTuple(args, "SO&", &bytes, to_dtype, &wanted)) return NULL;
  Core *made = new_core(type_of(self));
  if (!made) return NULL;
  made->widens = self->widens;
  size_t size = (size_t)PyBytes_Size(bytes);
  int32_t status = self->store.set
                       ? fs_deserialize(content(bytes), size, NULL, &made->store.set)
                       : fs_board_deserialize(content(bytes), size, NULL, &made->store.board);
  if (status < 0 || choose_dtype(made, wanted)) return finish_core(made, status);
  Py_DECREF(made);
  return NULL;
}

METHOD_OF(save) {
  PyObject *encoded;
  int32_t status;
  int cause;
  if (!PyUnicode_FSConverter(args, &encoded)) return NULL;
  const char *path = PyBytes_AsString(encoded);
  LOCK(self);
  Store store = self->store;
  status = store.set ? fs_save(store.set, path) : fs_board_save(store.board, path);
  cause = errno;
  UNLOCK();
  Py_DECREF(encoded);
  if (status != FUSIONSET_ERR_IO) return none_unless(status);
  errno = cause;
  return PyErr_SetFromErrnoWithFilenameObject(PyExc_OSError, args);
}

METHOD_OF(to_roaring) {
  PyObject *bytes = NULL;
  unsigned bits;
  size_t size;
  int32_t status;
  if (!PyArg_ParseTuple(args, "I", &bits)) return NULL;
  LOCK(self);
  status = fs_roaring_size(self->store.set, bits, &size);
  if (status >= 0) bytes = PyBytes_FromStringAndSize(NULL, (Py_ssize_t)size);
  if (bytes) status = fs_to_roaring(self->store.set, bits, content(bytes), size);
  UNLOCK();
  if (status != FUSIONSET_ERR_ARGUMENT) return finish_bytes(bytes, status);
  Py_XDECREF(bytes);
  return PyErr_Format(PyExc_OverflowError, "a key of 2**32 or more needs bits=64");
}

METHOD_OF(from_roaring) {
  PyObject *bytes;
  unsigned bits;
  uint64_t max_keys;
  if (!PyArg_ParseTuple(args, "SIO&", &bytes, &bits, to_count, &max_keys)) return NULL;
  Core *made = new_core(type_of(self));
  if (!made) return NULL;
  made->dtype = UINT64;
  size_t size = (size_t)PyBytes_Size(bytes);
  int32_t status = fs_from_roaring(content(bytes), size, bits, max_keys, NULL, &made->store.set);
  if (status >= 0 || status == FUSIONSET_ERR_MEMORY) return finish_core(made, status);
  Py_DECREF(made);
  if (status == FUSIONSET_ERR_LIMIT) {
    return PyErr_Format(PyExc_OverflowError, "the bitmap has more than max_keys=%llu keys",
                        (unsigned long long)max_keys);
  }
  return PyErr_Format(PyExc_ValueError, "the data is not one whole %u-bit Roaring bitmap", bits);
}
