// Creates, copies, clears and destroys cores, and supports the garbage collector. Also has the
// other methods that act on a container as a whole.

#include <string.h>

#include "methods.h"

// Allocates a core with no container yet. Call it before LOCK, because allocating can run the
// garbage collector.
Core *alloc_core(PyTypeObject *type) { return (Core *)PyType_GenericAlloc(type, 0); }

// Completes and returns a core from alloc_core. `status` is that of the call that created its
// container: if it is an error, this frees the core and raises.
PyObject *finish_core(Core *result, int32_t status) {
  if (status < 0) {
    Py_DECREF(result);
    return raise_status(status);
  }
  result->flags = fs_flags(result->handle.set);
  if (!result->read_only) handle_set_label(result->handle, result->dtype);
  return (PyObject *)result;
}

PyObject *core_new(PyTypeObject *type, PyObject *args, PyObject *Py_UNUSED(keywords)) {
  const char *kind;
  int dtype, fusion = false, worst_case = false;
  if (!PyArg_ParseTuple(args, "sO&|pp", &kind, parse_dtype, &dtype, &fusion, &worst_case)) {
    return NULL;
  }
  Core *result = alloc_core(type);
  if (!result) return NULL;
  result->widens = dtype == 0;
  result->dtype = result->widens ? UINT64 : dtype;
  uint32_t flags = (strcmp(kind, "multiset") == 0 ? FUSIONSET_MULTI : 0) |
                   (fusion ? FUSIONSET_FUSION : 0) | (worst_case ? FUSIONSET_WORST_CASE : 0);
  return finish_core(result, strcmp(kind, "map") == 0 ? fs_map_create(0, NULL, &result->handle.map)
                             : strcmp(kind, "board") == 0
                                 ? fs_board_create(NULL, &result->handle.board)
                                 : fs_create(flags, NULL, &result->handle.set));
}

int core_traverse(Core *self, visitproc visit, void *arg) {
  Py_VISIT(type_of(self));
  return visit_map_values(self->handle.map, visit, arg);
}

// The tp_clear slot. Afterwards the core reads as empty, and writes to it fail.
int core_gc_clear(Core *self) {
  Handle handle = self->handle;
  self->handle = (Handle){0};
  self->keys_version++;
  handle_release(handle);
  return 0;
}

void core_dealloc(Core *self) {
  PyTypeObject *type = type_of(self);
  PyObject_GC_UnTrack(self);
  core_gc_clear(self);
  PyObject_GC_Del(self);
  Py_DECREF(type);
}

static int incref_value(PyObject *value, void *Py_UNUSED(unused)) {
  Py_INCREF(value);
  return 0;
}

static int32_t clone_handle(const Core *self, Handle *copy) {
  Handle handle = self->handle;
  PyThreadState *thread = release_gil_for_all(self);
  int32_t status = handle.set     ? fs_clone(handle.set, &copy->set)
                   : handle.board ? fs_board_clone(handle.board, &copy->board)
                                  : fs_map_clone(handle.map, &copy->map);
  restore_gil(thread);
  visit_map_values(copy->map, incref_value, NULL);
  return status;
}

// Returns a writable core with the dtype of `self`, around what `make_handle` creates.
static PyObject *new_core_like(Core *self, int32_t (*make_handle)(const Core *, Handle *)) {
  Handle handle = {0};
  int32_t status;
  Core *result = alloc_core(type_of(self));
  if (!result) return NULL;
  LOCK(self);
  result->dtype = self->dtype;
  result->widens = self->widens;
  status = make_handle(self, &handle);
  UNLOCK();
  result->handle = handle;
  return finish_core(result, status);
}

PyObject *core_empty_like(Core *self, PyObject *args) {
  int dtype = 0;
  if (!PyArg_ParseTuple(args, "|O&", parse_dtype, &dtype)) return NULL;
  Core *result = (Core *)new_core_like(self, handle_create_like);
  if (result && dtype) {
    result->dtype = dtype;
    result->widens = false;
    handle_set_label(result->handle, dtype);
  }
  return (PyObject *)result;
}

PyObject *core_copy(Core *self, PyObject *Py_UNUSED(ignored)) {
  return new_core_like(self, clone_handle);
}

PyObject *core_clear(Core *self, PyObject *Py_UNUSED(ignored)) {
  Handle fresh, old = {0};
  int32_t status = FUSIONSET_OK;
  if (!require_writable(self)) return NULL;
  LOCK(self);
  bool had_entries = handle_len(self->handle) > 0;
  if (self->handle.set || self->handle.board) {
    // These calls need no memory, even while there is a snapshot.
    fs_clear(self->handle.set);
    fs_board_clear(self->handle.board);
  } else if ((status = handle_create_like(self, &fresh)) >= 0) {
    // A map is replaced instead, because its values must be released after UNLOCK.
    old = self->handle;
    self->handle = fresh;
  }
  self->keys_version += had_entries && status >= 0;
  UNLOCK();
  handle_release(old);
  return none_or_raise(status);
}

PyObject *core_invalidate_iterators(Core *self, PyObject *Py_UNUSED(ignored)) {
  if (!require_writable(self)) return NULL;
  LOCK(self);
  self->keys_version++;
  UNLOCK();
  return Py_NewRef(Py_None);
}

PyObject *core_shrink(Core *self, PyObject *Py_UNUSED(ignored)) {
  int32_t status;
  if (!require_writable(self)) return NULL;
  LOCK(self);
  status = fs_shrink(self->handle.set);
  UNLOCK();
  return none_or_raise(status);
}

PyObject *core_check(Core *self, PyObject *Py_UNUSED(ignored)) {
  return PyBool_FromLong(check_core(self));
}
