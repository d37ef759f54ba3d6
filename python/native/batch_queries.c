// A set's queries on many numbers. Each gives its answers as batch_answers does.

#include "core.h"

// A bytearray with a bool for each number.
static PyObject *new_flags(const Batch *batch) {
  return PyByteArray_FromStringAndSize(NULL, (Py_ssize_t)batch->n);
}

static bool *flags(PyObject *bytearray) { return (bool *)PyByteArray_AsString(bytearray); }

// Frees the batch, and passes on its answers.
static PyObject *finish(Batch *batch, PyObject *answers) {
  batch_free(batch);
  return answers;
}

METHOD_OF(contains_many) {
  Batch batch = {0};
  PyObject *found = batch_of_values(&batch, args, true) ? new_flags(&batch) : NULL;
  if (!found) return finish(&batch, NULL);
  bool *flag = flags(found);
  LOCK(self);
  batch_convert(&batch, self->dtype);
  fs_contains_many(self->store.set, batch.keys, batch.n, flag);
  for (size_t i = 0; i < batch.n; i++) flag[i] &= batch.tags[i] == self->dtype;
  UNLOCK();
  return finish(&batch, Py_BuildValue("Ns", found, "bool"));
}

// Makes each number the least key that store_rank would not count. Its tag then says whether there
// is no such key, since they all count.
static void to_boundaries(const Core *self, Batch *batch, bool after) {
  batch_convert(batch, self->dtype);
  for (size_t i = 0; i < batch->n; i++) {
    bool passes = passes_key(batch_get(batch, i), after);
    batch->keys[i] += passes;
    batch->tags[i] = passes && batch->keys[i] == 0;
  }
}

static void to_ranks(const Core *self, Batch *batch, bool after) {
  to_boundaries(self, batch, after);
  fs_rank_many(self->store.set, batch->keys, batch->n, batch->keys);
  for (size_t i = 0; i < batch->n; i++) {
    if (batch->tags[i]) batch->keys[i] = fs_len(self->store.set);
  }
}

static PyObject *counts_of(const Batch *batch) {
  return Py_BuildValue("Os", batch->words, "int64");
}

METHOD_OF(rank_many) {
  Batch batch = {0};
  if (!batch_of_values(&batch, args, false)) return finish(&batch, NULL);
  LOCK(self);
  to_ranks(self, &batch, false);
  UNLOCK();
  return finish(&batch, counts_of(&batch));
}

METHOD_OF(count_range_many) {
  PyObject *lows, *highs, *answers = NULL;
  Batch lo = {0}, hi = {0};
  if (PyArg_ParseTuple(args, "OO", &lows, &highs) && batch_of_values(&lo, lows, false) &&
      batch_of_values(&hi, highs, false)) {
    LOCK(self);
    to_ranks(self, &lo, false);
    to_ranks(self, &hi, true);
    UNLOCK();
    for (size_t i = 0; i < hi.n && i < lo.n; i++) {
      hi.keys[i] = hi.keys[i] > lo.keys[i] ? hi.keys[i] - lo.keys[i] : 0;
    }
    answers = lo.n == hi.n ? counts_of(&hi) : raise_status(FUSIONSET_ERR_ARGUMENT);
  }
  batch_free(&lo);
  return finish(&hi, answers);
}

METHOD_OF(select_many) {
  Batch batch = {0};
  if (!batch_of_values(&batch, args, false)) return finish(&batch, NULL);
  batch_convert(&batch, UINT64);
  size_t valid = 0;
  int dtype;
  LOCK(self);
  dtype = self->dtype;
  uint64_t len = fs_len(self->store.set);
  while (valid < batch.n && batch.tags[valid] == UINT64 && batch.keys[valid] < len) valid++;
  if (valid == batch.n) fs_select_many(self->store.set, batch.keys, batch.n, batch.keys, NULL);
  UNLOCK();
  if (valid == batch.n) return finish(&batch, batch_answers(&batch, dtype));
  PyObject *rank = PySequence_GetItem(args, (Py_ssize_t)valid);
  if (rank) PyErr_Format(PyExc_IndexError, "rank %S is out of range", rank);
  Py_XDECREF(rank);
  return finish(&batch, NULL);
}

METHOD_OF(neighbour_many) {
  PyObject *values;
  int above, inclusive, dtype;
  Batch batch = {0};
  if (!PyArg_ParseTuple(args, "Opp", &values, &above, &inclusive)) return NULL;
  PyObject *found = batch_of_values(&batch, values, false) ? new_flags(&batch) : NULL;
  if (!found) return finish(&batch, NULL);
  bool *flag = flags(found);
  LOCK(self);
  const fs_set *set = self->store.set;
  dtype = self->dtype;
  to_boundaries(self, &batch, above != inclusive);
  (above ? fs_succ_many : fs_pred_many)(set, batch.keys, batch.n, batch.keys, flag);
  for (size_t i = 0; i < batch.n; i++) {
    if (batch.tags[i]) flag[i] = !above && fs_max(set, &batch.keys[i]);
  }
  UNLOCK();
  return finish(&batch, Py_BuildValue("NN", batch_answers(&batch, dtype), found));
}
