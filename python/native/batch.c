// Fills a Batch from a list, a buffer or a core, and returns its keys to Python as a buffer.

#include <string.h>

#include "core.h"

// Allocates a batch of `n` numbers. It runs no Python code, so it may be called inside LOCK.
int32_t batch_alloc(Batch *batch, uint64_t n, bool with_payloads) {
  if (n > PY_SSIZE_T_MAX / 8) return FUSIONSET_ERR_MEMORY;
  // Allocating a bytearray cannot trigger the garbage collector.
  batch->bytearray = PyByteArray_FromStringAndSize(NULL, 8 * (Py_ssize_t)n);
  batch->tags = PyMem_Malloc((size_t)n);
  batch->payloads = with_payloads ? PyMem_Calloc((size_t)n, 8) : NULL;
  if (!batch->bytearray || !batch->tags || (with_payloads && !batch->payloads)) {
    PyErr_Clear();
    return FUSIONSET_ERR_MEMORY;
  }
  // An empty bytearray points to a shared string, which may not be aligned for uint64_t.
  batch->keys = n > 0 ? (uint64_t *)PyByteArray_AsString(batch->bytearray) : NULL;
  batch->n = (size_t)n;
  return FUSIONSET_OK;
}

void batch_free(Batch *batch) {
  Py_XDECREF(batch->bytearray);
  PyMem_Free(batch->tags);
  PyMem_Free(batch->payloads);
}

static bool read_list(Batch *batch, PyObject *values, bool lenient) {
  if (batch_alloc(batch, (uint64_t)PyList_Size(values), false) < 0) return PyErr_NoMemory();
  for (size_t i = 0; i < batch->n; i++) {
    Number number;
    PyObject *value = Py_XNewRef(PyList_GetItem(values, (Py_ssize_t)i));
    bool converted = value && parse_number(value, lenient, &number);
    Py_XDECREF(value);
    if (!converted) return false;
    batch_set(batch, i, number);
  }
  return true;
}

static bool read_buffer(Batch *batch, const Py_buffer *view, bool lenient) {
  int dtype = view->format[0] == 'd' ? FLOAT64 : view->format[0] == 'q' ? INT64 : UINT64;
  if (batch_alloc(batch, (uint64_t)view->len / 8, false) < 0) return PyErr_NoMemory();
  if (batch->n > 0) memcpy(batch->keys, view->buf, 8 * batch->n);
  memset(batch->tags, dtype, batch->n);
  for (size_t i = 0; dtype != UINT64 && i < batch->n; i++) {
    Number number = number_from_bits(batch->keys[i], dtype);
    if (number.relation == UNORDERED && !lenient) {
      return PyErr_Format(PyExc_ValueError, "nan cannot be a key: NaN has no order");
    }
    batch_set(batch, i, number);
  }
  return true;
}

// Copies the numbers of a list, or of a buffer with the format Q, q or d, so that other threads
// cannot change them during the call. If `lenient`, NaN and values that are not numbers become
// UNORDERED instead of raising.
bool batch_from_values(Batch *batch, PyObject *values, bool lenient) {
  if (PyList_Check(values)) return read_list(batch, values, lenient);
  Py_buffer view;
  if (PyObject_GetBuffer(values, &view, PyBUF_FORMAT | PyBUF_ND) < 0) return false;
  bool converted = read_buffer(batch, &view, lenient);
  PyBuffer_Release(&view);
  return converted;
}

// Copies a core's entries, with a multiset's keys once each. `payloads` stays NULL for a set or
// multiset without duplicates. It takes no references to a map's values.
int32_t batch_from_core(Batch *batch, const Core *core) {
  const fs_set *set = core->handle.set;
  uint64_t n = handle_distinct(core->handle);
  int32_t status = batch_alloc(batch, n, !set || n < fs_len(set));
  if (status < 0) return status;
  if (set && batch->payloads) {
    fs_slice_counts(set, 0, batch->n, batch->keys, batch->payloads);
  } else {
    handle_read(core->handle, 0, batch->n, batch->keys, batch->payloads);
  }
  memset(batch->tags, core->dtype, batch->n);
  return FUSIONSET_OK;
}

// Converts every number to `dtype`, and returns how many that dtype holds exactly.
size_t batch_convert(Batch *batch, int dtype) {
  size_t exact = 0;
  for (size_t i = 0; i < batch->n; i++) {
    if (batch->tags[i] != dtype) batch_set(batch, i, convert_number(batch_get(batch, i), dtype));
    exact += batch->tags[i] == dtype;
  }
  return exact;
}

// Decodes the keys in place, and returns the tuple (bytearray of numbers, dtype name).
PyObject *batch_to_typed_buffer(Batch *batch, int dtype) {
  for (size_t i = 0; dtype != UINT64 && i < batch->n; i++) {
    batch->keys[i] = key_to_bits(batch->keys[i], dtype);
  }
  return Py_BuildValue("Os", batch->bytearray, dtype_name(dtype));
}
