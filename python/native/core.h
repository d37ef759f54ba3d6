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
enum { UNFIT = -100 };

// One of the three is not NULL. A map's values are references to objects, and a board's keys are
// its scores.
typedef struct {
  fs_set *set;
  fs_map *map;
  fs_board *board;
} Store;

typedef struct {
  PyObject_HEAD
  Store store;
  uint64_t version;  // Goes up whenever the keys change.
  uint64_t edits;    // Goes up whenever a map's value is replaced.
  uint32_t flags;
  int dtype;
  bool widens;
} Core;

// ---- number.c: between Python's numbers and keys ----

// Where a number lies beside a key. No other key of that dtype lies between them.
typedef enum { AT, BELOW, ABOVE, NOWHERE } Side;

typedef struct {
  uint64_t key;
  int dtype;
  Side side;
} Number;

// A value that is no number, or NaN, is an error unless `lenient`, and then lies NOWHERE.
bool to_number(PyObject *value, bool lenient, Number *number);
Number of_word(uint64_t word, int dtype);
Number as_dtype(Number number, int dtype);
// Whether `key` counts among those less than the number or, if `after`, at most the number.
static inline bool passes_key(Number number, bool after) {
  return number.side == ABOVE || (number.side == AT && after);
}
uint64_t to_word(uint64_t key, int dtype);
PyObject *to_value(uint64_t key, int dtype);
const char *dtype_name(int dtype);
int to_dtype(PyObject *name, void *dtype);
int to_count(PyObject *value, void *count);
PyObject *raise_status(int32_t status);
PyObject *none_unless(int32_t status);
PyObject *raise_unfit(PyObject *value, int dtype, bool widens);
PyObject *raise_no_member(PyObject *value);
bool import_helpers(void);

// ---- batch.c: many numbers ----

typedef struct {
  size_t n;
  uint64_t *keys;
  uint8_t *tags;     // The dtype and side of each.
  uint64_t *extras;  // If not NULL, the copies, value or member of each.
  PyObject *words;   // The bytearray that holds `keys`, which NumPy can wrap without a copy.
} Batch;

static inline Number batch_get(const Batch *batch, size_t i) {
  return (Number){batch->keys[i], batch->tags[i] & 3, (Side)(batch->tags[i] >> 2)};
}

static inline void batch_set(Batch *batch, size_t i, Number number) {
  batch->keys[i] = number.key;
  batch->tags[i] = (uint8_t)(number.dtype | (int)number.side << 2);
}

// A batch starts as {0}, and is freed whether or not these succeed.
int32_t batch_make(Batch *batch, uint64_t n, bool with_extras);
bool batch_of_values(Batch *batch, PyObject *values, bool lenient);
int32_t batch_of_core(Batch *batch, const Core *core);
size_t batch_convert(Batch *batch, int dtype);
PyObject *batch_answers(Batch *batch, int dtype);
void batch_free(Batch *batch);

// ---- store.c: the calls that all three containers have ----

int32_t store_create(const Core *like, Store *store);
void store_free(Store store);
void store_label(Store store, int dtype);
uint64_t store_len(Store store);
uint64_t store_rank(const Core *self, Number number, bool after);
void store_read(Store store, uint64_t rank, size_t n, uint64_t *keys, uint64_t *extras);
void store_remove(Store store, uint64_t key, uint64_t extra);
int32_t store_insert(const Core *like, Store store, const Batch *batch);
int visit_values(const fs_map *map, visitproc visit, void *arg);
void release_store(Store store);

// ---- widen.c: making a number a key, in a wider dtype if need be and allowed ----

int32_t admit(Core *self, Number *number);
int32_t admit_all(Core *self, Batch *batch, size_t *culprit);

// ---- positions.c: entries by rank ----

// What to give of an entry: a key or member, its value or score, or the pair.
typedef enum { FIRST, SECOND, ITEM } Part;

// A range of numbers. An end that lies NOWHERE is open.
typedef struct {
  Number lo, hi;
  int has_lo, has_hi;
} Span;

static inline PyObject *as_object(uint64_t word) { return (PyObject *)(uintptr_t)word; }
static inline uint64_t as_word(PyObject *object) { return (uintptr_t)object; }

// Takes a reference to a map's value, which to_entry then uses up.
static inline void hold(const Core *self, uint64_t extra) {
  if (self->store.map) Py_INCREF(as_object(extra));
}
PyObject *to_entry(const Core *self, int dtype, uint64_t key, uint64_t extra, Part part);
int to_bound(PyObject *value, void *number);
uint64_t ranks_of(const Core *self, const Span *span, uint64_t *start);

// ---- whole.c ----

static inline PyTypeObject *type_of(const Core *self) { return Py_TYPE((PyObject *)self); }
Core *new_core(PyTypeObject *type);
PyObject *finish_core(Core *made, int32_t status);

// ---- The methods, by the file that has them ----

// `args` is a tuple, or the one argument: module.c says which.
#define METHOD_OF(name) PyObject *core_##name(Core *self, PyObject *args)
#define BARE_METHOD_OF(name) PyObject *core_##name(Core *self, PyObject *Py_UNUSED(none))
#define FAST_METHOD_OF(name) PyObject *core_##name(Core *self, PyObject *const *args, Py_ssize_t n)

bool has_arguments(Py_ssize_t n, Py_ssize_t wanted);

// keys.c
METHOD_OF(add);
FAST_METHOD_OF(add_copies);
METHOD_OF(add_many);
METHOD_OF(add_range);
METHOD_OF(discard);
FAST_METHOD_OF(discard_copies);
METHOD_OF(count);
METHOD_OF(counts);
METHOD_OF(next_absent);
METHOD_OF(select_absent);

// search.c
int core_contains(Core *self, PyObject *value);
METHOD_OF(rank);
METHOD_OF(rank_after);
METHOD_OF(count_range);
METHOD_OF(pred);
METHOD_OF(floor);
METHOD_OF(succ);
METHOD_OF(higher);

// many.c
METHOD_OF(contains_many);
METHOD_OF(rank_many);
METHOD_OF(count_range_many);
METHOD_OF(select_many);
METHOD_OF(neighbour_many);

// positions.c
METHOD_OF(subscript);
FAST_METHOD_OF(at);
METHOD_OF(pop);
BARE_METHOD_OF(array);
METHOD_OF(delete);
METHOD_OF(remove_range);

// iterator.c
extern PyType_Spec iterator_spec;
METHOD_OF(islice);
METHOD_OF(irange);

// quantile.c
FAST_METHOD_OF(quantile);

// mapping.c
FAST_METHOD_OF(get);
FAST_METHOD_OF(put);
FAST_METHOD_OF(setdefault);
FAST_METHOD_OF(take);
METHOD_OF(get_many);
METHOD_OF(put_many);
METHOD_OF(member_rank);

// whole.c
PyObject *core_new(PyTypeObject *type, PyObject *args, PyObject *keywords);
int core_traverse(Core *self, visitproc visit, void *arg);
int core_release(Core *self);
void core_dealloc(Core *self);
BARE_METHOD_OF(emptied);
BARE_METHOD_OF(copy);
BARE_METHOD_OF(clear);
BARE_METHOD_OF(retire);
BARE_METHOD_OF(shrink);
BARE_METHOD_OF(check);
METHOD_OF(combine);
METHOD_OF(relate);

// saving.c
BARE_METHOD_OF(serialize);
METHOD_OF(deserialize);
METHOD_OF(save);
METHOD_OF(to_roaring);
METHOD_OF(from_roaring);

#endif
