// The methods and slots of the Core type, grouped by the file that defines them. module.c registers
// them, and src/fusionset/_native.pyi describes their arguments and results.

#ifndef FUSIONSET_PYTHON_METHODS_H
#define FUSIONSET_PYTHON_METHODS_H

#include "core.h"

// Raises TypeError unless a METH_FASTCALL method was given `wanted` arguments.
static inline bool check_arg_count(Py_ssize_t nargs, Py_ssize_t wanted) {
  return nargs == wanted || PyErr_Format(PyExc_TypeError, "expected %zd arguments", wanted);
}

// set.c
PyObject *core_add(Core *self, PyObject *value);
PyObject *core_add_copies(Core *self, PyObject *const *args, Py_ssize_t nargs);
PyObject *core_add_many(Core *self, PyObject *args);
PyObject *core_add_range(Core *self, PyObject *args);
PyObject *core_discard(Core *self, PyObject *value);
PyObject *core_discard_copies(Core *self, PyObject *const *args, Py_ssize_t nargs);
PyObject *core_count(Core *self, PyObject *value);
PyObject *core_counts(Core *self, PyObject *args);
PyObject *core_next_absent(Core *self, PyObject *value);
PyObject *core_select_absent(Core *self, PyObject *position);

// search.c
int core_contains(Core *self, PyObject *value);
PyObject *core_rank(Core *self, PyObject *value);
PyObject *core_rank_inclusive(Core *self, PyObject *value);
PyObject *core_count_range(Core *self, PyObject *args);
PyObject *core_pred(Core *self, PyObject *value);
PyObject *core_floor(Core *self, PyObject *value);
PyObject *core_succ(Core *self, PyObject *value);
PyObject *core_higher(Core *self, PyObject *value);

// batch_queries.c
PyObject *core_contains_many(Core *self, PyObject *values);
PyObject *core_count_many(Core *self, PyObject *values);
PyObject *core_rank_many(Core *self, PyObject *values);
PyObject *core_count_range_many(Core *self, PyObject *args);
PyObject *core_select_many(Core *self, PyObject *ranks);
PyObject *core_neighbour_many(Core *self, PyObject *args);

// indexing.c
PyObject *core_subscript(Core *self, PyObject *index);
PyObject *core_get_index(Core *self, PyObject *const *args, Py_ssize_t nargs);
PyObject *core_pop_index(Core *self, PyObject *index);
PyObject *core_to_buffer(Core *self, PyObject *Py_UNUSED(ignored));
PyObject *core_delete_index(Core *self, PyObject *index);
PyObject *core_remove_range(Core *self, PyObject *args);

// iterator.c
extern PyType_Spec iterator_spec;
PyObject *core_islice(Core *self, PyObject *args);
PyObject *core_irange(Core *self, PyObject *args);

// quantile.c
PyObject *core_quantile(Core *self, PyObject *const *args, Py_ssize_t nargs);

// mapping.c
PyObject *core_get(Core *self, PyObject *const *args, Py_ssize_t nargs);
PyObject *core_put(Core *self, PyObject *const *args, Py_ssize_t nargs);
PyObject *core_setdefault(Core *self, PyObject *const *args, Py_ssize_t nargs);
PyObject *core_pop_key(Core *self, PyObject *const *args, Py_ssize_t nargs);
PyObject *core_get_many(Core *self, PyObject *args);
PyObject *core_put_many(Core *self, PyObject *args);
PyObject *core_next_absent_key(Core *self, PyObject *value);

// board.c
PyObject *core_put_if(Core *self, PyObject *args);
PyObject *core_add_to_score(Core *self, PyObject *const *args, Py_ssize_t nargs);
PyObject *core_member_rank(Core *self, PyObject *args);
PyObject *core_position(Core *self, PyObject *const *args, Py_ssize_t nargs);

// lifecycle.c
PyObject *core_new(PyTypeObject *type, PyObject *args, PyObject *keywords);
int core_traverse(Core *self, visitproc visit, void *arg);
int core_gc_clear(Core *self);
void core_dealloc(Core *self);
PyObject *core_empty_like(Core *self, PyObject *args);
PyObject *core_copy(Core *self, PyObject *Py_UNUSED(ignored));
PyObject *core_clear(Core *self, PyObject *Py_UNUSED(ignored));
PyObject *core_invalidate_iterators(Core *self, PyObject *Py_UNUSED(ignored));
PyObject *core_shrink(Core *self, PyObject *Py_UNUSED(ignored));
PyObject *core_check(Core *self, PyObject *Py_UNUSED(ignored));

// read_only.c
PyObject *core_snapshot(Core *self, PyObject *Py_UNUSED(ignored));
PyObject *core_require_writable(Core *self, PyObject *Py_UNUSED(ignored));
PyObject *core_require_intact(Core *self, PyObject *Py_UNUSED(ignored));

// algebra.c
PyObject *core_combine(Core *self, PyObject *args);
PyObject *core_compare(Core *self, PyObject *args);

// saving.c
PyObject *core_serialize(Core *self, PyObject *Py_UNUSED(ignored));
PyObject *core_deserialize(Core *self, PyObject *args);
PyObject *core_save(Core *self, PyObject *filename);
PyObject *core_save_frozen(Core *self, PyObject *filename);
PyObject *core_load(Core *self, PyObject *args);
PyObject *core_open(Core *self, PyObject *args);
PyObject *core_to_roaring(Core *self, PyObject *args);
PyObject *core_from_roaring(Core *self, PyObject *args);
PyObject *core_roaring_length(Core *self, PyObject *args);

#endif
