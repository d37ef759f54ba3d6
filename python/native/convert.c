// Between Python's values and exceptions, and the library's keys and statuses.

#include <string.h>

#include "core.h"

PyObject *raise_status(int32_t status) {
  if (status == FUSIONSET_ERR_MEMORY) return PyErr_NoMemory();
  PyObject *type = status == FUSIONSET_ERR_LIMIT ? PyExc_OverflowError : PyExc_ValueError;
  PyErr_SetString(type, fs_strerror(status));
  return NULL;
}

// Converts a value that already has the right type and range. Sets no exception.
static bool plain_key(int code, PyObject *value, uint64_t *key) {
  if (code == FLOAT64) {
    return PyFloat_CheckExact(value) && fs_key_from_f64(PyFloat_AsDouble(value), key);
  }
  if (!PyLong_CheckExact(value)) return false;
  if (code == INT64) {
    *key = fs_key_from_i64(PyLong_AsLongLong(value));
  } else {
    // CPython converts to a long several times faster than to a long long.
    *key = sizeof(long) == 8 ? PyLong_AsUnsignedLong(value) : PyLong_AsUnsignedLongLong(value);
  }
  if (!PyErr_Occurred()) return true;
  PyErr_Clear();
  return false;
}

// Anything unusual goes to Dtype.exact, which makes it plain or says what is wrong with it.
bool to_key(const Core *self, PyObject *value, uint64_t *key) {
  if (plain_key(self->code, value, key)) return true;
  PyObject *exact = PyObject_CallMethod(self->dtype, "exact", "(O)", value);
  if (!exact) return false;
  bool converted = plain_key(self->code, exact, key);
  Py_DECREF(exact);
  if (!converted) PyErr_Format(PyExc_TypeError, "%R is not a number", value);
  return converted;
}

PyObject *to_value(const Core *self, uint64_t key) {
  switch (self->code) {
    case FLOAT64: return PyFloat_FromDouble(fs_key_to_f64(key));
    case INT64: return PyLong_FromLongLong(fs_key_to_i64(key));
    default: return PyLong_FromUnsignedLongLong(key);
  }
}

// A batch is a bytearray of 64-bit words, which NumPy and memoryview can wrap without a copy.
PyObject *new_words(Py_ssize_t n) {
  if (n > PY_SSIZE_T_MAX / 8) return PyErr_NoMemory();
  return PyByteArray_FromStringAndSize(NULL, n * 8);
}

size_t word_count(PyObject *bytearray) { return (size_t)PyByteArray_Size(bytearray) / 8; }

// An empty bytearray has no storage of its own, and so no alignment.
uint64_t *words(PyObject *bytearray) {
  return word_count(bytearray) ? (uint64_t *)PyByteArray_AsString(bytearray) : NULL;
}

// Copies a buffer of values, which leaves the keys aligned and out of other threads' reach.
PyObject *to_keys(const Core *self, PyObject *values) {
  PyObject *keys = PyByteArray_FromObject(values);
  if (!keys || self->code == UINT64) return keys;
  uint64_t *word = words(keys);
  for (size_t i = 0, n = word_count(keys); i < n; i++) {
    double real;
    memcpy(&real, &word[i], sizeof real);
    if (self->code == INT64) {
      word[i] = fs_key_from_i64((int64_t)word[i]);
    } else if (!fs_key_from_f64(real, &word[i])) {
      Py_DECREF(keys);
      return PyErr_Format(PyExc_ValueError, "nan cannot be a key: NaN has no order");
    }
  }
  return keys;
}

// Undoes to_keys, in place.
void to_values(const Core *self, PyObject *keys) {
  if (self->code == UINT64) return;
  uint64_t *word = words(keys);
  for (size_t i = 0, n = word_count(keys); i < n; i++) {
    if (self->code == INT64) {
      word[i] = (uint64_t)fs_key_to_i64(word[i]);
    } else {
      double real = fs_key_to_f64(word[i]);
      memcpy(&word[i], &real, sizeof real);
    }
  }
}
