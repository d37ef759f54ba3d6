// fusionset._native.Core: one fs_set and the type of its values. _native.pyi describes each method.
//
// Every method converts its arguments, then uses the set in one stretch that runs no Python code,
// then builds its result. That makes each one atomic, for other threads and for callbacks alike.

#ifndef FUSIONSET_PYTHON_CORE_H
#define FUSIONSET_PYTHON_CORE_H

#define PY_SSIZE_T_CLEAN
#include <Python.h>

#include "fusionset.h"

// The stretch that uses the set. The GIL guards it, where there is one.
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

// The type codes of Python's array module.
enum { UINT64 = 'Q', INT64 = 'q', FLOAT64 = 'd' };

typedef struct {
  PyObject_HEAD
  fs_set *set;
  uint64_t version;  // Goes up whenever the keys change.
  PyObject *dtype;   // A _dtypes.Dtype. Like `code`, it never changes.
  int code;
} Core;

// convert.c. A function that returns false or NULL has set an exception.
PyObject *raise_status(int32_t status);
bool to_key(const Core *self, PyObject *value, uint64_t *key);
PyObject *to_value(const Core *self, uint64_t key);
PyObject *new_words(Py_ssize_t n);
uint64_t *words(PyObject *bytearray);
size_t word_count(PyObject *bytearray);
PyObject *to_keys(const Core *self, PyObject *values);
void to_values(const Core *self, PyObject *keys);

// single.c
PyObject *core_add(Core *self, PyObject *value);
PyObject *core_discard(Core *self, PyObject *value);
PyObject *core_contains(Core *self, PyObject *value);
PyObject *core_rank(Core *self, PyObject *value);
PyObject *core_rank_after(Core *self, PyObject *value);
PyObject *core_count_range(Core *self, PyObject *args);
PyObject *core_pred(Core *self, PyObject *value);
PyObject *core_floor(Core *self, PyObject *value);
PyObject *core_succ(Core *self, PyObject *value);
PyObject *core_higher(Core *self, PyObject *value);
PyObject *core_at(Core *self, PyObject *index);
PyObject *core_pop(Core *self, PyObject *index);

// batch.c
PyObject *core_add_many(Core *self, PyObject *values);
PyObject *core_discard_many(Core *self, PyObject *values);
PyObject *core_contains_many(Core *self, PyObject *values);
PyObject *core_rank_many(Core *self, PyObject *values);
PyObject *core_count_range_many(Core *self, PyObject *args);
PyObject *core_select_many(Core *self, PyObject *ranks);
PyObject *core_neighbour_many(Core *self, PyObject *args);
PyObject *core_slice(Core *self, PyObject *args);

// whole.c
PyObject *core_new(PyTypeObject *type, PyObject *args, PyObject *keywords);
void core_dealloc(Core *self);
PyObject *core_copy(Core *self, PyObject *unused);
PyObject *core_clear(Core *self, PyObject *unused);
PyObject *core_retire(Core *self, PyObject *unused);
PyObject *core_combine(Core *self, PyObject *args);
PyObject *core_equals(Core *self, PyObject *args);
PyObject *core_serialize(Core *self, PyObject *unused);
PyObject *core_deserialize(PyTypeObject *type, PyObject *args);
PyObject *core_save(Core *self, PyObject *path);

#endif
