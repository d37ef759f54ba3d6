// Set operations and comparisons between the sets or multisets of two cores.

#include "methods.h"

// For each operator, the function that returns a new set and the one that changes its left operand.
static const struct {
  char symbol;
  int32_t (*into_new)(const fs_set *, const fs_set *, fs_set **);
  int32_t (*in_place)(fs_set *, const fs_set *);
} OPERATIONS[] = {
    {'|', fs_union, fs_union_with},
    {'&', fs_intersection, fs_intersect_with},
    {'-', fs_difference, fs_subtract},
    {'^', fs_symmetric_difference, fs_symmetric_difference_with},
};

PyObject *core_combine(Core *self, PyObject *args) {
  Core *other, *result = NULL;
  int symbol, in_place = false, i = 3;
  int32_t status;
  if (!PyArg_ParseTuple(args, "CO!|p", &symbol, type_of(self), &other, &in_place)) return NULL;
  if (in_place && !require_writable(self)) return NULL;
  if (!in_place && !(result = alloc_core(type_of(self)))) return NULL;
  while (i > 0 && OPERATIONS[i].symbol != symbol) i--;
  LOCK_BOTH(self, other);
  fs_set *a = self->handle.set, *b = other->handle.set;
  if (result) {
    fs_set *combined = NULL;
    PyThreadState *thread = release_gil_for_both(self, other);
    status = OPERATIONS[i].into_new(a, b, &combined);
    restore_gil(thread);
    result->dtype = self->dtype;
    result->handle.set = combined;
  } else {
    uint64_t old_len = fs_len(a);
    // A symmetric difference can change the keys without changing their number.
    bool toggles = symbol == '^' && fs_len(b) > 0;
    status = OPERATIONS[i].in_place(a, b);
    self->keys_version += toggles || fs_len(a) != old_len;
  }
  UNLOCK_BOTH();
  if (result) return finish_core(result, status);
  return status < 0 ? raise_status(status) : Py_NewRef((PyObject *)self);
}

PyObject *core_compare(Core *self, PyObject *args) {
  Core *other;
  int symbol;
  bool is_comparable, is_true;
  if (!PyArg_ParseTuple(args, "CO!", &symbol, type_of(self), &other)) return NULL;
  LOCK_BOTH(self, other);
  is_comparable = self->dtype == other->dtype;
  PyThreadState *thread = is_comparable ? release_gil_for_both(self, other) : NULL;
  is_true =
      is_comparable && (symbol == '='   ? fs_equal
                        : symbol == '<' ? fs_is_subset
                                        : fs_is_disjoint)(self->handle.set, other->handle.set);
  restore_gil(thread);
  UNLOCK_BOTH();
  if (!is_comparable) return Py_NewRef(Py_None);
  // The library also answers false if either set is a damaged view.
  if (!is_true && !(require_intact(self) && require_intact(other))) return NULL;
  return PyBool_FromLong(is_true);
}
