// The methods that only sets and multisets have: adding, discarding and counting keys, and finding
// the integers that are absent.

#include "methods.h"

static bool is_multi(const Core *self) { return self->flags & FUSIONSET_MULTI; }

static PyObject *add(Core *self, PyObject *value, uint64_t copies) {
  Number number;
  int32_t status;
  if (!require_writable(self) || !parse_number(value, false, &number)) return NULL;
  if (copies == 0) return Py_NewRef(Py_None);
  LOCK(self);
  status = coerce_to_key(self, &number);
  if (status >= 0) {
    fs_set *set = self->handle.set;
    status = copies == 1 ? fs_insert(set, number.key) : fs_insert_copies(set, number.key, copies);
    self->keys_version += copies == 1 ? status > 0 : status >= 0;
  }
  UNLOCK();
  return status == ERR_UNREPRESENTABLE ? raise_unrepresentable(value, self->dtype, self->widens)
                                       : none_or_raise(status);
}

static PyObject *discard(Core *self, PyObject *value, uint64_t copies) {
  Number number;
  uint64_t removed = 0;
  int32_t status = FUSIONSET_OK;
  if (!require_writable(self) || !parse_number(value, true, &number)) return NULL;
  LOCK(self);
  number = convert_number(number, self->dtype);
  if (number.relation == EQUAL && copies == 1) {
    status = fs_remove(self->handle.set, number.key);
    removed = status == 1;
  } else if (number.relation == EQUAL) {
    status = fs_remove_copies(self->handle.set, number.key, copies, &removed);
  }
  self->keys_version += removed > 0;
  UNLOCK();
  return status < 0 ? raise_status(status) : PyLong_FromUnsignedLongLong(removed);
}

PyObject *core_add(Core *self, PyObject *value) { return add(self, value, 1); }
PyObject *core_discard(Core *self, PyObject *value) { return discard(self, value, 1); }

PyObject *core_add_copies(Core *self, PyObject *const *args, Py_ssize_t nargs) {
  uint64_t copies;
  if (!check_arg_count(nargs, 2) || !parse_count(args[1], &copies)) return NULL;
  return add(self, args[0], copies);
}

PyObject *core_discard_copies(Core *self, PyObject *const *args, Py_ssize_t nargs) {
  uint64_t copies;
  if (!check_arg_count(nargs, 2) || !parse_count(args[1], &copies)) return NULL;
  return discard(self, args[0], copies);
}

// Removes the numbers that `dtype` cannot hold exactly. Returns true if there were none.
static bool drop_unrepresentable(Batch *batch, int dtype) {
  size_t n = batch->n;
  if (batch_convert(batch, dtype) == n) return true;
  batch->n = 0;
  for (size_t i = 0; i < n; i++) {
    if (batch->tags[i] != dtype) continue;
    if (batch->payloads) batch->payloads[batch->n] = batch->payloads[i];
    batch_set(batch, batch->n++, batch_get(batch, i));
  }
  return false;
}

// Multiplies the copies of each key by `times`. The batch has `len` copies in all. Fails if adding
// the result to a multiset of `target_len` copies would exceed INT64_MAX.
static int32_t multiply_counts(Batch *batch, uint64_t len, uint64_t times, uint64_t target_len) {
  if (len > 0 && times > (INT64_MAX - target_len) / len) return FUSIONSET_ERR_LIMIT;
  if (times == 1) return FUSIONSET_OK;
  bool has_counts = batch->payloads != NULL;
  if (!has_counts && !(batch->payloads = PyMem_Calloc(batch->n, 8))) return FUSIONSET_ERR_MEMORY;
  for (size_t i = 0; i < batch->n; i++) {
    batch->payloads[i] = times * (batch->payloads[i] + !has_counts);
  }
  return FUSIONSET_OK;
}

