// The iterator over a core: a range of ranks, and the library's cursor to step through it.

#include "methods.h"

typedef struct {
  PyObject_HEAD
  // A tuple that owns the reference to `core`. CPython defers the freeing of deeply nested tuples,
  // so a long chain of maps that hold iterators is freed without overflowing the stack.
  PyObject *core_holder;
  Core *core;
  uint64_t keys_version;     // The core's, when the iterator was created.
  uint64_t rank, remaining;  // The rank of the next entry, and how many entries are still to come.
  Part part;
  bool reverse, has_started, is_done;
  // It is used only while `keys_version` matches, which shows that the core still has its
  // container.
  fs_cursor cursor;
} Iterator;

// Moves the cursor to the entry of `it->rank`. It stays for the further copies of a multiset's key.
static void move_cursor(Iterator *it) {
  fs_cursor *cursor = &it->cursor;
  if (!it->has_started) {
    it->has_started = handle_seek_rank(it->core->handle, it->rank, cursor);
  } else if (!(it->core->flags & FUSIONSET_MULTI) || it->rank - cursor->rank >= cursor->value) {
    (void)(it->reverse ? fs_cursor_prev(cursor) : fs_cursor_next(cursor));
  }
}

static PyObject *iterator_next(Iterator *it) {
  Core *core = it->core;
  uint64_t key = 0, payload = 0;
  bool has_changed, is_done;
  int dtype;
  LOCK(core);
  dtype = core->dtype;
  has_changed = !it->is_done && it->keys_version != core->keys_version;
  is_done = it->is_done = it->is_done || has_changed || it->remaining == 0;
  if (!is_done) {
    move_cursor(it);
    key = it->cursor.key, payload = it->cursor.value;
    incref_payload(core, payload);
    it->remaining--, it->rank += it->reverse ? UINT64_MAX : 1;
  }
  UNLOCK();
  if (has_changed) {
    const char *name = core->widens ? "container" : "set";
    return PyErr_Format(PyExc_RuntimeError, "the %s changed during iteration", name);
  }
  return is_done ? NULL : entry_to_object(core, dtype, key, payload, it->part);
}

// There is no tp_clear, because every cycle through an iterator also passes through its core.
static int iterator_traverse(Iterator *it, visitproc visit, void *arg) {
  Py_VISIT(Py_TYPE((PyObject *)it));
  Py_VISIT(it->core_holder);
  return 0;
}

static void iterator_dealloc(Iterator *it) {
  PyTypeObject *type = Py_TYPE((PyObject *)it);
  PyObject_GC_UnTrack(it);
  Py_XDECREF(it->core_holder);
  PyObject_GC_Del(it);
  Py_DECREF(type);
}

static PyType_Slot slots[] = {
    {Py_tp_iter, PyObject_SelfIter},
    {Py_tp_iternext, iterator_next},
    {Py_tp_traverse, iterator_traverse},
    {Py_tp_dealloc, iterator_dealloc},
    {0},
};

PyType_Spec iterator_spec = {
    .name = "fusionset._native.Iterator",
    .basicsize = sizeof(Iterator),
    .flags = Py_TPFLAGS_DEFAULT | Py_TPFLAGS_HAVE_GC | Py_TPFLAGS_IMMUTABLETYPE |
             Py_TPFLAGS_DISALLOW_INSTANTIATION,
    .slots = slots,
};

// Allocates an iterator, on which the caller must then call start_at.
static Iterator *new_iterator(Core *core, bool reverse, int part) {
  // module.c keeps the iterator type as the module's state.
  PyTypeObject **type = PyType_GetModuleState(type_of(core));
  Iterator *it = type ? (Iterator *)PyType_GenericAlloc(*type, 0) : NULL;
  if (it && !(it->core_holder = PyTuple_Pack(1, core))) Py_CLEAR(it);
  if (!it) return NULL;
  it->core = core;
  it->reverse = reverse;
  it->part = (Part)part;
  return it;
}

// Sets the iterator to cover `n` ranks from `start`. Call it inside LOCK.
static void start_at(Iterator *it, uint64_t start, uint64_t n) {
  it->rank = it->reverse ? start + n - 1 : start;
  it->remaining = n;
  it->keys_version = it->core->keys_version;
}

PyObject *core_islice(Core *self, PyObject *args) {
  PyObject *slice;
  Py_ssize_t start, stop, step;
  int reverse, part = PART_KEY;
  if (!PyArg_ParseTuple(args, "O!p|i", &PySlice_Type, &slice, &reverse, &part)) return NULL;
  if (PySlice_Unpack(slice, &start, &stop, &step) < 0) return NULL;
  Iterator *it = new_iterator(self, reverse, part);
  if (!it) return NULL;
  LOCK(self);
  Py_ssize_t n = PySlice_AdjustIndices((Py_ssize_t)handle_len(self->handle), &start, &stop, 1);
  start_at(it, (uint64_t)start, (uint64_t)n);
  UNLOCK();
  return (PyObject *)it;
}

PyObject *core_irange(Core *self, PyObject *args) {
  Bounds bounds;
  int reverse;
  if (!PyArg_ParseTuple(args, "O&O&ppp", parse_bound, &bounds.lo, parse_bound, &bounds.hi,
                        &bounds.includes_lo, &bounds.includes_hi, &reverse)) {
    return NULL;
  }
  Iterator *it = new_iterator(self, reverse, PART_KEY);
  if (!it) return NULL;
  LOCK(self);
  uint64_t start, n = count_in_bounds(self, &bounds, &start);
  start_at(it, start, n);
  UNLOCK();
  return (PyObject *)it;
}
