// Defines the module fusionset._native and its Core type: the attributes, and the tables of methods
// and slots.

#include "methods.h"

static Py_ssize_t core_len(Core *self) {
  uint64_t len;
  LOCK(self);
  len = handle_len(self->handle);
  UNLOCK();
  if (len <= (uint64_t)PY_SSIZE_T_MAX) return (Py_ssize_t)len;
  PyErr_SetString(PyExc_OverflowError, "the length does not fit in an index");
  return -1;
}

static PyObject *get_dtype(Core *self, void *Py_UNUSED(closure)) {
  return PyUnicode_FromString(dtype_name(self->dtype));
}

static PyObject *get_widens(Core *self, void *Py_UNUSED(closure)) {
  return PyBool_FromLong(self->widens);
}

static PyObject *get_flag(Core *self, void *flag) {
  return PyBool_FromLong((self->flags & (uintptr_t)flag) != 0);
}

static PyObject *get_read_only(Core *self, void *Py_UNUSED(closure)) {
  return PyBool_FromLong(self->read_only);
}

static PyObject *get_is_view(Core *self, void *Py_UNUSED(closure)) {
  return PyBool_FromLong(self->is_view);
}

static PyObject *get_is_labelled(Core *self, void *Py_UNUSED(closure)) {
  return PyBool_FromLong(!self->is_view || (int)fs_key_type(self->handle.set) == self->dtype);
}

static PyObject *get_distinct(Core *self, void *Py_UNUSED(closure)) {
  uint64_t distinct;
  LOCK(self);
  distinct = fs_distinct(self->handle.set);
  UNLOCK();
  return PyLong_FromUnsignedLongLong(distinct);
}

static PyObject *get_memory_usage(Core *self, void *Py_UNUSED(closure)) {
  size_t bytes;
  LOCK(self);
  bytes = fs_memory_usage(self->handle.set) + fs_map_memory_usage(self->handle.map) +
          fs_board_memory_usage(self->handle.board);
  UNLOCK();
  return PyLong_FromSize_t(bytes);
}

static PyGetSetDef attributes[] = {
    {"dtype", (getter)get_dtype, NULL, NULL, NULL},
    {"widens", (getter)get_widens, NULL, NULL, NULL},
    {"multi", (getter)get_flag, NULL, NULL, (void *)FUSIONSET_MULTI},
    {"fusion", (getter)get_flag, NULL, NULL, (void *)FUSIONSET_FUSION},
    {"worst_case", (getter)get_flag, NULL, NULL, (void *)FUSIONSET_WORST_CASE},
    {"read_only", (getter)get_read_only, NULL, NULL, NULL},
    {"is_view", (getter)get_is_view, NULL, NULL, NULL},
    {"is_labelled", (getter)get_is_labelled, NULL, NULL, NULL},
    {"distinct", (getter)get_distinct, NULL, NULL, NULL},
    {"memory_usage", (getter)get_memory_usage, NULL, NULL, NULL},
    {0},
};

#define METHOD(name, convention) {#name, (PyCFunction)(void (*)(void))core_##name, convention, NULL}

