// Read-only cores: taking a snapshot, refusing writes to a snapshot or a view, checking a lazy view
// for damage, and reading without the GIL.
//
// Nothing in a read-only core changes between its creation and its destruction, apart from
// `unchecked`, which is used only inside LOCK and with the GIL. The caller of a method holds a
// reference to the core. So a method may read one while other threads run.

#include "methods.h"

// A call on fewer entries keeps the GIL. It takes well under a millisecond, whereas getting the GIL
// back from a busy thread takes a switch interval, which is 5 ms by default.
enum { MIN_ENTRIES_TO_RELEASE_GIL = 4096 };

PyObject *core_snapshot(Core *self, PyObject *Py_UNUSED(ignored)) {
  const fs_set *set = NULL;
  const fs_board *board = NULL;
  int32_t status;
  if (!require_writable(self)) return NULL;
  Core *result = alloc_core(type_of(self));
  if (!result) return NULL;
  result->read_only = true;
  LOCK(self);
  result->dtype = self->dtype;
  result->widens = self->widens;
  status = self->handle.set ? fs_snapshot(self->handle.set, &set)
                            : fs_board_snapshot(self->handle.board, &board);
  UNLOCK();
  // From here on, `read_only` does the job of `const`.
  result->handle = (Handle){.set = (fs_set *)set, .board = (fs_board *)board};
  if (status != FUSIONSET_ERR_UNSUPPORTED) return finish_core(result, status);
  Py_DECREF(result);
  return PyErr_Format(PyExc_ValueError, "a set with worst_case=True has no snapshots: use copy()");
}

PyObject *raise_read_only(void) {
  return PyErr_Format(PyExc_TypeError,
                      "the container is read-only: copy() makes one that can be changed");
}

PyObject *core_require_writable(Core *self, PyObject *Py_UNUSED(ignored)) {
  return require_writable(self) ? Py_NewRef(Py_None) : NULL;
}

// Returns the result of the library's check, which for a view reads every byte of the file. It sets
// no exception. Call it outside LOCK.
bool check_core(Core *self) {
  bool is_valid;
  LOCK(self);
  Handle handle = self->handle;
  PyThreadState *thread = release_gil_for_all(self);
  is_valid = fs_check(handle.set) && fs_map_check(handle.map) && fs_board_check(handle.board);
  restore_gil(thread);
  if (self->is_view) self->unchecked = !is_valid;
  UNLOCK();
  return is_valid;
}

// Raises ValueError if the core is a damaged lazy view. The library makes this check itself before
// it clones, saves or combines a view, but not when the keys are copied out by queries. Call it
// outside LOCK.
bool require_intact(Core *self) {
  bool unchecked;
  LOCK(self);
  unchecked = self->unchecked;
  UNLOCK();
  return !unchecked || check_core(self) || raise_status(FUSIONSET_ERR_CORRUPT);
}

PyObject *core_require_intact(Core *self, PyObject *Py_UNUSED(ignored)) {
  return require_intact(self) ? Py_NewRef(Py_None) : NULL;
}

// Releases the GIL if the core is read-only, and reading `n_entries` of it takes long enough. Pass
// the result to restore_gil, and until then use no Python API and no memory that another thread can
// reach, apart from the core.
//
// Call both inside LOCK. On free-threaded Python they also release and retake that lock, so that
// neither other readers nor the garbage collector wait for the call.
PyThreadState *release_gil(const Core *self, uint64_t n_entries) {
  return self->read_only && n_entries >= MIN_ENTRIES_TO_RELEASE_GIL ? PyEval_SaveThread() : NULL;
}

// Does the same for a call that reads all of a core.
PyThreadState *release_gil_for_all(const Core *self) {
  return self->read_only ? release_gil(self, handle_distinct(self->handle)) : NULL;
}

// Does the same for a call that reads all of two cores, both of which must be read-only.
PyThreadState *release_gil_for_both(const Core *a, const Core *b) {
  if (!a->read_only || !b->read_only) return NULL;
  return release_gil(a, handle_distinct(a->handle) + handle_distinct(b->handle));
}
