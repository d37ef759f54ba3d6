// Methods on a whole set: making, combining and saving.

#include <errno.h>
#include <math.h>

#include "core.h"

static uint32_t label_of(int code) {
  switch (code) {
    case FLOAT64: return FUSIONSET_KEYS_F64;
    case INT64: return FUSIONSET_KEYS_I64;
    default: return FUSIONSET_KEYS_U64;
  }
}

// Labels and wraps the set that a call made, or raises the call's error.
static PyObject *wrap(PyTypeObject *type, PyObject *dtype, int code, int32_t status, fs_set *set) {
  if (status < 0) return raise_status(status);
  Core *core = (Core *)PyType_GenericAlloc(type, 0);
  if (!core) {
    fs_free(set);
    return NULL;
  }
  fs_label_keys(set, label_of(code));
  core->set = set;
  core->dtype = Py_NewRef(dtype);
  core->code = code;
  return (PyObject *)core;
}

static PyTypeObject *type_of(Core *self) { return Py_TYPE((PyObject *)self); }

static PyObject *wrap_like(Core *self, int32_t status, fs_set *set) {
  return wrap(type_of(self), self->dtype, self->code, status, set);
}

PyObject *core_new(PyTypeObject *type, PyObject *args, PyObject *Py_UNUSED(keywords)) {
  PyObject *dtype;
  int code, multi, fusion;
  fs_set *set = NULL;
  if (!PyArg_ParseTuple(args, "OCpp", &dtype, &code, &multi, &fusion)) return NULL;
  uint32_t flags = (multi ? FUSIONSET_MULTI : 0) | (fusion ? FUSIONSET_FUSION : 0);
  int32_t status = fs_create(flags, NULL, &set);
  return wrap(type, dtype, code, status, set);
}

void core_dealloc(Core *self) {
  PyTypeObject *type = type_of(self);
  fs_free(self->set);
  Py_DECREF(self->dtype);
  PyObject_Free(self);
  Py_DECREF(type);
}

PyObject *core_copy(Core *self, PyObject *Py_UNUSED(unused)) {
  fs_set *copy = NULL;
  int32_t status;
  LOCK(self);
  status = fs_clone(self->set, &copy);
  UNLOCK();
  return wrap_like(self, status, copy);
}

PyObject *core_clear(Core *self, PyObject *Py_UNUSED(unused)) {
  LOCK(self);
  self->version += fs_len(self->set) > 0;
  fs_clear(self->set);
  UNLOCK();
  Py_RETURN_NONE;
}

PyObject *core_retire(Core *self, PyObject *Py_UNUSED(unused)) {
  LOCK(self);
  self->version++;
  UNLOCK();
  Py_RETURN_NONE;
}

static int32_t symmetric_difference(const fs_set *a, const fs_set *b, fs_set **out) {
  fs_set *only_a = NULL, *only_b = NULL;
  int32_t status = fs_difference(a, b, &only_a);
  if (status >= 0) status = fs_difference(b, a, &only_b);
  if (status >= 0) status = fs_union(only_a, only_b, out);
  fs_free(only_a);
  fs_free(only_b);
  return status;
}

static int32_t combine(int symbol, const fs_set *a, const fs_set *b, fs_set **out) {
  switch (symbol) {
    case '|': return fs_union(a, b, out);
    case '&': return fs_intersection(a, b, out);
    case '-': return fs_difference(a, b, out);
    case '^': return symmetric_difference(a, b, out);
    default: return FUSIONSET_ERR_ARGUMENT;
  }
}

PyObject *core_combine(Core *self, PyObject *args) {
  Core *other;
  int symbol, in_place = false;
  fs_set *result = NULL;
  int32_t status;
  if (!PyArg_ParseTuple(args, "CO!|p", &symbol, type_of(self), &other, &in_place)) return NULL;
  LOCK_BOTH(self, other);
  status = combine(symbol, self->set, other->set, &result);
  if (status >= 0 && in_place) {
    self->version += !fs_equal(self->set, result);
    fs_free(self->set);
    self->set = result;
  }
  UNLOCK_BOTH();
  return status >= 0 && in_place ? Py_NewRef((PyObject *)self) : wrap_like(self, status, result);
}

PyObject *core_equals(Core *self, PyObject *args) {
  Core *other;
  bool equal;
  if (!PyArg_ParseTuple(args, "O!", type_of(self), &other)) return NULL;
  LOCK_BOTH(self, other);
  equal = fs_equal(self->set, other->set);
  UNLOCK_BOTH();
  return PyBool_FromLong(equal);
}

PyObject *core_serialize(Core *self, PyObject *Py_UNUSED(unused)) {
  PyObject *data;
  int32_t status = FUSIONSET_OK;
  LOCK(self);
  size_t size = fs_serialized_size(self->set);
  data = PyBytes_FromStringAndSize(NULL, (Py_ssize_t)size);
  if (data) status = fs_serialize(self->set, (uint8_t *)PyBytes_AsString(data), size);
  UNLOCK();
  if (status >= 0) return data;
  Py_DECREF(data);
  return raise_status(status);
}

// Whether every key is that of a float: none lies beyond the infinities, or stands for -0.0.
static bool holds_floats(const fs_set *set) {
  uint64_t lowest, zero, highest;
  fs_key_from_f64(-INFINITY, &lowest);
  fs_key_from_f64(0.0, &zero);
  fs_key_from_f64(INFINITY, &highest);
  return fs_count_range(set, lowest, highest) == fs_len(set) && !fs_contains(set, zero - 1);
}

PyObject *core_deserialize(PyTypeObject *type, PyObject *args) {
  PyObject *data, *choose, *dtype;
  int code;
  fs_set *set = NULL;
  if (!PyArg_ParseTuple(args, "SO", &data, &choose)) return NULL;
  const uint8_t *bytes = (const uint8_t *)PyBytes_AsString(data);
  int32_t status = fs_deserialize(bytes, (size_t)PyBytes_Size(data), NULL, &set);
  if (status < 0) return raise_status(status);

  PyObject *core = NULL, *choice = PyObject_CallFunction(choose, "I", fs_key_type(set));
  if (!choice || !PyArg_ParseTuple(choice, "OC", &dtype, &code)) {
    fs_free(set);
  } else if (code == FLOAT64 && !holds_floats(set)) {
    fs_free(set);
    PyErr_SetString(PyExc_ValueError, "the saved keys are not float64");
  } else {
    core = wrap(type, dtype, code, status, set);
  }
  Py_XDECREF(choice);
  return core;
}

PyObject *core_save(Core *self, PyObject *path) {
  PyObject *encoded;
  int32_t status;
  int cause;
  if (!PyUnicode_FSConverter(path, &encoded)) return NULL;
  LOCK(self);
  status = fs_save(self->set, PyBytes_AsString(encoded));
  cause = errno;
  UNLOCK();
  Py_DECREF(encoded);
  if (status == FUSIONSET_ERR_IO) {
    errno = cause;
    return PyErr_SetFromErrnoWithFilenameObject(PyExc_OSError, path);
  }
  return status < 0 ? raise_status(status) : Py_NewRef(Py_None);
}
