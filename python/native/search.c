// Membership, rank and neighbour queries on one number. The number need not be one that the core's
// dtype can hold.

#include "methods.h"

// The `in` operator. For a board it tests members, not scores.
int core_contains(Core *self, PyObject *value) {
  Number number;
  bool found;
  if (!parse_number(value, true, &number)) return -1;
  LOCK(self);
  Handle handle = self->handle;
  number = convert_number(number, handle.board ? UINT64 : self->dtype);
  found =
      number.relation == EQUAL && (handle.set   ? fs_contains(handle.set, number.key)
                                   : handle.map ? fs_map_get(handle.map, number.key, NULL)
                                                : fs_board_score(handle.board, number.key, NULL));
  UNLOCK();
  return found;
}

static PyObject *rank_of_value(Core *self, PyObject *value, bool inclusive) {
  Number number;
  uint64_t rank;
  if (!parse_number(value, false, &number)) return NULL;
  LOCK(self);
  rank = rank_of_number(self, number, inclusive);
  UNLOCK();
  return PyLong_FromUnsignedLongLong(rank);
}

PyObject *core_rank(Core *self, PyObject *value) { return rank_of_value(self, value, false); }
PyObject *core_rank_inclusive(Core *self, PyObject *value) {
  return rank_of_value(self, value, true);
}

PyObject *core_count_range(Core *self, PyObject *args) {
  Bounds bounds = {.includes_lo = true, .includes_hi = true};
  uint64_t start, count;
  if (!PyArg_ParseTuple(args, "O&O&", parse_bound, &bounds.lo, parse_bound, &bounds.hi)) {
    return NULL;
  }
  LOCK(self);
  count = count_in_bounds(self, &bounds, &start);
  UNLOCK();
  return PyLong_FromUnsignedLongLong(count);
}

// Returns the nearest entry above or below `value`, or None: a key for a set, and a (key, value)
// pair for a map. If `inclusive`, an entry equal to `value` counts.
static PyObject *neighbour(Core *self, PyObject *value, bool above, bool inclusive) {
  Number number;
  fs_entry entry = {0, 0};
  bool found;
  if (!parse_number(value, false, &number)) return NULL;
  LOCK(self);
  number = convert_number(number, self->dtype);
  // If the number is not exactly its key, that key counts when it lies on the side being searched.
  bool includes_key = number.relation == EQUAL ? inclusive : (number.relation == BELOW) == above;
  if (self->handle.set) {
    found = (above ? (includes_key ? fs_succ : fs_higher) : (includes_key ? fs_floor : fs_pred))(
        self->handle.set, number.key, &entry.key);
  } else {
    found =
        (above ? (includes_key ? fs_map_succ : fs_map_higher)
               : (includes_key ? fs_map_floor : fs_map_pred))(self->handle.map, number.key, &entry);
  }
  if (found) incref_payload(self, entry.value);
  UNLOCK();
  return found ? entry_to_object(self, number.dtype, entry.key, entry.value, PART_ITEM)
               : Py_NewRef(Py_None);
}

PyObject *core_pred(Core *self, PyObject *value) { return neighbour(self, value, false, false); }
PyObject *core_floor(Core *self, PyObject *value) { return neighbour(self, value, false, true); }
PyObject *core_succ(Core *self, PyObject *value) { return neighbour(self, value, true, true); }
PyObject *core_higher(Core *self, PyObject *value) { return neighbour(self, value, true, false); }