static PyMethodDef methods[] = {
    METHOD(add, METH_O),
    METHOD(add_copies, METH_FASTCALL),
    METHOD(add_many, METH_VARARGS),
    METHOD(add_range, METH_VARARGS),
    METHOD(discard, METH_O),
    METHOD(discard_copies, METH_FASTCALL),
    METHOD(count, METH_O),
    METHOD(counts, METH_VARARGS),
    METHOD(next_absent, METH_O),
    METHOD(select_absent, METH_O),
    METHOD(rank, METH_O),
    METHOD(rank_inclusive, METH_O),
    METHOD(count_range, METH_VARARGS),
    METHOD(pred, METH_O),
    METHOD(floor, METH_O),
    METHOD(succ, METH_O),
    METHOD(higher, METH_O),
    METHOD(contains_many, METH_O),
    METHOD(count_many, METH_O),
    METHOD(rank_many, METH_O),
    METHOD(count_range_many, METH_VARARGS),
    METHOD(select_many, METH_O),
    METHOD(neighbour_many, METH_VARARGS),
    METHOD(get_index, METH_FASTCALL),
    METHOD(pop_index, METH_O),
    METHOD(to_buffer, METH_NOARGS),
    METHOD(delete_index, METH_O),
    METHOD(remove_range, METH_VARARGS),
    METHOD(islice, METH_VARARGS),
    METHOD(irange, METH_VARARGS),
    METHOD(quantile, METH_FASTCALL),
    METHOD(get, METH_FASTCALL),
    METHOD(put, METH_FASTCALL),
    METHOD(setdefault, METH_FASTCALL),
    METHOD(pop_key, METH_FASTCALL),
    METHOD(get_many, METH_VARARGS),
    METHOD(put_many, METH_VARARGS),
    METHOD(next_absent_key, METH_O),
    METHOD(put_if, METH_VARARGS),
    METHOD(add_to_score, METH_FASTCALL),
    METHOD(member_rank, METH_VARARGS),
    METHOD(position, METH_FASTCALL),
    METHOD(empty_like, METH_VARARGS),
    METHOD(copy, METH_NOARGS),
    METHOD(clear, METH_NOARGS),
    METHOD(invalidate_iterators, METH_NOARGS),
    METHOD(shrink, METH_NOARGS),
    METHOD(check, METH_NOARGS),
    METHOD(snapshot, METH_NOARGS),
    METHOD(require_writable, METH_NOARGS),
    METHOD(require_intact, METH_NOARGS),
    METHOD(combine, METH_VARARGS),
    METHOD(compare, METH_VARARGS),
    METHOD(serialize, METH_NOARGS),
    METHOD(deserialize, METH_VARARGS),
    METHOD(save, METH_O),
    METHOD(save_frozen, METH_O),
    METHOD(load, METH_VARARGS),
    METHOD(open, METH_VARARGS),
    METHOD(to_roaring, METH_VARARGS),
    METHOD(from_roaring, METH_VARARGS),
    METHOD(roaring_length, METH_VARARGS),
    {0},
};

static PyType_Slot slots[] = {
    {Py_tp_new, core_new},
    {Py_tp_dealloc, core_dealloc},
    {Py_tp_traverse, core_traverse},
    {Py_tp_clear, core_gc_clear},
    {Py_mp_length, core_len},
    {Py_mp_subscript, core_subscript},
    {Py_sq_contains, core_contains},
    {Py_tp_methods, methods},
    {Py_tp_getset, attributes},
    {0},
};

static PyType_Spec spec = {
    .name = "fusionset._native.Core",
    .basicsize = sizeof(Core),
    .flags = Py_TPFLAGS_DEFAULT | Py_TPFLAGS_HAVE_GC | Py_TPFLAGS_IMMUTABLETYPE,
    .slots = slots,
};

// Creates the module's two types. The iterator type is not exported, but kept as the module's
// state.
static int exec_module(PyObject *module) {
  PyObject **iterator_type = PyModule_GetState(module);
  if (!import_numbers_module() || !(*iterator_type = PyType_FromSpec(&iterator_spec))) return -1;
  PyObject *type = PyType_FromModuleAndSpec(module, &spec, NULL);
  int status = PyModule_AddObjectRef(module, "Core", type);
  Py_XDECREF(type);
  return status < 0 ? status : PyModule_AddStringConstant(module, "VERSION", fs_version());
}

static void free_module(void *module) { Py_CLEAR(*(PyObject **)PyModule_GetState(module)); }

static PyModuleDef_Slot module_slots[] = {{Py_mod_exec, exec_module}, {0}};

static PyModuleDef module = {
    PyModuleDef_HEAD_INIT,
    .m_name = "fusionset._native",
    .m_size = sizeof(PyObject *),
    .m_slots = module_slots,
    .m_free = free_module,
};

PyMODINIT_FUNC PyInit__native(void) { return PyModuleDef_Init(&module); }
