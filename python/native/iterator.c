// The iterator over a core. It reads entries ahead in blocks of 4, 16, 64 and then 128, so that a
// short scan reads little and a long one makes few library calls.

#include "methods.h"

enum { MAX_BLOCK_SIZE = 128 };

typedef struct {
  PyObject_HEAD
  // A tuple that owns the reference to `core`. CPython defers the freeing of deeply nested tuples,
  // so a long chain of maps that hold iterators is freed without overflowing the stack.
  PyObject *core_holder;
  Core *core;
  uint64_t keys_version;      // The core's, when the iterator was created.
  uint64_t values_version;    // The core's, when the block was read.
  uint64_t start, remaining;  // The ranks from `start` up to `start + remaining` are still to come.
  size_t size, used;          // How many entries the block has, and how many were returned.
  Part part;
  bool reverse, is_done;
  // The block. It owns no references, so its values are valid only while both versions match.
  uint64_t keys[MAX_BLOCK_SIZE], payloads[MAX_BLOCK_SIZE];
} Iterator;

// Reads the next block. After a put it reads one entry, since another put would discard the rest.
static void refill(Iterator *it) {
  size_t size = it->values_version != it->core->values_version ? 1
                : it->size == 0                                ? 4
                                                               : 4 * it->size;
  if (size > MAX_BLOCK_SIZE) size = MAX_BLOCK_SIZE;
  it->size = size < it->remaining ? size : (size_t)it->remaining;
  it->used = 0;
  it->values_version = it->core->values_version;
  uint64_t rank = it->reverse ? it->start + it->remaining - it->size : it->start;
  handle_read(it->core->handle, rank, it->size, it->keys, it->payloads);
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
    if (it->used == it->size || it->values_version != core->values_version) refill(it);
    size_t i = it->reverse ? it->size - 1 - it->used : it->used;
    key = it->keys[i], payload = it->payloads[i];
    incref_payload(core, payload);
    it->used++, it->remaining--, it->start += !it->reverse;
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
  it->start = start;
  it->remaining = n;
  it->keys_version = it->core->keys_version;
  it->values_version = it->core->values_version;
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