// Whether adding the keys of `other` gives the same result as a union, which is faster because it
// can copy 64 keys at a time. A union of multisets takes the greater count rather than the sum, so
// a multiset must be empty.
static bool can_add_by_union(const Core *self, const Core *other) {
  return self->dtype == other->dtype && is_multi(self) == is_multi(other) &&
         (!is_multi(self) || fs_len(self->handle.set) == 0);
}

PyObject *core_add_many(Core *self, PyObject *args) {
  PyObject *values;
  int lenient = false;
  uint64_t times = 1;
  if (!require_writable(self)) return NULL;
  if (!PyArg_ParseTuple(args, "O|pO&", &values, &lenient, parse_count, &times)) return NULL;
  if (times == 0) return Py_NewRef(Py_True);
  Core *other = Py_IS_TYPE(values, type_of(self)) ? (Core *)values : NULL;
  if (other && !require_intact(other)) return NULL;
  Batch batch = {0};
  if (!other && !batch_from_values(&batch, values, lenient)) {
    batch_free(&batch);
    return NULL;
  }

  bool all_fit = true;
  size_t bad_index = 0;
  Number bad_number = {0};
  int32_t status = FUSIONSET_OK;
  LOCK_BOTH(self, other ? other : self);
  uint64_t old_len = fs_len(self->handle.set), len = other ? handle_len(other->handle) : batch.n;
  if (other && times == 1 && can_add_by_union(self, other)) {
    status = fs_union_with(self->handle.set, other->handle.set);
  } else if (other && can_add_as_bitmap(self, other)) {
    all_fit = !find_unconvertible(other, &bad_number);
    status = all_fit || lenient ? add_as_bitmap(self, other) : ERR_UNREPRESENTABLE;
  } else {
    if (other) status = batch_from_core(&batch, other);
    if (status >= 0 && is_multi(self)) status = multiply_counts(&batch, len, times, old_len);
    if (status >= 0 && lenient) all_fit = drop_unrepresentable(&batch, self->dtype);
    if (status >= 0) status = coerce_to_keys(self, &batch, &bad_index);
    if (status == ERR_UNREPRESENTABLE) bad_number = batch_get(&batch, bad_index);
    if (status >= 0) status = handle_insert_batch(self, self->handle, &batch);
  }
  self->keys_version += fs_len(self->handle.set) != old_len;
  UNLOCK_BOTH();

  if (status == ERR_UNREPRESENTABLE) {
    PyObject *value = other ? key_to_object(bad_number.key, bad_number.dtype)
                            : PySequence_GetItem(values, (Py_ssize_t)bad_index);
    raise_unrepresentable(value, self->dtype, self->widens);
    Py_XDECREF(value);
  } else if (status < 0) {
    raise_status(status);
  }
  batch_free(&batch);
  return status < 0 ? NULL : PyBool_FromLong(all_fit);
}

PyObject *core_count(Core *self, PyObject *value) {
  Number number;
  uint64_t count;
  if (!parse_number(value, true, &number)) return NULL;
  LOCK(self);
  number = convert_number(number, self->dtype);
  count = number.relation == EQUAL ? fs_count(self->handle.set, number.key) : 0;
  UNLOCK();
  return PyLong_FromUnsignedLongLong(count);
}

// Sets `counts[key] = count`, and releases both references. Fails if either is NULL.
static bool set_item_stealing(PyObject *counts, PyObject *key, PyObject *count) {
  bool ok = key && count && PyDict_SetItem(counts, key, count) == 0;
  Py_XDECREF(key);
  Py_XDECREF(count);
  return ok;
}

