// The iterator over a core: a range of ranks, and a way to read the entry at each.
//
// A mapping is read through the library's cursor, which sees new values. A set or multiset has only
// keys, and reads them in blocks of 4, 16, 64 and then 128: that is a tenth faster than a call for
// each.

#include "methods.h"

enum { MAX_BLOCK_SIZE = 128 };

typedef struct {
  PyObject_HEAD
  // A tuple that owns the reference to `core`. CPython defers the freeing of deeply nested tuples,
  // so a long chain of maps that hold iterators is freed without overflowing the stack.
  PyObject *core_holder;
  Core *core;
  uint64_t keys_version;  // The core's, when the iterator was created.
  uint64_t rank, stop;    // The rank of the next entry, and the one at which to stop.
  uint64_t step;          // 1, or in reverse -1.
  Part part;
  bool has_started, is_done;
  uint64_t block_start, block_size;  // The rank of `keys[0]`, and how many keys were read.
  union {
    // It is moved only while `keys_version` shows that its container still exists.
    fs_cursor cursor;
    uint64_t keys[MAX_BLOCK_SIZE];
  };
} Iterator;

// Returns the key of a set or multiset at `it->rank`.
static uint64_t read_key(Iterator *it) {
  if (it->rank - it->block_start >= it->block_size) {
    uint64_t size = it->block_size == 0 ? 4 : 4 * it->block_size;
    if (size > MAX_BLOCK_SIZE) size = MAX_BLOCK_SIZE;
    it->block_start = it->step == 1 ? it->rank : it->rank < size ? 0 : it->rank - (size - 1);
    it->block_size = fs_slice(it->core->handle.set, it->block_start, (size_t)size, it->keys);
  }
  return it->keys[it->rank - it->block_start];
}

// Moves a mapping's cursor to `it->rank`.
static void move_cursor(Iterator *it) {
  Handle handle = it->core->handle;
  if (it->has_started) {
    (void)(it->step == 1 ? fs_cursor_next(&it->cursor) : fs_cursor_prev(&it->cursor));
  } else {
    it->has_started = handle.map ? fs_map_seek_rank(handle.map, it->rank, &it->cursor)
                                 : fs_board_seek_rank(handle.board, it->rank, &it->cursor);
  }
}

static PyObject *iterator_next(Iterator *it) {
  Core *core = it->core;
  uint64_t key = 0, payload = 0;
  bool has_next, has_changed = false;
  int dtype;
  LOCK(core);
  dtype = core->dtype;
  has_next = it->rank != it->stop && it->keys_version == core->keys_version;
  if (has_next && core->handle.set) {
    key = read_key(it);
    it->rank += it->step;
  } else if (has_next) {
    move_cursor(it);
    key = it->cursor.key, payload = it->cursor.value;
    incref_payload(core, payload);
    it->rank += it->step;
  } else {
    has_changed = !it->is_done && it->keys_version != core->keys_version;
    it->is_done = true;
  }
  UNLOCK();
  if (has_next) return entry_to_object(core, dtype, key, payload, it->part);
  if (has_changed) PyErr_SetString(PyExc_RuntimeError, "the container changed during iteration");
  return NULL;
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
  it->step = reverse ? UINT64_MAX : 1;
  it->part = (Part)part;
  return it;
}

// Sets the iterator to cover `n` ranks from `start`. Call it inside LOCK.
static void start_at(Iterator *it, uint64_t start, uint64_t n) {
  it->rank = it->step == 1 ? start : start + n - 1;
  it->stop = it->rank + n * it->step;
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
