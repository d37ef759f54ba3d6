// Methods on one key or one index.

#include "core.h"

static PyObject *change(Core *self, PyObject *value, int32_t (*apply)(fs_set *, uint64_t)) {
  uint64_t key;
  int32_t status;
  if (!to_key(self, value, &key)) return NULL;
  LOCK(self);
  status = apply(self->set, key);
  self->version += status > 0;
  UNLOCK();
  return status < 0 ? raise_status(status) : PyBool_FromLong(status);
}

PyObject *core_add(Core *self, PyObject *value) { return change(self, value, fs_insert); }
PyObject *core_discard(Core *self, PyObject *value) { return change(self, value, fs_remove); }

PyObject *core_contains(Core *self, PyObject *value) {
  uint64_t key;
  bool found;
  if (!to_key(self, value, &key)) return NULL;
  LOCK(self);
  found = fs_contains(self->set, key);
  UNLOCK();
  return PyBool_FromLong(found);
}

PyObject *core_rank(Core *self, PyObject *value) {
  uint64_t key, rank;
  if (!to_key(self, value, &key)) return NULL;
  LOCK(self);
  rank = fs_rank(self->set, key);
  UNLOCK();
  return PyLong_FromUnsignedLongLong(rank);
}

static PyObject *count_range(Core *self, uint64_t lo, uint64_t hi) {
  uint64_t count;
  LOCK(self);
  count = fs_count_range(self->set, lo, hi);
  UNLOCK();
  return PyLong_FromUnsignedLongLong(count);
}

PyObject *core_rank_after(Core *self, PyObject *value) {
  uint64_t key;
  return to_key(self, value, &key) ? count_range(self, 0, key) : NULL;
}

PyObject *core_count_range(Core *self, PyObject *args) {
  PyObject *low, *high;
  uint64_t lo, hi;
  if (!PyArg_ParseTuple(args, "OO", &low, &high)) return NULL;
  return to_key(self, low, &lo) && to_key(self, high, &hi) ? count_range(self, lo, hi) : NULL;
}

static PyObject *neighbour(Core *self, PyObject *value,
                           bool (*search)(const fs_set *, uint64_t, uint64_t *)) {
  uint64_t key;
  bool found;
  if (!to_key(self, value, &key)) return NULL;
  LOCK(self);
  found = search(self->set, key, &key);
  UNLOCK();
  return found ? to_value(self, key) : Py_NewRef(Py_None);
}

PyObject *core_pred(Core *self, PyObject *value) { return neighbour(self, value, fs_pred); }
PyObject *core_floor(Core *self, PyObject *value) { return neighbour(self, value, fs_floor); }
PyObject *core_succ(Core *self, PyObject *value) { return neighbour(self, value, fs_succ); }
PyObject *core_higher(Core *self, PyObject *value) { return neighbour(self, value, fs_higher); }

static PyObject *key_at(Core *self, PyObject *index, bool remove) {
  uint64_t key;
  bool found;
  // A huge index is clipped, and so stays out of range.
  Py_ssize_t i = PyNumber_AsSsize_t(index, NULL);
  if (i == -1 && PyErr_Occurred()) return NULL;
  LOCK(self);
  // An index before the start wraps to 2^63 or more, which is past every rank.
  found = fs_select(self->set, (uint64_t)i + (i < 0 ? fs_len(self->set) : 0), &key);
  if (found && remove) self->version += fs_remove(self->set, key) > 0;
  UNLOCK();
  if (!found) return PyErr_Format(PyExc_IndexError, "index %S is out of range", index);
  return to_value(self, key);
}

PyObject *core_at(Core *self, PyObject *index) { return key_at(self, index, false); }
PyObject *core_pop(Core *self, PyObject *index) { return key_at(self, index, true); }
