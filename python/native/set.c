// The methods that only a set or multiset has: adding, discarding, counts and gaps.

#include "core.h"

static bool is_multi(const Core *self) { return self->flags & FUSIONSET_MULTI; }

static PyObject *add(Core *self, PyObject *value, uint64_t copies) {
  Number number;
  int32_t status;
  if (!to_number(value, false, &number)) return NULL;
  if (copies == 0) return Py_NewRef(Py_None);
  LOCK(self);
  status = admit(self, &number);
  if (status >= 0) {
    fs_set *set = self->store.set;
    status = copies == 1 ? fs_insert(set, number.key) : fs_insert_copies(set, number.key, copies);
    self->version += copies == 1 ? status > 0 : status >= 0;
  }
  UNLOCK();
  return status == UNFIT ? raise_unfit(value, self->dtype, self->widens) : none_unless(status);
}

static PyObject *discard(Core *self, PyObject *value, uint64_t copies) {
  Number number;
  uint64_t removed = 0;
  if (!to_number(value, true, &number)) return NULL;
  LOCK(self);
  number = as_dtype(number, self->dtype);
  if (number.side == AT && copies == 1) {
    removed = fs_remove(self->store.set, number.key) == 1;
  } else if (number.side == AT) {
    fs_remove_copies(self->store.set, number.key, copies, &removed);
  }
  self->version += removed > 0;
  UNLOCK();
  return PyLong_FromUnsignedLongLong(removed);
}

METHOD_OF(add) { return add(self, args, 1); }
METHOD_OF(discard) { return discard(self, args, 1); }

FAST_METHOD_OF(add_copies) {
  uint64_t copies;
  return has_arguments(n, 2) && to_count(args[1], &copies) ? add(self, args[0], copies) : NULL;
}

FAST_METHOD_OF(discard_copies) {
  uint64_t copies;
  return has_arguments(n, 2) && to_count(args[1], &copies) ? discard(self, args[0], copies) : NULL;
}

// Leaves out the numbers that are no keys of `dtype`, and says whether there were none.
static bool keep_keys(Batch *batch, int dtype) {
  size_t n = batch->n;
  if (batch_convert(batch, dtype) == n) return true;
  batch->n = 0;
  for (size_t i = 0; i < n; i++) {
    if (batch->tags[i] != dtype) continue;
    if (batch->extras) batch->extras[batch->n] = batch->extras[i];
    batch_set(batch, batch->n++, batch_get(batch, i));
  }
  return false;
}

// Multiplies the copies of a batch that has `len` in all, unless a set with `held` has no room.
static int32_t repeat(Batch *batch, uint64_t len, uint64_t times, uint64_t held) {
  if (len > 0 && times > (INT64_MAX - held) / len) return FUSIONSET_ERR_LIMIT;
  if (times == 1) return FUSIONSET_OK;
  bool has_counts = batch->extras != NULL;
  if (!has_counts && !(batch->extras = PyMem_Calloc(batch->n, 8))) return FUSIONSET_ERR_MEMORY;
  for (size_t i = 0; i < batch->n; i++) batch->extras[i] = times * (batch->extras[i] + !has_counts);
  return FUSIONSET_OK;
}

// Whether adding the keys of `other` is their union, which can move 64 at a time.
static bool adds_as_union(const Core *self, const Core *other) {
  return self->dtype == other->dtype && is_multi(self) == is_multi(other) &&
         (!is_multi(self) || fs_len(self->store.set) == 0);
}

METHOD_OF(add_many) {
  PyObject *values;
  int lenient = false;
  uint64_t times = 1;
  if (!PyArg_ParseTuple(args, "O|pO&", &values, &lenient, to_count, &times)) return NULL;
  if (times == 0) return Py_NewRef(Py_True);
  Core *other = Py_IS_TYPE(values, type_of(self)) ? (Core *)values : NULL;
  Batch batch = {0};
  if (!other && !batch_of_values(&batch, values, lenient)) {
    batch_free(&batch);
    return NULL;
  }

  bool all_fit = true;
  size_t culprit = 0;
  int32_t status = FUSIONSET_OK;
  LOCK_BOTH(self, other ? other : self);
  uint64_t before = fs_len(self->store.set), len = other ? store_len(other->store) : batch.n;
  if (other && times == 1 && adds_as_union(self, other)) {
    status = fs_union_with(self->store.set, other->store.set);
  } else {
    if (other) status = batch_of_core(&batch, other);
    if (status >= 0 && is_multi(self)) status = repeat(&batch, len, times, before);
    if (status >= 0 && lenient) all_fit = keep_keys(&batch, self->dtype);
    if (status >= 0) status = admit_all(self, &batch, &culprit);
    if (status >= 0) status = store_insert(self, self->store, &batch);
  }
  self->version += fs_len(self->store.set) != before;
  UNLOCK_BOTH();

  if (status == UNFIT) {
    Number number = batch_get(&batch, culprit);
    PyObject *value = other ? to_value(number.key, number.dtype)
                            : PySequence_GetItem(values, (Py_ssize_t)culprit);
    raise_unfit(value, self->dtype, self->widens);
    Py_XDECREF(value);
  } else if (status < 0) {
    raise_status(status);
  }
  batch_free(&batch);
  return status < 0 ? NULL : PyBool_FromLong(all_fit);
}

