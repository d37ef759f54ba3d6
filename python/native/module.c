// The Core type, its attributes, and the module that holds it.

#include "core.h"

static Py_ssize_t core_len(Core *self) {
  uint64_t len;
  LOCK(self);
  len = fs_len(self->set);
  UNLOCK();
  if (len <= (uint64_t)PY_SSIZE_T_MAX) return (Py_ssize_t)len;
  PyErr_SetString(PyExc_OverflowError, "the length does not fit in an index");
  return -1;
}

static PyObject *get_dtype(Core *self, void *Py_UNUSED(closure)) { return Py_NewRef(self->dtype); }

static PyObject *get_version(Core *self, void *Py_UNUSED(closure)) {
  uint64_t version;
  LOCK(self);
  version = self->version;
  UNLOCK();
  return PyLong_FromUnsignedLongLong(version);
}

static PyObject *get_flag(Core *self, void *flag) {
  uint32_t flags;
  LOCK(self);
  flags = fs_flags(self->set);
  UNLOCK();
  return PyBool_FromLong((flags & (uintptr_t)flag) != 0);
}

static PyObject *get_memory_usage(Core *self, void *Py_UNUSED(closure)) {
  size_t bytes;
  LOCK(self);
  bytes = fs_memory_usage(self->set);
  UNLOCK();
  return PyLong_FromSize_t(bytes);
}

static PyGetSetDef attributes[] = {
    {"dtype", (getter)get_dtype, NULL, NULL, NULL},
    {"version", (getter)get_version, NULL, NULL, NULL},
    {"multi", (getter)get_flag, NULL, NULL, (void *)FUSIONSET_MULTI},
    {"fusion", (getter)get_flag, NULL, NULL, (void *)FUSIONSET_FUSION},
    {"memory_usage", (getter)get_memory_usage, NULL, NULL, NULL},
    {0},
};

#define METHOD(name, convention) {#name, (PyCFunction)core_##name, convention, NULL}

static PyMethodDef methods[] = {
    METHOD(add, METH_O),
    METHOD(discard, METH_O),
    METHOD(contains, METH_O),
    METHOD(rank, METH_O),
    METHOD(rank_after, METH_O),
    METHOD(count_range, METH_VARARGS),
    METHOD(pred, METH_O),
    METHOD(floor, METH_O),
    METHOD(succ, METH_O),
    METHOD(higher, METH_O),
    METHOD(at, METH_O),
    METHOD(pop, METH_O),
    METHOD(add_many, METH_O),
    METHOD(discard_many, METH_O),
    METHOD(contains_many, METH_O),
    METHOD(rank_many, METH_O),
    METHOD(count_range_many, METH_VARARGS),
    METHOD(select_many, METH_O),
    METHOD(neighbour_many, METH_VARARGS),
    METHOD(slice, METH_VARARGS),
    METHOD(copy, METH_NOARGS),
    METHOD(clear, METH_NOARGS),
    METHOD(retire, METH_NOARGS),
    METHOD(combine, METH_VARARGS),
    METHOD(equals, METH_VARARGS),
    METHOD(serialize, METH_NOARGS),
    METHOD(deserialize, METH_VARARGS | METH_CLASS),
    METHOD(save, METH_O),
    {0},
};

static PyType_Slot slots[] = {
    {Py_tp_new, core_new},    {Py_tp_dealloc, core_dealloc}, {Py_sq_length, core_len},
    {Py_tp_methods, methods}, {Py_tp_getset, attributes},    {0},
};

static PyType_Spec spec = {
    .name = "fusionset._native.Core",
    .basicsize = sizeof(Core),
    .flags = Py_TPFLAGS_DEFAULT | Py_TPFLAGS_IMMUTABLETYPE,
    .slots = slots,
};

static int fill_module(PyObject *module) {
  PyObject *type = PyType_FromSpec(&spec);
  int status = PyModule_AddObjectRef(module, "Core", type);
  Py_XDECREF(type);
  return status < 0 ? status : PyModule_AddStringConstant(module, "VERSION", fs_version());
}

static PyModuleDef_Slot module_slots[] = {{Py_mod_exec, fill_module}, {0}};

static PyModuleDef module = {
    PyModuleDef_HEAD_INIT,
    .m_name = "fusionset._native",
    .m_slots = module_slots,
};

PyMODINIT_FUNC PyInit__native(void) { return PyModuleDef_Init(&module); }
