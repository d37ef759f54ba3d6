// The types and functions that the files of the extension module fusionset._native share.
//
// The module has one class, Core, which wraps one set, map or board (leaderboard) of the C library.
// Each public Python container holds a Core, and forwards its calls to it. These terms recur:
//
//   key      The unsigned 64-bit integer that the library sorts by. Signed integers and floats are
//            encoded as keys in a way that keeps their order. A board's keys are its scores.
//   dtype    The number type that a core's keys encode: uint64, int64 or float64.
//   payload  The 64 bits that go with a key: a map's PyObject pointer, a board's member, or the
//            number of copies in a multiset.
//   widen    To change a core's dtype so that it can hold a new number. See widen.c.
//
// Every method works in three steps. It converts its arguments, then uses the container between
// LOCK and UNLOCK without running any Python code, and then builds its result. So each method is
// atomic, both to other threads and to callbacks such as __index__ and __del__. Those can change
// the dtype outside the middle step, so the first step must not depend on it.
//
// A core is read-only if it holds a snapshot, or a view of a frozen file. Every method that can
// change a core calls require_writable before it does anything else. See read_only.c.
//
// A function that can fail either returns false or NULL and sets a Python exception, or returns a
// negative int32_t status and sets none.

#ifndef FUSIONSET_PYTHON_CORE_H
#define FUSIONSET_PYTHON_CORE_H

#define PY_SSIZE_T_CLEAN
#include <Python.h>

#include "fusionset.h"

// In Python 3.12's headers these macros return their object without a new reference, because it is
// immortal there. A wheel built with those headers also runs on 3.11, where the object would then
// be freed. Write `return Py_NewRef(Py_None)` instead. Py_RETURN_RICHCOMPARE expands to these
// macros, so it does not compile either.
#undef Py_RETURN_NONE
#undef Py_RETURN_TRUE
#undef Py_RETURN_FALSE
#undef Py_RETURN_NOTIMPLEMENTED

// These enclose the code that uses a container. Where there is a GIL, it is the only lock needed.
#ifdef Py_GIL_DISABLED
#define LOCK(core) Py_BEGIN_CRITICAL_SECTION(core)
#define UNLOCK() Py_END_CRITICAL_SECTION()
#define LOCK_BOTH(a, b) Py_BEGIN_CRITICAL_SECTION2(a, b)
#define UNLOCK_BOTH() Py_END_CRITICAL_SECTION2()
#else
#define LOCK(core) {
#define UNLOCK() }
#define LOCK_BOTH(a, b) {
#define UNLOCK_BOTH() }
#endif

// The dtypes, in the order in which a core widens. The values are the library's labels, where 0
// means unlabelled.
enum { UINT64 = FUSIONSET_KEYS_U64, INT64 = FUSIONSET_KEYS_I64, FLOAT64 = FUSIONSET_KEYS_F64 };

// A status besides the library's: no dtype that the core may use holds the number exactly.
enum { ERR_UNREPRESENTABLE = -100 };

// A container of the C library. Exactly one pointer is set, except in a core that is being created
// or destroyed. The library reads a NULL container as empty. A map owns a reference to each of its
// values.
typedef struct {
  fs_set *set;
  fs_map *map;
  fs_board *board;
} Handle;

typedef struct {
  PyObject_HEAD
  Handle handle;
  uint64_t keys_version;  // Increases whenever the keys change, which invalidates iterators.
  uint32_t flags;         // A set's flags, as fs_flags returns them.
  int dtype;
  bool widens;     // False if the dtype is fixed. A read-only core only passes it on to copies.
  bool read_only;  // Never changes, so it may be read outside LOCK.
  bool is_view;    // Whether the core answers from a frozen file. It never changes either.
  bool unchecked;  // True for a view that was opened lazily, until it passes a check.
} Core;

// ---- number.c: conversions between Python numbers and keys, and raising errors ----

// How a number compares with the key that stands for it. UNORDERED is for NaN, a value that is not
// a number, and the open end of a range.
typedef enum { EQUAL, BELOW, ABOVE, UNORDERED } Relation;

// Any real number, as an adjacent key of `dtype` and its relation to that key. No other key of the
// dtype lies between the two, so queries are exact even for numbers that the dtype cannot hold. In
// uint64, for example, 2.5 is ABOVE the key 2, and -1 is BELOW the key 0.
typedef struct {
  uint64_t key;
  int dtype;
  Relation relation;
} Number;

bool parse_number(PyObject *value, bool lenient, Number *number);
Number number_from_bits(uint64_t bits, int dtype);
Number convert_number(Number number, int dtype);
// Whether `number.key` is less than the number or, if `inclusive`, at most the number.
static inline bool key_precedes(Number number, bool inclusive) {
  return number.relation == ABOVE || (number.relation == EQUAL && inclusive);
}
uint64_t key_to_bits(uint64_t key, int dtype);
static inline PyObject *key_to_object(uint64_t key, int dtype) {
  switch (dtype) {
    case FLOAT64: return PyFloat_FromDouble(fs_key_to_f64(key));
    case INT64: return PyLong_FromLongLong(fs_key_to_i64(key));
    default: return PyLong_FromUnsignedLongLong(key);
  }
}
const char *dtype_name(int dtype);
int parse_dtype(PyObject *name, void *dtype);
int parse_count(PyObject *value, void *count);
PyObject *raise_status(int32_t status);
PyObject *none_or_raise(int32_t status);
PyObject *raise_unrepresentable(PyObject *value, int dtype, bool widens);
PyObject *raise_invalid_member(PyObject *value);
bool import_numbers_module(void);

