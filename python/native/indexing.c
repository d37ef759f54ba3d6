// Reads and removes entries by index, by slice and by range of keys.

#include "methods.h"

// The `n` ranks `start`, `start + step`, `start + 2 * step` and so on.
typedef struct {
  Py_ssize_t start, step, n;
} RankSlice;

// Does the work of entry_to_object for a map's key, a board's score, or a whole pair.
PyObject *pair_to_object(const Core *self, int dtype, uint64_t key, uint64_t payload, Part part) {
  PyObject *first = key_to_object(key, dtype), *second;
  if (self->handle.map) {
    second = payload_to_object(payload);
  } else if (part == PART_VALUE) {
    return first;
  } else {
    second = first;
    first = PyLong_FromUnsignedLongLong(payload);
  }
  PyObject *entry = part == PART_KEY ? Py_XNewRef(first) : NULL;
  if (part == PART_ITEM && first && second) entry = PyTuple_Pack(2, first, second);
  Py_XDECREF(first);
  Py_XDECREF(second);
  return entry;
}

// An "O&" converter from one end of a range to a Number. None gives UNORDERED, for no limit.
int parse_bound(PyObject *value, void *number) {
  *(Number *)number = (Number){0, UINT64, UNORDERED};
  return value == Py_None || parse_number(value, false, number);
}

// Returns how many keys lie within `bounds`, and writes the rank of the first to `start`.
uint64_t count_in_bounds(const Core *self, const Bounds *bounds, uint64_t *start) {
  *start =
      bounds->lo.relation == UNORDERED ? 0 : rank_of_number(self, bounds->lo, !bounds->includes_lo);
  uint64_t stop = bounds->hi.relation == UNORDERED
                      ? handle_len(self->handle)
                      : rank_of_number(self, bounds->hi, bounds->includes_hi);
  return stop > *start ? stop - *start : 0;
}

// Returns the entry at a Python index, which may be negative. If `remove`, removes it too.
static PyObject *entry_at(Core *self, PyObject *index, Part part, bool remove) {
  uint64_t key = 0, payload = 0;
  int32_t status = FUSIONSET_OK;
  bool found;
  int dtype;
  if (remove && !require_writable(self)) return NULL;
  // A huge index is clipped, and so stays out of range.
  Py_ssize_t i = PyNumber_AsSsize_t(index, NULL);
  if (i == -1 && PyErr_Occurred()) return NULL;
  LOCK(self);
  // An index before the start wraps to 2^63 or more, which is past every rank.
  uint64_t len = handle_len(self->handle), rank = (uint64_t)i + (i < 0 ? len : 0);
  dtype = self->dtype;
  found = rank < len;
  if (found && remove && (rank == 0 || rank == len - 1)) {
    status = handle_pop(self->handle, rank > 0, &key, &payload);
  } else if (found) {
    handle_read(self->handle, rank, 1, &key, &payload);
    if (remove) status = handle_remove(self->handle, key, payload);
    if (!remove) incref_payload(self, payload);
  }
  self->keys_version += status > 0;
  UNLOCK();
  if (status < 0) return raise_status(status);
  if (!found) return PyErr_Format(PyExc_IndexError, "index %S is out of range", index);
  return entry_to_object(self, dtype, key, payload, part);
}

// Allocates `batch`, and reads the entries at `ranks` into it. It takes no references.
static int32_t read_ranks(const Core *self, RankSlice ranks, Batch *batch) {
  int32_t status = batch_alloc(batch, (uint64_t)ranks.n, !self->handle.set);
  if (status < 0) return status;
  Handle handle = self->handle;
  PyThreadState *thread = release_gil(self, batch->n);
  if (ranks.step == 1) {
    handle_read(handle, (uint64_t)ranks.start, batch->n, batch->keys, batch->payloads);
  } else {
    for (size_t i = 0; i < batch->n; i++) {
      uint64_t rank = batch->keys[i] = (uint64_t)(ranks.start + (Py_ssize_t)i * ranks.step);
      if (batch->payloads) handle_read(handle, rank, 1, batch->keys + i, batch->payloads + i);
    }
    if (handle.set) fs_select_many(handle.set, batch->keys, batch->n, batch->keys, NULL);
  }
  restore_gil(thread);
  return status;
}

// Clamps the result of PySlice_Unpack to the core's length. Call it inside LOCK.
static RankSlice clamp_slice(const Core *self, Py_ssize_t start, Py_ssize_t stop, Py_ssize_t step) {
  Py_ssize_t n = PySlice_AdjustIndices((Py_ssize_t)handle_len(self->handle), &start, &stop, step);
  return (RankSlice){start, step, n};
}

static PyObject *entries_in_slice(Core *self, PyObject *slice, Part part) {
  Py_ssize_t start, stop, step;
  Batch batch = {0};
  int32_t status;
  int dtype;
  if (PySlice_Unpack(slice, &start, &stop, &step) < 0) return NULL;
  LOCK(self);
  dtype = self->dtype;
  status = read_ranks(self, clamp_slice(self, start, stop, step), &batch);
  for (size_t i = 0; batch.payloads && i < batch.n; i++) incref_payload(self, batch.payloads[i]);
  UNLOCK();

  PyObject *list = status < 0 ? raise_status(status) : PyList_New((Py_ssize_t)batch.n);
  for (size_t i = 0; i < batch.n; i++) {
    uint64_t payload = batch.payloads ? batch.payloads[i] : 0;
    if (list) {
      PyObject *entry = entry_to_object(self, dtype, batch.keys[i], payload, part);
      if (!entry || PyList_SetItem(list, (Py_ssize_t)i, entry) < 0) Py_CLEAR(list);
    } else if (self->handle.map) {
      Py_DECREF(payload_to_object(payload));
    }
  }
  batch_free(&batch);
  return list;
}

