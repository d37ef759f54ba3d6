// The iterator of every core. It reads blocks that grow, so that a short scan stays cheap.

#include "core.h"

enum { LARGEST_BLOCK = 128 };

typedef struct {
  PyObject_HEAD
  // A tuple has our reference to the core. Tuples put off their freeing when it nests deeply, as
  // it can through maps that hold iterators.
  PyObject *holder;
  Core *core;
  uint64_t version, edits;  // The core's, when the ranks and the block were right.
  uint64_t start, left;     // The ranks still to visit.
  size_t size, used;        // Of the block. It holds no references.
  Part part;
  bool reverse, is_done;
  uint64_t keys[LARGEST_BLOCK], extras[LARGEST_BLOCK];
} Iterator;

static void refill(Iterator *it) {
  size_t size = it->edits != it->core->edits ? 1 : it->size == 0 ? 4 : 4 * it->size;
  if (size > LARGEST_BLOCK) size = LARGEST_BLOCK;
  it->size = size < it->left ? size : (size_t)it->left;
  it->used = 0;
  it->edits = it->core->edits;
  uint64_t rank = it->reverse ? it->start + it->left - it->size : it->start;
  store_read(it->core->store, rank, it->size, it->keys, it->extras);
}

static PyObject *iterator_next(Iterator *it) {
  Core *core = it->core;
  uint64_t key = 0, extra = 0;
  bool has_changed, is_done;
  int dtype;
  LOCK(core);
  dtype = core->dtype;
  has_changed = !it->is_done && it->version != core->version;
  is_done = it->is_done = it->is_done || has_changed || it->left == 0;
  if (!is_done) {
    if (it->used == it->size || it->edits != core->edits) refill(it);
    size_t i = it->reverse ? it->size - 1 - it->used : it->used;
    key = it->keys[i], extra = it->extras[i];
    hold(core, extra);
    it->used++, it->left--, it->start += !it->reverse;
  }
  UNLOCK();
  if (has_changed) {
    const char *name = core->widens ? "container" : "set";
    return PyErr_Format(PyExc_RuntimeError, "the %s changed during iteration", name);
  }
  return is_done ? NULL : to_entry(core, dtype, key, extra, it->part);
}

// It needs no tp_clear: any cycle through it goes through its core.
static int iterator_traverse(Iterator *it, visitproc visit, void *arg) {
  Py_VISIT(Py_TYPE((PyObject *)it));
  Py_VISIT(it->holder);
  return 0;
}

static void iterator_dealloc(Iterator *it) {
  PyTypeObject *type = Py_TYPE((PyObject *)it);
  PyObject_GC_UnTrack(it);
  Py_XDECREF(it->holder);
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

// The module's state is the type.
static Iterator *new_iterator(Core *core, bool reverse, int part) {
  PyTypeObject **type = PyType_GetModuleState(type_of(core));
  Iterator *it = type ? (Iterator *)PyType_GenericAlloc(*type, 0) : NULL;
  if (it && !(it->holder = PyTuple_Pack(1, core))) Py_CLEAR(it);
  if (!it) return NULL;
  it->core = core;
  it->reverse = reverse;
  it->part = (Part)part;
  return it;
}

static void begin(Iterator *it, uint64_t start, uint64_t n) {
  it->start = start;
  it->left = n;
  it->version = it->core->version;
  it->edits = it->core->edits;
}

METHOD_OF(islice) {
  PyObject *slice;
  Py_ssize_t start, stop, step;
  int reverse, part = FIRST;
  if (!PyArg_ParseTuple(args, "O!p|i", &PySlice_Type, &slice, &reverse, &part)) return NULL;
  if (PySlice_Unpack(slice, &start, &stop, &step) < 0) return NULL;
  Iterator *it = new_iterator(self, reverse, part);
  if (!it) return NULL;
  LOCK(self);
  Py_ssize_t n = PySlice_AdjustIndices((Py_ssize_t)store_len(self->store), &start, &stop, 1);
  begin(it, (uint64_t)start, (uint64_t)n);
  UNLOCK();
  return (PyObject *)it;
}

METHOD_OF(irange) {
  Span span;
  int reverse;
  if (!PyArg_ParseTuple(args, "O&O&ppp", to_bound, &span.lo, to_bound, &span.hi, &span.has_lo,
                        &span.has_hi, &reverse)) {
    return NULL;
  }
  Iterator *it = new_iterator(self, reverse, FIRST);
  if (!it) return NULL;
  LOCK(self);
  uint64_t start, n = ranks_of(self, &span, &start);
  begin(it, start, n);
  UNLOCK();
  return (PyObject *)it;
}