PyObject *core_counts(Core *self, PyObject *args) {
  Bounds bounds = {.includes_hi = true};
  uint64_t limit, start;
  int reverse = false;
  if (!PyArg_ParseTuple(args, "O&O&pO&|p", parse_bound, &bounds.lo, parse_bound, &bounds.hi,
                        &bounds.includes_lo, parse_count, &limit, &reverse)) {
    return NULL;
  }
  Batch batch = {0};
  int32_t status;
  int dtype;
  size_t n = 0;
  LOCK(self);
  const fs_set *set = self->handle.set;
  dtype = self->dtype;
  uint64_t remaining = count_in_bounds(self, &bounds, &start);
  if (limit > fs_distinct(set)) limit = fs_distinct(set);
  status = batch_alloc(&batch, limit < remaining ? limit : remaining, true);
  PyThreadState *thread = release_gil(self, batch.n);
  fs_cursor cursor = {0};
  fs_seek_rank(set, reverse ? start + remaining - 1 : start, &cursor);
  for (; n < batch.n && remaining > 0; remaining -= batch.payloads[n++]) {
    batch.keys[n] = cursor.key, batch.payloads[n] = cursor.value;
    (void)(reverse ? fs_cursor_prev(&cursor) : fs_cursor_next(&cursor));
  }
  restore_gil(thread);
  UNLOCK();

  PyObject *counts = status < 0 ? raise_status(status) : PyDict_New();
  for (size_t i = 0; counts && i < n; i++) {
    PyObject *count = PyLong_FromUnsignedLongLong(batch.payloads[i]);
    if (!set_item_stealing(counts, count ? key_to_object(batch.keys[i], dtype) : NULL, count)) {
      Py_CLEAR(counts);
    }
  }
  batch_free(&batch);
  return counts;
}

// Raises TypeError for a float64 set. This and the functions below are only for plain sets, whose
// dtype is fixed, so they may read it outside LOCK.
static bool require_integer_dtype(const Core *self) {
  if (self->dtype != FLOAT64) return true;
  return PyErr_Format(PyExc_TypeError, "only a set of integers has gaps, and this is of float64");
}

// Converts `value` to a key, or raises if the set's dtype cannot hold it exactly.
static bool parse_key(const Core *self, PyObject *value, uint64_t *key) {
  Number number;
  if (!parse_number(value, false, &number)) return false;
  number = convert_number(number, self->dtype);
  *key = number.key;
  return number.relation == EQUAL || raise_unrepresentable(value, self->dtype, false);
}

PyObject *core_add_range(Core *self, PyObject *args) {
  PyObject *low, *high;
  uint64_t lo, hi, added = 0;
  int32_t status;
  if (!require_writable(self)) return NULL;
  if (!PyArg_ParseTuple(args, "OO", &low, &high) || !require_integer_dtype(self)) return NULL;
  if (!parse_key(self, low, &lo) || !parse_key(self, high, &hi)) return NULL;
  LOCK(self);
  status = fs_insert_range(self->handle.set, lo, hi, &added);
  self->keys_version += added > 0 || status == FUSIONSET_ERR_MEMORY;
  UNLOCK();
  return status < 0 ? raise_status(status) : PyLong_FromUnsignedLongLong(added);
}

// Calls fs_next_absent or fs_select_absent, and returns the integer that it finds or None.
static PyObject *find_absent(Core *self, int32_t (*find)(const fs_set *, uint64_t, uint64_t *),
                             uint64_t key) {
  int32_t status;
  LOCK(self);
  status = find(self->handle.set, key, &key);
  UNLOCK();
  return status == 1 ? key_to_object(key, self->dtype) : none_or_raise(status);
}

PyObject *core_next_absent(Core *self, PyObject *value) {
  Number number;
  if (!require_integer_dtype(self) || !parse_number(value, false, &number)) return NULL;
  number = convert_number(number, self->dtype);
  if (key_precedes(number, false) && ++number.key == 0) return Py_NewRef(Py_None);
  return find_absent(self, fs_next_absent, number.key);
}

PyObject *core_select_absent(Core *self, PyObject *position) {
  Number rank;
  if (!require_integer_dtype(self) || !parse_number(position, false, &rank)) return NULL;
  rank = convert_number(rank, UINT64);
  return rank.relation == EQUAL ? find_absent(self, fs_select_absent, rank.key)
                                : Py_NewRef(Py_None);
}
