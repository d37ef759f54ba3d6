// Methods on buffers of 64-bit values.

#include "core.h"

// Returns `result`, unless `status` is an error.
static PyObject *finish(int32_t status, PyObject *result) {
  if (status >= 0) return result;
  Py_DECREF(result);
  return raise_status(status);
}

static PyObject *change(Core *self, PyObject *values,
                        int32_t (*apply)(fs_set *, const uint64_t *, size_t, uint64_t *)) {
  uint64_t changed = 0;
  int32_t status;
  PyObject *keys = to_keys(self, values);
  if (!keys) return NULL;
  LOCK(self);
  status = apply(self->set, words(keys), word_count(keys), &changed);
  self->version += changed > 0;
  UNLOCK();
  Py_DECREF(keys);
  return finish(status, Py_NewRef(Py_None));
}

PyObject *core_add_many(Core *self, PyObject *values) {
  return change(self, values, fs_insert_many);
}

PyObject *core_discard_many(Core *self, PyObject *values) {
  return change(self, values, fs_remove_many);
}

// A bytearray with a bool for each key. Passes on a NULL.
static PyObject *new_flags(PyObject *keys) {
  return keys ? PyByteArray_FromStringAndSize(NULL, (Py_ssize_t)word_count(keys)) : NULL;
}

static bool *flags(PyObject *bytearray) { return (bool *)PyByteArray_AsString(bytearray); }

PyObject *core_contains_many(Core *self, PyObject *values) {
  int32_t status = FUSIONSET_OK;
  PyObject *keys = to_keys(self, values), *found = new_flags(keys);
  if (found) {
    LOCK(self);
    status = fs_contains_many(self->set, words(keys), word_count(keys), flags(found));
    UNLOCK();
  }
  Py_XDECREF(keys);
  return finish(status, found);
}

PyObject *core_rank_many(Core *self, PyObject *values) {
  int32_t status;
  PyObject *keys = to_keys(self, values);
  if (!keys) return NULL;
  LOCK(self);
  status = fs_rank_many(self->set, words(keys), word_count(keys), words(keys));
  UNLOCK();
  return finish(status, keys);
}

// Overwrites each `hi` with the number of keys from `lo` to it. Uses `lo` as scratch.
static int32_t count_ranges(const fs_set *set, uint64_t *lo, uint64_t *hi, size_t n) {
  // rank(hi + 1) - rank(lo). Where hi + 1 wraps, its rank is 0 rather than the length, so the
  // length comes off the other rank too.
  int32_t status = fs_rank_many(set, lo, n, lo);
  if (status < 0) return status;
  for (size_t i = 0; i < n; i++) {
    if (++hi[i] == 0) lo[i] -= fs_len(set);
  }
  status = fs_rank_many(set, hi, n, hi);
  for (size_t i = 0; i < n; i++) {
    int64_t count = (int64_t)(hi[i] - lo[i]);
    hi[i] = count > 0 ? (uint64_t)count : 0;
  }
  return status;
}

PyObject *core_count_range_many(Core *self, PyObject *args) {
  PyObject *lows, *highs;
  int32_t status = FUSIONSET_OK;
  if (!PyArg_ParseTuple(args, "OO", &lows, &highs)) return NULL;
  PyObject *lo = to_keys(self, lows), *hi = lo ? to_keys(self, highs) : NULL;
  if (hi && word_count(lo) != word_count(hi)) {
    status = FUSIONSET_ERR_ARGUMENT;
  } else if (hi) {
    LOCK(self);
    status = count_ranges(self->set, words(lo), words(hi), word_count(hi));
    UNLOCK();
  }
  Py_XDECREF(lo);
  return finish(status, hi);
}

PyObject *core_select_many(Core *self, PyObject *ranks) {
  int32_t status = FUSIONSET_OK;
  PyObject *batch = PyByteArray_FromObject(ranks);
  if (!batch) return NULL;
  uint64_t *word = words(batch);
  size_t n = word_count(batch), valid = 0;
  LOCK(self);
  uint64_t len = fs_len(self->set);
  while (valid < n && word[valid] < len) valid++;
  if (valid == n) status = fs_select_many(self->set, word, n, word, NULL);
  UNLOCK();
  if (valid < n) {
    PyErr_Format(PyExc_IndexError, "rank %llu is out of range", (unsigned long long)word[valid]);
    Py_DECREF(batch);
    return NULL;
  }
  to_values(self, batch);
  return finish(status, batch);
}

// The library has batches for pred and succ. Asked about key + 1, they give floor and higher.
static int32_t neighbours(const fs_set *set, bool above, bool next, uint64_t *key, size_t n,
                          bool *found) {
  enum { CHUNK = 1024 };
  uint64_t query[CHUNK];
  for (size_t done = 0; done < n; done += CHUNK) {
    size_t count = n - done < CHUNK ? n - done : CHUNK;
    for (size_t i = 0; i < count; i++) query[i] = key[done + i] + next;
    int32_t status =
        (above ? fs_succ_many : fs_pred_many)(set, query, count, key + done, found + done);
    if (status < 0) return status;
    for (size_t i = 0; i < count; i++) {
      bool wrapped = next && query[i] == 0;
      if (wrapped) found[done + i] = !above && fs_max(set, &key[done + i]);
    }
  }
  return FUSIONSET_OK;
}

PyObject *core_neighbour_many(Core *self, PyObject *args) {
  PyObject *values;
  int above, inclusive;
  int32_t status;
  if (!PyArg_ParseTuple(args, "Opp", &values, &above, &inclusive)) return NULL;
  PyObject *keys = to_keys(self, values), *found = new_flags(keys);
  if (!found) {
    Py_XDECREF(keys);
    return NULL;
  }
  LOCK(self);
  status =
      neighbours(self->set, above, above != inclusive, words(keys), word_count(keys), flags(found));
  UNLOCK();
  to_values(self, keys);
  PyObject *pair = Py_BuildValue("NN", keys, found);
  return pair ? finish(status, pair) : NULL;
}

static int32_t copy_slice(const fs_set *set, Py_ssize_t start, Py_ssize_t step, size_t n,
                          uint64_t *out) {
  if (step == 1) {
    fs_slice(set, (uint64_t)start, n, out);
    return FUSIONSET_OK;
  }
  for (size_t i = 0; i < n; i++) out[i] = (uint64_t)(start + (Py_ssize_t)i * step);
  return fs_select_many(set, out, n, out, NULL);
}

PyObject *core_slice(Core *self, PyObject *args) {
  PyObject *slice, *keys;
  Py_ssize_t start, stop, step;
  int remove = false;
  int32_t status = FUSIONSET_OK;
  if (!PyArg_ParseTuple(args, "O!|p", &PySlice_Type, &slice, &remove)) return NULL;
  if (PySlice_Unpack(slice, &start, &stop, &step) < 0) return NULL;
  LOCK(self);
  Py_ssize_t n = PySlice_AdjustIndices((Py_ssize_t)fs_len(self->set), &start, &stop, step);
  keys = new_words(n);  // A bytearray cannot start the garbage collector.
  if (keys && n > 0) {
    status = copy_slice(self->set, start, step, (size_t)n, words(keys));
    if (remove && status >= 0) {
      status = fs_remove_many(self->set, words(keys), (size_t)n, NULL);
      self->version++;
    }
  }
  UNLOCK();
  if (keys) to_values(self, keys);
  return finish(status, keys);
}