METHOD_OF(count) {
  Number number;
  uint64_t count;
  if (!to_number(args, true, &number)) return NULL;
  LOCK(self);
  number = as_dtype(number, self->dtype);
  count = number.side == AT ? fs_count(self->store.set, number.key) : 0;
  UNLOCK();
  return PyLong_FromUnsignedLongLong(count);
}

static bool put_count(PyObject *counts, PyObject *key, PyObject *count) {
  bool is_put = key && count && PyDict_SetItem(counts, key, count) == 0;
  Py_XDECREF(key);
  Py_XDECREF(count);
  return is_put;
}

METHOD_OF(counts) {
  Span span = {.has_hi = true};
  uint64_t limit, start;
  if (!PyArg_ParseTuple(args, "O&O&pO&", to_bound, &span.lo, to_bound, &span.hi, &span.has_lo,
                        to_count, &limit)) {
    return NULL;
  }
  Batch batch = {0};
  int32_t status;
  int dtype;
  uint64_t left, first = 0;
  LOCK(self);
  const fs_set *set = self->store.set;
  dtype = self->dtype;
  left = ranks_of(self, &span, &start);
  if (limit > fs_distinct(set)) limit = fs_distinct(set);
  status = batch_make(&batch, limit < left ? limit : left, true);
  fs_select(set, start, &first);
  batch.n = fs_slice_counts(set, first, batch.n, batch.keys, batch.extras);
  UNLOCK();

  PyObject *counts = status < 0 ? raise_status(status) : PyDict_New();
  for (size_t i = 0; counts && i < batch.n && left > 0; left -= batch.extras[i++]) {
    PyObject *count = PyLong_FromUnsignedLongLong(batch.extras[i]);
    if (!put_count(counts, count ? to_value(batch.keys[i], dtype) : NULL, count)) Py_CLEAR(counts);
  }
  batch_free(&batch);
  return counts;
}

// The calls below are for a plain set, whose dtype never changes.
static bool has_integers(const Core *self) {
  if (self->dtype != FLOAT64) return true;
  return PyErr_Format(PyExc_TypeError, "only a set of integers has gaps, and this is of float64");
}

static bool to_key(const Core *self, PyObject *value, uint64_t *key) {
  Number number;
  if (!to_number(value, false, &number)) return false;
  number = as_dtype(number, self->dtype);
  *key = number.key;
  return number.side == AT || raise_unfit(value, self->dtype, false);
}

METHOD_OF(add_range) {
  PyObject *low, *high;
  uint64_t lo, hi, added = 0;
  int32_t status;
  if (!PyArg_ParseTuple(args, "OO", &low, &high) || !has_integers(self)) return NULL;
  if (!to_key(self, low, &lo) || !to_key(self, high, &hi)) return NULL;
  LOCK(self);
  status = fs_insert_range(self->store.set, lo, hi, &added);
  self->version += added > 0 || status == FUSIONSET_ERR_MEMORY;
  UNLOCK();
  return status < 0 ? raise_status(status) : PyLong_FromUnsignedLongLong(added);
}

static PyObject *absent(Core *self, int32_t (*find)(const fs_set *, uint64_t, uint64_t *),
                        uint64_t key) {
  int32_t status;
  LOCK(self);
  status = find(self->store.set, key, &key);
  UNLOCK();
  return status == 1 ? to_value(key, self->dtype) : none_unless(status);
}

METHOD_OF(next_absent) {
  Number number;
  if (!has_integers(self) || !to_number(args, false, &number)) return NULL;
  number = as_dtype(number, self->dtype);
  if (passes_key(number, false) && ++number.key == 0) return Py_NewRef(Py_None);
  return absent(self, fs_next_absent, number.key);
}

METHOD_OF(select_absent) {
  Number rank;
  if (!has_integers(self) || !to_number(args, false, &rank)) return NULL;
  rank = as_dtype(rank, UINT64);
  return rank.side == AT ? absent(self, fs_select_absent, rank.key) : Py_NewRef(Py_None);
}