// ---- batch.c: arrays of numbers ----

// An array of Numbers, with the keys contiguous so that the library can read them. Initialise a
// batch to {0}, and call batch_free whether or not filling it succeeded.
typedef struct {
  size_t n;
  uint64_t *keys;
  uint8_t *tags;        // dtype | relation << 2. So `tags[i] == dtype` means an exact key.
  uint64_t *payloads;   // One for each key, or NULL.
  PyObject *bytearray;  // Owns the memory of `keys`, so that NumPy can wrap it without a copy.
} Batch;

static inline Number batch_get(const Batch *batch, size_t i) {
  return (Number){batch->keys[i], batch->tags[i] & 3, (Relation)(batch->tags[i] >> 2)};
}

static inline void batch_set(Batch *batch, size_t i, Number number) {
  batch->keys[i] = number.key;
  batch->tags[i] = (uint8_t)(number.dtype | (int)number.relation << 2);
}

int32_t batch_alloc(Batch *batch, uint64_t n, bool with_payloads);
bool batch_from_values(Batch *batch, PyObject *values, bool lenient);
int32_t batch_from_core(Batch *batch, const Core *core);
size_t batch_convert(Batch *batch, int dtype);
PyObject *batch_to_typed_buffer(Batch *batch, int dtype);
void batch_free(Batch *batch);

// ---- handle.c: operations on a set, a map or a board alike ----

int32_t handle_create_like(const Core *prototype, Handle *handle);
void handle_free(Handle handle);
void handle_set_label(Handle handle, int dtype);
uint64_t handle_len(Handle handle);
uint64_t handle_distinct(Handle handle);
uint64_t rank_of_number(const Core *self, Number number, bool inclusive);
void handle_read(Handle handle, uint64_t rank, size_t n, uint64_t *keys, uint64_t *payloads);
int32_t handle_pop(Handle handle, bool is_last, uint64_t *key, uint64_t *payload);
int32_t handle_remove(Handle handle, uint64_t key, uint64_t payload);
int32_t handle_insert_batch(const Core *prototype, Handle handle, const Batch *batch);
int visit_map_values(const fs_map *map, visitproc visit, void *arg);
void handle_release(Handle handle);

// ---- widen.c: converting numbers to keys for insertion ----

int32_t coerce_to_key(Core *self, Number *number);
int32_t coerce_to_keys(Core *self, Batch *batch, size_t *bad_index);

// ---- bitmap.c: converting a dense set between uint64 and int64 ----

bool can_add_as_bitmap(const Core *self, const Core *other);
bool find_unconvertible(const Core *core, Number *number);
int32_t add_as_bitmap(Core *self, const Core *other);

// ---- indexing.c: entries by rank ----

// The part of a mapping's entry to return, as Python sees it: for a board, PART_KEY is the member
// and PART_VALUE the score. PART_ITEM is the pair. _views.py uses the same numbers.
typedef enum { PART_KEY, PART_VALUE, PART_ITEM } Part;

// A range of numbers. An UNORDERED end sets no limit.
typedef struct {
  Number lo, hi;
  int includes_lo, includes_hi;
} Bounds;

static inline PyObject *payload_to_object(uint64_t payload) {
  return (PyObject *)(uintptr_t)payload;
}
static inline uint64_t object_to_payload(PyObject *object) { return (uintptr_t)object; }

// Takes a reference to a map's value, so that it stays alive after UNLOCK. Does nothing for a set
// or a board.
static inline void incref_payload(const Core *self, uint64_t payload) {
  if (self->handle.map) Py_INCREF(payload_to_object(payload));
}
PyObject *pair_to_object(const Core *self, int dtype, uint64_t key, uint64_t payload, Part part);

// Returns one part of an entry as a Python object; for a set, always the key. It steals the
// reference to a map's value, even on failure. Pass the `dtype` that the core had when the entry
// was read.
static inline PyObject *entry_to_object(const Core *self, int dtype, uint64_t key, uint64_t payload,
                                        Part part) {
  if (self->handle.set) return key_to_object(key, dtype);
  if (self->handle.map && part == PART_VALUE) return payload_to_object(payload);
  if (self->handle.board && part == PART_KEY) return PyLong_FromUnsignedLongLong(payload);
  return pair_to_object(self, dtype, key, payload, part);
}

int parse_bound(PyObject *value, void *number);
uint64_t count_in_bounds(const Core *self, const Bounds *bounds, uint64_t *start);

// ---- board.c: members and batches of scores ----

bool parse_member(PyObject *value, uint64_t *member);
bool take_members(PyObject *values, Batch *scores);
int32_t put_scores(Core *self, const Batch *batch);

// ---- read_only.c: refusing writes, finding damage, and releasing the GIL ----

PyObject *raise_read_only(void);
// Raises TypeError if the core is read-only.
static inline bool require_writable(const Core *self) {
  return !self->read_only || raise_read_only();
}

bool check_core(Core *self);
bool require_intact(Core *self);

PyThreadState *release_gil(const Core *self, uint64_t n_entries);
PyThreadState *release_gil_for_all(const Core *self);
PyThreadState *release_gil_for_both(const Core *a, const Core *b);
static inline void restore_gil(PyThreadState *thread) {
  if (thread) PyEval_RestoreThread(thread);
}

// ---- lifecycle.c: creating cores ----

static inline PyTypeObject *type_of(const Core *self) { return Py_TYPE((PyObject *)self); }
Core *alloc_core(PyTypeObject *type);
PyObject *finish_core(Core *result, int32_t status);

#endif
