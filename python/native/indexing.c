// Reading and removing entries by index, by slice and by range.

#include "core.h"

// The ranks `start`, `start + step` and so on.
typedef struct {
  Py_ssize_t start, step, n;
} Ranks;

PyObject *to_entry(const Core *self, int dtype, uint64_t key, uint64_t extra, Part part) {
  if (self->store.set) return to_value(key, dtype);
  PyObject *first, *second;
  if (self->store.map) {
    second = as_object(extra);
    first = part == SECOND ? NULL : to_value(key, dtype);
  } else {
    second = part == FIRST ? NULL : to_value(key, dtype);
    first = part == SECOND ? NULL : to_value(extra, UINT64);
  }
  if (part == SECOND) return second;
  PyObject *entry = part == FIRST ? Py_XNewRef(first) : NULL;
  if (part == ITEM && first && second) entry = PyTuple_Pack(2, first, second);
  Py_XDECREF(first);
  Py_XDECREF(second);
  return entry;
}

// For "O&".
int to_bound(PyObject *value, void *number) {
  *(Number *)number = (Number){0, UINT64, NOWHERE};
  return value == Py_None || to_number(value, false, number);
}

// How many keys lie in `span`, and the rank of the first.
uint64_t ranks_of(const Core *self, const Span *span, uint64_t *start) {
  *start = span->lo.side == NOWHERE ? 0 : store_rank(self, span->lo, !span->has_lo);
  uint64_t stop =
      span->hi.side == NOWHERE ? store_len(self->store) : store_rank(self, span->hi, span->has_hi);
  return stop > *start ? stop - *start : 0;
}

static PyObject *entry_at(Core *self, PyObject *index, Part part, bool remove) {
  uint64_t key = 0, extra = 0;
  bool found;
  int dtype;
  // A huge index is clipped, and so stays out of range.
  Py_ssize_t i = PyNumber_AsSsize_t(index, NULL);
  if (i == -1 && PyErr_Occurred()) return NULL;
  LOCK(self);
  // An index before the start wraps to 2^63 or more, which is past every rank.
  uint64_t len = store_len(self->store), rank = (uint64_t)i + (i < 0 ? len : 0);
  dtype = self->dtype;
  found = rank < len;
  if (found) store_read(self->store, rank, 1, &key, &extra);
  if (found && remove) {
    store_remove(self->store, key, extra);
    self->version++;
  } else if (found) {
    hold(self, extra);
  }
  UNLOCK();
  if (!found) return PyErr_Format(PyExc_IndexError, "index %S is out of range", index);
  return to_entry(self, dtype, key, extra, part);
}

static int32_t read_ranks(const Core *self, Ranks ranks, Batch *batch) {
  int32_t status = batch_make(batch, (uint64_t)ranks.n, !self->store.set);
  if (status >= 0 && ranks.step == 1) {
    store_read(self->store, (uint64_t)ranks.start, batch->n, batch->keys, batch->extras);
    return status;
  }
  for (size_t i = 0; i < batch->n; i++) {
    uint64_t rank = batch->keys[i] = (uint64_t)(ranks.start + (Py_ssize_t)i * ranks.step);
    if (batch->extras) store_read(self->store, rank, 1, batch->keys + i, batch->extras + i);
  }
  if (self->store.set) fs_select_many(self->store.set, batch->keys, batch->n, batch->keys, NULL);
  return status;
}

static Ranks within(const Core *self, Py_ssize_t start, Py_ssize_t stop, Py_ssize_t step) {
  Py_ssize_t n = PySlice_AdjustIndices((Py_ssize_t)store_len(self->store), &start, &stop, step);
  return (Ranks){start, step, n};
}

static PyObject *entries_in(Core *self, PyObject *slice, Part part) {
  Py_ssize_t start, stop, step;
  Batch batch = {0};
  int32_t status;
  int dtype;
  if (PySlice_Unpack(slice, &start, &stop, &step) < 0) return NULL;
  LOCK(self);
  dtype = self->dtype;
  status = read_ranks(self, within(self, start, stop, step), &batch);
  for (size_t i = 0; batch.extras && i < batch.n; i++) hold(self, batch.extras[i]);
  UNLOCK();

  PyObject *list = status < 0 ? raise_status(status) : PyList_New((Py_ssize_t)batch.n);
  for (size_t i = 0; i < batch.n; i++) {
    uint64_t extra = batch.extras ? batch.extras[i] : 0;
    if (list) {
      PyObject *entry = to_entry(self, dtype, batch.keys[i], extra, part);
      if (!entry || PyList_SetItem(list, (Py_ssize_t)i, entry) < 0) Py_CLEAR(list);
    } else if (self->store.map) {
      Py_DECREF(as_object(extra));
    }
  }
  batch_free(&batch);
  return list;
}

