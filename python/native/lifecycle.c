// Methods on a whole core: making, freeing and combining.

#include <string.h>

#include "core.h"

// One with no store yet. It is made first, since that may run the garbage collector.
Core *new_core(PyTypeObject *type) { return (Core *)PyType_GenericAlloc(type, 0); }

// Hands over a core whose store a call has made, or raises the call's error.
PyObject *finish_core(Core *made, int32_t status) {
  if (status < 0) {
    Py_DECREF(made);
    return raise_status(status);
  }
  made->flags = fs_flags(made->store.set);
  store_label(made->store, made->dtype);
  return (PyObject *)made;
}

PyObject *core_new(PyTypeObject *type, PyObject *args, PyObject *Py_UNUSED(keywords)) {
  const char *kind;
  int dtype, fusion = false;
  if (!PyArg_ParseTuple(args, "sO&|p", &kind, to_dtype, &dtype, &fusion)) return NULL;
  Core *made = new_core(type);
  if (!made) return NULL;
  made->widens = dtype == 0;
  made->dtype = made->widens ? UINT64 : dtype;
  uint32_t flags =
      (strcmp(kind, "multiset") == 0 ? FUSIONSET_MULTI : 0) | (fusion ? FUSIONSET_FUSION : 0);
  return finish_core(made, strcmp(kind, "map") == 0     ? fs_map_create(0, NULL, &made->store.map)
                           : strcmp(kind, "board") == 0 ? fs_board_create(NULL, &made->store.board)
                                                        : fs_create(flags, NULL, &made->store.set));
}

int core_traverse(Core *self, visitproc visit, void *arg) {
  Py_VISIT(type_of(self));
  return visit_values(self->store.map, visit, arg);
}

// Leaves a core that reads as empty, and refuses to be written.
int core_release(Core *self) {
  Store store = self->store;
  self->store = (Store){0};
  self->version++;
  release_store(store);
  return 0;
}

void core_dealloc(Core *self) {
  PyTypeObject *type = type_of(self);
  PyObject_GC_UnTrack(self);
  core_release(self);
  PyObject_GC_Del(self);
  Py_DECREF(type);
}

static int take_reference(PyObject *value, void *Py_UNUSED(unused)) {
  Py_INCREF(value);
  return 0;
}

static int32_t clone_store(const Core *self, Store *copy) {
  if (self->store.set) return fs_clone(self->store.set, &copy->set);
  if (self->store.board) return fs_board_clone(self->store.board, &copy->board);
  int32_t status = fs_map_clone(self->store.map, &copy->map);
  visit_values(copy->map, take_reference, NULL);
  return status;
}

static PyObject *make_like(Core *self, int32_t (*make)(const Core *, Store *)) {
  int32_t status;
  Core *made = new_core(type_of(self));
  if (!made) return NULL;
  LOCK(self);
  made->dtype = self->dtype;
  made->widens = self->widens;
  status = make(self, &made->store);
  UNLOCK();
  return finish_core(made, status);
}

BARE_METHOD_OF(emptied) { return make_like(self, store_create); }
BARE_METHOD_OF(copy) { return make_like(self, clone_store); }

BARE_METHOD_OF(clear) {
  Store fresh, old = {0};
  int32_t status;
  LOCK(self);
  status = store_create(self, &fresh);
  if (status >= 0) {
    self->version += store_len(self->store) > 0;
    old = self->store;
    self->store = fresh;
  }
  UNLOCK();
  release_store(old);
  return none_unless(status);
}

BARE_METHOD_OF(retire) {
  LOCK(self);
  self->version++;
  UNLOCK();
  return Py_NewRef(Py_None);
}

BARE_METHOD_OF(shrink) {
  int32_t status;
  LOCK(self);
  status = fs_shrink(self->store.set);
  UNLOCK();
  return none_unless(status);
}

BARE_METHOD_OF(check) {
  bool is_sound;
  LOCK(self);
  Store store = self->store;
  is_sound = fs_check(store.set) && fs_map_check(store.map) && fs_board_check(store.board);
  UNLOCK();
  return PyBool_FromLong(is_sound);
}

static const struct {
  char symbol;
  int32_t (*make)(const fs_set *, const fs_set *, fs_set **);
  int32_t (*change)(fs_set *, const fs_set *);
} OPERATIONS[] = {
    {'|', fs_union, fs_union_with},
    {'&', fs_intersection, fs_intersect_with},
    {'-', fs_difference, fs_subtract},
    {'^', fs_symmetric_difference, fs_symmetric_difference_with},
};

METHOD_OF(combine) {
  Core *other, *made = NULL;
  int symbol, in_place = false, i = 3;
  int32_t status;
  if (!PyArg_ParseTuple(args, "CO!|p", &symbol, type_of(self), &other, &in_place)) return NULL;
  if (!in_place && !(made = new_core(type_of(self)))) return NULL;
  while (i > 0 && OPERATIONS[i].symbol != symbol) i--;
  LOCK_BOTH(self, other);
  fs_set *a = self->store.set, *b = other->store.set;
  if (made) {
    made->dtype = self->dtype;
    status = OPERATIONS[i].make(a, b, &made->store.set);
  } else {
    uint64_t before = fs_len(a);
    bool toggles = symbol == '^' && fs_len(b) > 0;
    status = OPERATIONS[i].change(a, b);
    self->version += toggles || fs_len(a) != before;
  }
  UNLOCK_BOTH();
  if (made) return finish_core(made, status);
  return status < 0 ? raise_status(status) : Py_NewRef((PyObject *)self);
}

METHOD_OF(relate) {
  Core *other;
  int symbol;
  bool is_comparable, holds;
  if (!PyArg_ParseTuple(args, "CO!", &symbol, type_of(self), &other)) return NULL;
  LOCK_BOTH(self, other);
  is_comparable = self->dtype == other->dtype;
  holds = is_comparable && (symbol == '='   ? fs_equal
                            : symbol == '<' ? fs_is_subset
                                            : fs_is_disjoint)(self->store.set, other->store.set);
  UNLOCK_BOTH();
  return is_comparable ? PyBool_FromLong(holds) : Py_NewRef(Py_None);
}
