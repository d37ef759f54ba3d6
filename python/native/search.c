// Queries on one number, which need not be a value of the dtype.

#include "core.h"

// A board contains its members.
int core_contains(Core *self, PyObject *value) {
  Number number;
  bool found;
  if (!to_number(value, true, &number)) return -1;
  LOCK(self);
  Store store = self->store;
  number = as_dtype(number, store.board ? UINT64 : self->dtype);
  found = number.side == AT && (store.set   ? fs_contains(store.set, number.key)
                                : store.map ? fs_map_get(store.map, number.key, NULL)
                                            : fs_board_score(store.board, number.key, NULL));
  UNLOCK();
  return found;
}

static PyObject *rank_of(Core *self, PyObject *value, bool after) {
  Number number;
  uint64_t rank;
  if (!to_number(value, false, &number)) return NULL;
  LOCK(self);
  rank = store_rank(self, number, after);
  UNLOCK();
  return PyLong_FromUnsignedLongLong(rank);
}

METHOD_OF(rank) { return rank_of(self, args, false); }
METHOD_OF(rank_after) { return rank_of(self, args, true); }

METHOD_OF(count_range) {
  Span span = {.has_lo = true, .has_hi = true};
  uint64_t start, count;
  if (!PyArg_ParseTuple(args, "O&O&", to_bound, &span.lo, to_bound, &span.hi)) return NULL;
  LOCK(self);
  count = ranks_of(self, &span, &start);
  UNLOCK();
  return PyLong_FromUnsignedLongLong(count);
}

// A set gives a key, and a map a pair.
static PyObject *neighbour(Core *self, PyObject *value, bool above, bool inclusive) {
  Number number;
  fs_entry entry = {0, 0};
  bool found;
  if (!to_number(value, false, &number)) return NULL;
  LOCK(self);
  number = as_dtype(number, self->dtype);
  bool takes_key = number.side == AT ? inclusive : (number.side == BELOW) == above;
  if (self->store.set) {
    found = (above ? (takes_key ? fs_succ : fs_higher)
                   : (takes_key ? fs_floor : fs_pred))(self->store.set, number.key, &entry.key);
  } else {
    found = (above ? (takes_key ? fs_map_succ : fs_map_higher)
                   : (takes_key ? fs_map_floor : fs_map_pred))(self->store.map, number.key, &entry);
  }
  if (found) hold(self, entry.value);
  UNLOCK();
  return found ? to_entry(self, number.dtype, entry.key, entry.value, ITEM) : Py_NewRef(Py_None);
}

METHOD_OF(pred) { return neighbour(self, args, false, false); }
METHOD_OF(floor) { return neighbour(self, args, false, true); }
METHOD_OF(succ) { return neighbour(self, args, true, true); }
METHOD_OF(higher) { return neighbour(self, args, true, false); }