static PyObject *get_index_or_slice(Core *self, PyObject *index, Part part) {
  return PySlice_Check(index) ? entries_in_slice(self, index, part)
                              : entry_at(self, index, part, false);
}

PyObject *core_subscript(Core *self, PyObject *index) {
  return get_index_or_slice(self, index, PART_KEY);
}

PyObject *core_get_index(Core *self, PyObject *const *args, Py_ssize_t nargs) {
  return check_arg_count(nargs, 2) ? get_index_or_slice(self, args[0], (Part)PyLong_AsLong(args[1]))
                                   : NULL;
}

PyObject *core_pop_index(Core *self, PyObject *index) {
  return entry_at(self, index, PART_ITEM, true);
}

PyObject *core_to_buffer(Core *self, PyObject *Py_UNUSED(ignored)) {
  Batch batch = {0};
  int32_t status;
  int dtype;
  LOCK(self);
  dtype = self->dtype;
  status = read_ranks(self, clamp_slice(self, 0, PY_SSIZE_T_MAX, 1), &batch);
  UNLOCK();
  PyObject *results = status < 0 ? raise_status(status) : batch_to_typed_buffer(&batch, dtype);
  batch_free(&batch);
  return results;
}

// Removes the `n` ranks `start`, `start + step` and so on from a set or multiset. It works down
// from the highest, so that the ranks still to be removed do not shift, and removes all the chosen
// copies of a key in one call.
static int32_t remove_set_ranks(fs_set *set, uint64_t start, uint64_t step, uint64_t n) {
  while (n > 0) {
    uint64_t first, key, removed;
    fs_select(set, start + (n - 1) * step, &key);
    uint64_t first_copy = fs_rank(set, key);
    uint64_t n_below = first_copy > start ? (first_copy - start - 1) / step + 1 : 0;
    int32_t status =
        n - n_below == 1 ? fs_remove(set, key) : fs_remove_copies(set, key, n - n_below, NULL);
    if (status < 0) return status;
    n = n_below;
    // In a contiguous slice, every key strictly between the first and this one can go at once.
    if (step == 1 && n > 0 && fs_select(set, start, &first)) {
      status = fs_remove_range(set, first + 1, key - 1, &removed);
      if (status < 0) return status;
      n -= removed;
    }
  }
  return FUSIONSET_OK;
}

// Removes the entries at `ranks` from a map or a board, and leaves in `removed` those that went.
static int32_t remove_one_by_one(Core *self, RankSlice ranks, Batch *removed) {
  int32_t status = read_ranks(self, ranks, removed);
  for (size_t i = 0; i < removed->n; i++) {
    status = handle_remove(self->handle, removed->keys[i], removed->payloads[i]);
    if (status < 0) {
      removed->n = i;
      break;
    }
  }
  return status;
}

// Removes the entries at `ranks`, or only some of them if memory runs out. A map's values are left
// in `removed` for finish_removal to release after UNLOCK, since that can run Python code.
static int32_t remove_ranks(Core *self, RankSlice ranks, Batch *removed) {
  if (ranks.n == 0) return FUSIONSET_OK;
  if (ranks.step < 0) {
    ranks.start += (ranks.n - 1) * ranks.step;
    ranks.step = -ranks.step;
  }
  Handle handle = self->handle;
  uint64_t start = (uint64_t)ranks.start, n = (uint64_t)ranks.n, old_len = handle_len(handle);
  int32_t status;
  if (handle.set) {
    status = remove_set_ranks(handle.set, start, (uint64_t)ranks.step, n);
  } else if (handle.board && ranks.step == 1) {
    status = fs_board_remove_ranks(handle.board, start, n, NULL);
  } else {
    status = remove_one_by_one(self, ranks, removed);
  }
  self->keys_version += status >= 0 || handle_len(handle) != old_len;
  return status;
}

// Releases what remove_ranks left in `removed`, and returns the number of entries removed.
static PyObject *finish_removal(Core *self, int32_t status, RankSlice ranks, Batch *removed) {
  for (size_t i = 0; self->handle.map && i < removed->n; i++) {
    Py_DECREF(payload_to_object(removed->payloads[i]));
  }
  batch_free(removed);
  return status < 0 ? raise_status(status) : PyLong_FromSsize_t(ranks.n);
}

PyObject *core_delete_index(Core *self, PyObject *index) {
  Py_ssize_t start, stop, step;
  Batch removed = {0};
  RankSlice ranks;
  int32_t status;
  if (!require_writable(self)) return NULL;
  if (!PySlice_Check(index)) return entry_at(self, index, PART_KEY, true);
  if (PySlice_Unpack(index, &start, &stop, &step) < 0) return NULL;
  LOCK(self);
  ranks = clamp_slice(self, start, stop, step);
  status = remove_ranks(self, ranks, &removed);
  UNLOCK();
  return finish_removal(self, status, ranks, &removed);
}

PyObject *core_remove_range(Core *self, PyObject *args) {
  Bounds bounds = {.includes_lo = true, .includes_hi = true};
  Batch removed = {0};
  RankSlice ranks;
  int32_t status;
  if (!require_writable(self)) return NULL;
  if (!PyArg_ParseTuple(args, "O&O&", parse_bound, &bounds.lo, parse_bound, &bounds.hi)) {
    return NULL;
  }
  LOCK(self);
  uint64_t start, n = count_in_bounds(self, &bounds, &start);
  ranks = (RankSlice){(Py_ssize_t)start, 1, (Py_ssize_t)n};
  status = remove_ranks(self, ranks, &removed);
  UNLOCK();
  return finish_removal(self, status, ranks, &removed);
}
