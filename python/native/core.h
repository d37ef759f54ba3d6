// fusionset._native.Core: one set, map or board, and the type of its keys. _native.pyi describes
// each method.
//
// Every method converts its arguments, then uses the container in one stretch that runs no Python
// code, then builds its result. That makes each one atomic, for other threads and for callbacks
// alike. The dtype may change between two such stretches, so arguments are converted without it.
//
// A function that returns false or NULL has set an exception. One that returns a status has not.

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

// The stretch that uses the container. The GIL guards it, where there is one.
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

// The dtypes, in the order in which they widen.
enum { UINT64 = FUSIONSET_KEYS_U64, INT64 = FUSIONSET_KEYS_I64, FLOAT64 = FUSIONSET_KEYS_F64 };

// A status of our own: no dtype that is allowed holds a number.
enum { ERR_UNREPRESENTABLE = -100 };

// One of the three is not NULL. A map's values are references to objects, and a board's keys are
// its scores.
typedef struct {
  fs_set *set;
  fs_map *map;
  fs_board *board;
} Handle;

typedef struct {
  PyObject_HEAD
  Handle handle;
  uint64_t keys_version;    // Goes up whenever the keys change.
  uint64_t values_version;  // Goes up whenever a map's value is replaced.
  uint32_t flags;
  int dtype;
  bool widens;
} Core;

// ---- number.c: between Python's numbers and keys ----

// Where a number lies beside a key. No other key of that dtype lies between them.
typedef enum { EQUAL, BELOW, ABOVE, UNORDERED } Relation;

typedef struct {
  uint64_t key;
  int dtype;
  Relation relation;
} Number;

// A value that is no number, or NaN, is an error unless `lenient`, and then lies NOWHERE.
bool parse_number(PyObject *value, bool lenient, Number *number);
Number number_from_bits(uint64_t bits, int dtype);
Number convert_number(Number number, int dtype);
// Whether `key` counts among those less than the number or, if `after`, at most the number.
static inline bool counts_own_key(Number number, bool inclusive) {
  return number.relation == ABOVE || (number.relation == EQUAL && inclusive);
}
uint64_t key_to_bits(uint64_t key, int dtype);
PyObject *key_to_object(uint64_t key, int dtype);
const char *dtype_name(int dtype);
int parse_dtype(PyObject *name, void *dtype);
int parse_count(PyObject *value, void *count);
PyObject *raise_status(int32_t status);
PyObject *none_or_raise(int32_t status);
PyObject *raise_unrepresentable(PyObject *value, int dtype, bool widens);
PyObject *raise_invalid_member(PyObject *value);
bool import_numbers_module(void);

// ---- batch.c: many numbers ----

typedef struct {
  size_t n;
  uint64_t *keys;
  uint8_t *tags;        // The dtype and side of each.
  uint64_t *payloads;   // If not NULL, the copies, value or member of each.
  PyObject *bytearray;  // The bytearray that holds `keys`, which NumPy can wrap without a copy.
} Batch;

static inline Number batch_get(const Batch *batch, size_t i) {
  return (Number){batch->keys[i], batch->tags[i] & 3, (Relation)(batch->tags[i] >> 2)};
}

static inline void batch_set(Batch *batch, size_t i, Number number) {
  batch->keys[i] = number.key;
  batch->tags[i] = (uint8_t)(number.dtype | (int)number.relation << 2);
}

// A batch starts as {0}, and is freed whether or not these succeed.
int32_t batch_alloc(Batch *batch, uint64_t n, bool with_payloads);
bool batch_from_values(Batch *batch, PyObject *values, bool lenient);
int32_t batch_from_core(Batch *batch, const Core *core);
size_t batch_convert(Batch *batch, int dtype);
PyObject *batch_to_typed_buffer(Batch *batch, int dtype);
void batch_free(Batch *batch);

// ---- store.c: the calls that all three containers have ----

int32_t handle_create_like(const Core *prototype, Handle *handle);
void handle_free(Handle handle);
void handle_set_label(Handle handle, int dtype);
uint64_t handle_len(Handle handle);
uint64_t rank_of_number(const Core *self, Number number, bool inclusive);
void handle_read(Handle handle, uint64_t rank, size_t n, uint64_t *keys, uint64_t *payloads);
void handle_remove(Handle handle, uint64_t key, uint64_t payload);
int32_t handle_insert_batch(const Core *prototype, Handle handle, const Batch *batch);
int visit_map_values(const fs_map *map, visitproc visit, void *arg);
void handle_release(Handle handle);

// ---- widen.c: making a number a key, in a wider dtype if need be and allowed ----

int32_t coerce_to_key(Core *self, Number *number);
int32_t coerce_to_keys(Core *self, Batch *batch, size_t *bad_index);

// ---- positions.c: entries by rank ----

// What to give of an entry: a key or member, its value or score, or the pair.
typedef enum { PART_KEY, PART_VALUE, PART_ITEM } Part;

// A range of numbers. An end that lies NOWHERE is open.
typedef struct {
  Number lo, hi;
  int includes_lo, includes_hi;
} Bounds;

static inline PyObject *payload_to_object(uint64_t payload) {
  return (PyObject *)(uintptr_t)payload;
}
static inline uint64_t object_to_payload(PyObject *object) { return (uintptr_t)object; }

// Takes a reference to a map's value, which to_entry then uses up.
static inline void incref_payload(const Core *self, uint64_t payload) {
  if (self->handle.map) Py_INCREF(payload_to_object(payload));
}
PyObject *entry_to_object(const Core *self, int dtype, uint64_t key, uint64_t payload, Part part);
int parse_bound(PyObject *value, void *number);
uint64_t count_in_bounds(const Core *self, const Bounds *bounds, uint64_t *start);

// ---- whole.c ----

static inline PyTypeObject *type_of(const Core *self) { return Py_TYPE((PyObject *)self); }
Core *alloc_core(PyTypeObject *type);
PyObject *finish_core(Core *result, int32_t status);

#endif
