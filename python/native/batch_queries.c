// Queries on a set or multiset that take a batch of numbers. The results are returned as a typed
// buffer: the tuple (bytearray, dtype name).

#include "methods.h"

// Returns an uninitialised bytearray with one bool for each number of the batch.
static PyObject *new_bool_array(const Batch *batch) {
  return PyByteArray_FromStringAndSize(NULL, (Py_ssize_t)batch->n);
}

static bool *bool_array_data(PyObject *bytearray) {
  return (bool *)PyByteArray_AsString(bytearray);
}

static PyObject *free_and_return(Batch *batch, PyObject *results) {
  batch_free(batch);
  return results;
}

PyObject *core_contains_many(Core *self, PyObject *values) {
  Batch batch = {0};
  PyObject *found = batch_from_values(&batch, values, true) ? new_bool_array(&batch) : NULL;
  if (!found) return free_and_return(&batch, NULL);
  bool *is_found = bool_array_data(found);
  LOCK(self);
  PyThreadState *thread = release_gil(self, batch.n);
  batch_convert(&batch, self->dtype);
  fs_contains_many(self->handle.set, batch.keys, batch.n, is_found);
  for (size_t i = 0; i < batch.n; i++) is_found[i] &= batch.tags[i] == self->dtype;
  restore_gil(thread);
  UNLOCK();
  return free_and_return(&batch, Py_BuildValue("Ns", found, "bool"));
}

// Replaces each number with its boundary: the smallest key of the dtype that is at least the number
// or, if `inclusive`, greater than it. The tags are reused as flags: 1 means that there is no such
// key, because the boundary would be past UINT64_MAX.
static void replace_with_boundaries(const Core *self, Batch *batch, bool inclusive) {
  batch_convert(batch, self->dtype);
  for (size_t i = 0; i < batch->n; i++) {
    bool is_counted = key_precedes(batch_get(batch, i), inclusive);
    batch->keys[i] += is_counted;
    batch->tags[i] = is_counted && batch->keys[i] == 0;
  }
}

// Replaces each number with how many keys are less than it or, if `inclusive`, at most it.
static void replace_with_ranks(const Core *self, Batch *batch, bool inclusive) {
  replace_with_boundaries(self, batch, inclusive);
  fs_rank_many(self->handle.set, batch->keys, batch->n, batch->keys);
  for (size_t i = 0; i < batch->n; i++) {
    if (batch->tags[i]) batch->keys[i] = fs_len(self->handle.set);
  }
}

static PyObject *to_int64_buffer(const Batch *batch) {
  return Py_BuildValue("Os", batch->bytearray, "int64");
}

PyObject *core_count_many(Core *self, PyObject *values) {
  Batch batch = {0};
  if (!batch_from_values(&batch, values, true)) return free_and_return(&batch, NULL);
  LOCK(self);
  PyThreadState *thread = release_gil(self, batch.n);
  batch_convert(&batch, self->dtype);
  for (size_t i = 0; i < batch.n; i++) {
    batch.keys[i] = batch.tags[i] == self->dtype ? fs_count(self->handle.set, batch.keys[i]) : 0;
  }
  restore_gil(thread);
  UNLOCK();
  return free_and_return(&batch, to_int64_buffer(&batch));
}

PyObject *core_rank_many(Core *self, PyObject *values) {
  Batch batch = {0};
  if (!batch_from_values(&batch, values, false)) return free_and_return(&batch, NULL);
  LOCK(self);
  PyThreadState *thread = release_gil(self, batch.n);
  replace_with_ranks(self, &batch, false);
  restore_gil(thread);
  UNLOCK();
  return free_and_return(&batch, to_int64_buffer(&batch));
}

PyObject *core_count_range_many(Core *self, PyObject *args) {
  PyObject *lows, *highs, *results = NULL;
  Batch lo = {0}, hi = {0};
  if (PyArg_ParseTuple(args, "OO", &lows, &highs) && batch_from_values(&lo, lows, false) &&
      batch_from_values(&hi, highs, false)) {
    LOCK(self);
    PyThreadState *thread = release_gil(self, lo.n);
    replace_with_ranks(self, &lo, false);
    replace_with_ranks(self, &hi, true);
    restore_gil(thread);
    UNLOCK();
    for (size_t i = 0; i < hi.n && i < lo.n; i++) {
      hi.keys[i] = hi.keys[i] > lo.keys[i] ? hi.keys[i] - lo.keys[i] : 0;
    }
    results = lo.n == hi.n ? to_int64_buffer(&hi) : raise_status(FUSIONSET_ERR_ARGUMENT);
  }
  batch_free(&lo);
  return free_and_return(&hi, results);
}

PyObject *core_select_many(Core *self, PyObject *ranks) {
  Batch batch = {0};
  if (!batch_from_values(&batch, ranks, false)) return free_and_return(&batch, NULL);
  batch_convert(&batch, UINT64);
  size_t valid = 0;
  int dtype;
  LOCK(self);
  dtype = self->dtype;
  uint64_t len = fs_len(self->handle.set);
  PyThreadState *thread = release_gil(self, batch.n);
  while (valid < batch.n && batch.tags[valid] == UINT64 && batch.keys[valid] < len) valid++;
  if (valid == batch.n) fs_select_many(self->handle.set, batch.keys, batch.n, batch.keys, NULL);
  restore_gil(thread);
  UNLOCK();
  if (valid == batch.n) return free_and_return(&batch, batch_to_typed_buffer(&batch, dtype));
  PyObject *rank = PySequence_GetItem(ranks, (Py_ssize_t)valid);
  if (rank) PyErr_Format(PyExc_IndexError, "rank %S is out of range", rank);
  Py_XDECREF(rank);
  return free_and_return(&batch, NULL);
}

PyObject *core_neighbour_many(Core *self, PyObject *args) {
  PyObject *values;
  int above, inclusive, dtype;
  Batch batch = {0};
  if (!PyArg_ParseTuple(args, "Opp", &values, &above, &inclusive)) return NULL;
  PyObject *found = batch_from_values(&batch, values, false) ? new_bool_array(&batch) : NULL;
  if (!found) return free_and_return(&batch, NULL);
  bool *is_found = bool_array_data(found);
  LOCK(self);
  const fs_set *set = self->handle.set;
  dtype = self->dtype;
  PyThreadState *thread = release_gil(self, batch.n);
  replace_with_boundaries(self, &batch, above != inclusive);
  (above ? fs_succ_many : fs_pred_many)(set, batch.keys, batch.n, batch.keys, is_found);
  for (size_t i = 0; i < batch.n; i++) {
    // A boundary past UINT64_MAX has no successor, and its predecessor is the largest key.
    if (batch.tags[i]) is_found[i] = !above && fs_max(set, &batch.keys[i]);
  }
  restore_gil(thread);
  UNLOCK();
  return free_and_return(&batch, Py_BuildValue("NN", batch_to_typed_buffer(&batch, dtype), found));
}