static PyObject *look_up(Core *self, PyObject *index, Part part) {
  return PySlice_Check(index) ? entries_in(self, index, part) : entry_at(self, index, part, false);
}

METHOD_OF(subscript) { return look_up(self, args, FIRST); }

FAST_METHOD_OF(at) {
  return has_arguments(n, 2) ? look_up(self, args[0], (Part)PyLong_AsLong(args[1])) : NULL;
}

METHOD_OF(pop) { return entry_at(self, args, ITEM, true); }

BARE_METHOD_OF(array) {
  Batch batch = {0};
  int32_t status;
  int dtype;
  LOCK(self);
  dtype = self->dtype;
  status = read_ranks(self, within(self, 0, PY_SSIZE_T_MAX, 1), &batch);
  UNLOCK();
  PyObject *answers = status < 0 ? raise_status(status) : batch_answers(&batch, dtype);
  batch_free(&batch);
  return answers;
}

// Goes from the top down, a run of equal keys at a time, so that the other ranks stay as they are.
static void remove_keys(fs_set *set, uint64_t start, uint64_t step, uint64_t n) {
  while (n > 0) {
    uint64_t first, key, removed;
    fs_select(set, start + (n - 1) * step, &key);
    uint64_t run = fs_rank(set, key), below = run > start ? (run - start - 1) / step + 1 : 0;
    if (n - below == 1) {
      fs_remove(set, key);
    } else {
      fs_remove_copies(set, key, n - below, NULL);
    }
    n = below;
    if (step == 1 && n > 0 && fs_select(set, start, &first)) {
      fs_remove_range(set, first + 1, key - 1, &removed);
      n -= removed;
    }
  }
}

// A map's values are left in `removed`, to be let go of once the core is not in use.
static int32_t remove_ranks(Core *self, Ranks ranks, Batch *removed) {
  if (ranks.n == 0) return FUSIONSET_OK;
  if (ranks.step < 0) {
    ranks.start += (ranks.n - 1) * ranks.step;
    ranks.step = -ranks.step;
  }
  if (self->store.set) {
    remove_keys(self->store.set, (uint64_t)ranks.start, (uint64_t)ranks.step, (uint64_t)ranks.n);
  } else if (read_ranks(self, ranks, removed) < 0) {
    return FUSIONSET_ERR_MEMORY;
  }
  for (size_t i = 0; i < removed->n; i++) {
    store_remove(self->store, removed->keys[i], removed->extras[i]);
  }
  self->version++;
  return FUSIONSET_OK;
}

static PyObject *finish_removal(Core *self, int32_t status, Ranks ranks, Batch *removed) {
  for (size_t i = 0; self->store.map && i < removed->n; i++) {
    Py_DECREF(as_object(removed->extras[i]));
  }
  batch_free(removed);
  return status < 0 ? raise_status(status) : PyLong_FromSsize_t(ranks.n);
}

METHOD_OF(delete) {
  Py_ssize_t start, stop, step;
  Batch removed = {0};
  Ranks ranks;
  int32_t status;
  if (!PySlice_Check(args)) return entry_at(self, args, FIRST, true);
  if (PySlice_Unpack(args, &start, &stop, &step) < 0) return NULL;
  LOCK(self);
  ranks = within(self, start, stop, step);
  status = remove_ranks(self, ranks, &removed);
  UNLOCK();
  return finish_removal(self, status, ranks, &removed);
}

METHOD_OF(remove_range) {
  Span span = {.has_lo = true, .has_hi = true};
  Batch removed = {0};
  Ranks ranks;
  int32_t status;
  if (!PyArg_ParseTuple(args, "O&O&", to_bound, &span.lo, to_bound, &span.hi)) return NULL;
  LOCK(self);
  uint64_t start, n = ranks_of(self, &span, &start);
  ranks = (Ranks){(Py_ssize_t)start, 1, (Py_ssize_t)n};
  status = remove_ranks(self, ranks, &removed);
  UNLOCK();
  return finish_removal(self, status, ranks, &removed);
}
