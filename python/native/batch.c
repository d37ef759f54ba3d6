// Many numbers: from a list, a buffer or another core, and back as answers.

#include <string.h>

#include "core.h"

int32_t batch_make(Batch *batch, uint64_t n, bool with_extras) {
  if (n > PY_SSIZE_T_MAX / 8) return FUSIONSET_ERR_MEMORY;
  // A bytearray cannot start the garbage collector.
  batch->words = PyByteArray_FromStringAndSize(NULL, 8 * (Py_ssize_t)n);
  batch->tags = PyMem_Malloc((size_t)n);
  batch->extras = with_extras ? PyMem_Calloc((size_t)n, 8) : NULL;
  if (!batch->words || !batch->tags || (with_extras && !batch->extras)) {
    PyErr_Clear();
    return FUSIONSET_ERR_MEMORY;
  }
  // An empty bytearray has no storage of its own, and so no alignment.
  batch->keys = n > 0 ? (uint64_t *)PyByteArray_AsString(batch->words) : NULL;
  batch->n = (size_t)n;
  return FUSIONSET_OK;
}

void batch_free(Batch *batch) {
  Py_XDECREF(batch->words);
  PyMem_Free(batch->tags);
  PyMem_Free(batch->extras);
}

static bool read_list(Batch *batch, PyObject *values, bool lenient) {
  if (batch_make(batch, (uint64_t)PyList_Size(values), false) < 0) return PyErr_NoMemory();
  for (size_t i = 0; i < batch->n; i++) {
    Number number;
    PyObject *value = Py_XNewRef(PyList_GetItem(values, (Py_ssize_t)i));
    bool converted = value && to_number(value, lenient, &number);
    Py_XDECREF(value);
    if (!converted) return false;
    batch_set(batch, i, number);
  }
  return true;
}

static bool read_buffer(Batch *batch, const Py_buffer *view, bool lenient) {
  int dtype = view->format[0] == 'd' ? FLOAT64 : view->format[0] == 'q' ? INT64 : UINT64;
  if (batch_make(batch, (uint64_t)view->len / 8, false) < 0) return PyErr_NoMemory();
  if (batch->n > 0) memcpy(batch->keys, view->buf, 8 * batch->n);
  memset(batch->tags, dtype, batch->n);
  for (size_t i = 0; dtype != UINT64 && i < batch->n; i++) {
    Number number = of_word(batch->keys[i], dtype);
    if (number.side == NOWHERE && !lenient) {
      return PyErr_Format(PyExc_ValueError, "nan cannot be a key: NaN has no order");
    }
    batch_set(batch, i, number);
  }
  return true;
}

// `values` is a list, or a buffer of the format Q, q or d. The copy is out of other threads' reach.
bool batch_of_values(Batch *batch, PyObject *values, bool lenient) {
  if (PyList_Check(values)) return read_list(batch, values, lenient);
  Py_buffer view;
  if (PyObject_GetBuffer(values, &view, PyBUF_FORMAT | PyBUF_ND) < 0) return false;
  bool converted = read_buffer(batch, &view, lenient);
  PyBuffer_Release(&view);
  return converted;
}

// The different keys of a core, with their copies, values or members. It takes no references.
int32_t batch_of_core(Batch *batch, const Core *core) {
  const fs_set *set = core->store.set;
  uint64_t n = set ? fs_distinct(set) : store_len(core->store);
  int32_t status = batch_make(batch, n, !set || n < fs_len(set));
  if (status < 0) return status;
  if (set && batch->extras) {
    fs_slice_counts(set, 0, batch->n, batch->keys, batch->extras);
  } else {
    store_read(core->store, 0, batch->n, batch->keys, batch->extras);
  }
  memset(batch->tags, core->dtype, batch->n);
  return FUSIONSET_OK;
}

// Puts every number among the keys of `dtype`, and says how many are such keys.
size_t batch_convert(Batch *batch, int dtype) {
  size_t exact = 0;
  for (size_t i = 0; i < batch->n; i++) {
    if (batch->tags[i] != dtype) batch_set(batch, i, as_dtype(batch_get(batch, i), dtype));
    exact += batch->tags[i] == dtype;
  }
  return exact;
}

// The keys as a pair of a bytearray of values, and the name of their dtype.
PyObject *batch_answers(Batch *batch, int dtype) {
  for (size_t i = 0; dtype != UINT64 && i < batch->n; i++) {
    batch->keys[i] = to_word(batch->keys[i], dtype);
  }
  return Py_BuildValue("Os", batch->words, dtype_name(dtype));
}
