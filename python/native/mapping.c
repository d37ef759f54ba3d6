// The methods of maps and boards, which Python sees as mappings.
//
// A map goes from numbers to objects, and is sorted by those numbers. A board goes from members to
// scores, and is sorted by the scores. So a `mapping_key`, which Python looks up, is a map's key
// but a board's member; and a `sort_key` is a map's key but a board's score.

#include "methods.h"

// Converts a mapping key to the dtype it is stored in. A board's members are always uint64.
static Number convert_for_lookup(const Core *self, Number number) {
  return convert_number(number, self->handle.board ? UINT64 : self->dtype);
}

// Returns the value or score of `mapping_key`, or else `fallback`. If `remove`, removes the entry.
static PyObject *get_or_pop(Core *self, PyObject *mapping_key, PyObject *fallback, bool remove) {
  Number number;
  uint64_t stored = 0;
  int32_t status = FUSIONSET_OK;
  bool found;
  int dtype;
  if (remove && !require_writable(self)) return NULL;
  if (!parse_number(mapping_key, true, &number)) return NULL;
  LOCK(self);
  Handle handle = self->handle;
  dtype = self->dtype;
  number = convert_for_lookup(self, number);
  if (number.relation != EQUAL) {
    found = false;
  } else if (remove) {
    status = handle.board ? fs_board_remove(handle.board, number.key, &stored)
                          : fs_map_remove(handle.map, number.key, &stored);
    found = status == 1;
    self->keys_version += found;
  } else {
    found = handle.board ? fs_board_score(handle.board, number.key, &stored)
                         : fs_map_get(handle.map, number.key, &stored);
    if (found) incref_payload(self, stored);
  }
  UNLOCK();
  if (!found) return status < 0 ? raise_status(status) : Py_NewRef(fallback);
  return self->handle.board ? key_to_object(stored, dtype) : payload_to_object(stored);
}

PyObject *core_get(Core *self, PyObject *const *args, Py_ssize_t nargs) {
  return check_arg_count(nargs, 2) ? get_or_pop(self, args[0], args[1], false) : NULL;
}

PyObject *core_pop_key(Core *self, PyObject *const *args, Py_ssize_t nargs) {
  return check_arg_count(nargs, 2) ? get_or_pop(self, args[0], args[1], true) : NULL;
}

// Inserts or replaces an entry, whose key is already in the core's dtype. On success a map takes
// over the reference in `*payload`, and leaves there the replaced value or NULL. Whether or not it
// succeeds, the caller must call decref_payload on `*payload` after UNLOCK.
static int32_t put_entry(Core *self, uint64_t key, uint64_t *payload) {
  uint64_t old = 0;
  Handle handle = self->handle;
  int32_t status = handle.board ? fs_board_put(handle.board, *payload, key, &old)
                                : fs_map_put(handle.map, key, *payload, &old);
  if (status < 0) return status;
  self->keys_version += status == 1 || (handle.board && old != key);
  *payload = old;
  return status;
}

// Converts `object` to a payload: a member for a board, or a new reference for a map.
static bool parse_payload(const Core *self, PyObject *object, uint64_t *payload) {
  if (self->handle.board) return parse_member(object, payload);
  *payload = object_to_payload(Py_NewRef(object));
  return true;
}

static void decref_payload(const Core *self, uint64_t payload) {
  if (!self->handle.board) Py_XDECREF(payload_to_object(payload));
}

// Does `mapping[mapping_key] = value`. With `keep_existing` it does `setdefault` instead: an
// existing entry is unchanged, and its value is returned.
static PyObject *assign(Core *self, PyObject *mapping_key, PyObject *value, bool keep_existing) {
  PyObject *sort_key = self->handle.board ? value : mapping_key;
  Number number;
  uint64_t payload, old = 0;
  int32_t status = FUSIONSET_OK;
  bool is_kept = false;
  if (!require_writable(self)) return NULL;
  if (!parse_number(sort_key, false, &number)) return NULL;
  if (!parse_payload(self, self->handle.board ? mapping_key : value, &payload)) return NULL;
  int dtype;
  LOCK(self);
  if (keep_existing && self->handle.board) {
    is_kept = fs_board_score(self->handle.board, payload, &old);
  } else if (keep_existing) {
    Number key = convert_for_lookup(self, number);
    is_kept = key.relation == EQUAL && fs_map_get(self->handle.map, key.key, &old);
  }
  if (is_kept) incref_payload(self, old);
  if (!is_kept) status = coerce_to_key(self, &number);
  if (!is_kept && status >= 0) status = put_entry(self, number.key, &payload);
  dtype = self->dtype;
  UNLOCK();
  decref_payload(self, payload);
  if (status == ERR_UNREPRESENTABLE) return raise_unrepresentable(sort_key, dtype, self->widens);
  if (status < 0) return raise_status(status);
  if (keep_existing && self->handle.board) return key_to_object(is_kept ? old : number.key, dtype);
  return is_kept ? payload_to_object(old) : Py_NewRef(value);
}

PyObject *core_put(Core *self, PyObject *const *args, Py_ssize_t nargs) {
  return check_arg_count(nargs, 2) ? assign(self, args[0], args[1], false) : NULL;
}

PyObject *core_setdefault(Core *self, PyObject *const *args, Py_ssize_t nargs) {
  return check_arg_count(nargs, 2) ? assign(self, args[0], args[1], true) : NULL;
}

// Fills a batch's payloads with new references to the items of `list`. The caller must release
// them, even after a failure.
static bool take_values(PyObject *list, Batch *batch) {
  if (!(batch->payloads = PyMem_Calloc(batch->n, 8))) return PyErr_NoMemory();
  for (size_t i = 0; i < batch->n; i++) {
    batch->payloads[i] = object_to_payload(PySequence_GetItem(list, (Py_ssize_t)i));
    if (!batch->payloads[i]) return false;
  }
  return true;
}

// Puts the batch in a map one entry at a time, since each replaced value must be released.
static int32_t put_entries(Core *self, Batch *batch) {
  int32_t status = FUSIONSET_OK;
  for (size_t i = 0; status >= 0 && i < batch->n; i++) {
    status = put_entry(self, batch->keys[i], batch->payloads + i);
  }
  return status;
}

PyObject *core_put_many(Core *self, PyObject *args) {
  PyObject *mapping_keys, *values;
  if (!require_writable(self)) return NULL;
  if (!PyArg_ParseTuple(args, "OO", &mapping_keys, &values)) return NULL;
  bool is_board = self->handle.board;
  PyObject *sort_keys = is_board ? values : mapping_keys;
  Batch batch = {0};
  size_t bad_index = 0;
  int32_t status = FUSIONSET_OK;
  bool ok = batch_from_values(&batch, sort_keys, false) &&
            (is_board ? take_members(mapping_keys, &batch) : take_values(values, &batch));
  if (ok) {
    LOCK(self);
    status = coerce_to_keys(self, &batch, &bad_index);
    if (status >= 0) status = is_board ? put_scores(self, &batch) : put_entries(self, &batch);
    UNLOCK();
  }
  for (size_t i = 0; batch.payloads && i < batch.n; i++) decref_payload(self, batch.payloads[i]);
  batch_free(&batch);
  if (!ok) return NULL;
  if (status != ERR_UNREPRESENTABLE) return none_or_raise(status);
  PyObject *value = PySequence_GetItem(sort_keys, (Py_ssize_t)bad_index);
  raise_unrepresentable(value, self->dtype, self->widens);
  Py_XDECREF(value);
  return NULL;
}

PyObject *core_get_many(Core *self, PyObject *args) {
  PyObject *keys, *fallback;
  Batch batch = {0};
  if (!PyArg_ParseTuple(args, "OO", &keys, &fallback)) return NULL;
  PyObject *list = batch_from_values(&batch, keys, true) ? PyList_New((Py_ssize_t)batch.n) : NULL;
  if (list) {
    LOCK(self);
    batch_convert(&batch, self->dtype);
    bool ok = fs_map_get_many(self->handle.map, batch.keys, batch.n, batch.keys, NULL) >= 0;
    for (size_t i = 0; i < batch.n; i++) {
      // The library writes 0 for a missing key, and no object has that address.
      bool found = ok && batch.tags[i] == self->dtype && batch.keys[i] != 0;
      PyList_SetItem(list, (Py_ssize_t)i,
                     Py_NewRef(found ? payload_to_object(batch.keys[i]) : fallback));
    }
    UNLOCK();
  }
  batch_free(&batch);
  return list;
}

PyObject *core_next_absent_key(Core *self, PyObject *value) {
  Number number;
  int32_t status = FUSIONSET_ERR_UNSUPPORTED;
  if (!parse_number(value, false, &number)) return NULL;
  LOCK(self);
  number = convert_number(number, self->dtype);
  if (handle_len(self->handle) == 0) {
    status = 1;
  } else if (self->dtype != FLOAT64) {
    status = fs_map_next_absent(self->handle.map, number.key, &number.key);
  }
  UNLOCK();
  if (status < 0) return PyErr_Format(PyExc_TypeError, "only integer keys have gaps, not float64");
  // An integer that the dtype cannot hold is not a key, and nor is any in an empty map of floats.
  if (number.relation != EQUAL || number.dtype == FLOAT64) return Py_NewRef(value);
  if (status == 1) return key_to_object(number.key, number.dtype);
  return PyLong_FromDouble(number.dtype == INT64 ? 0x1p63 : 0x1p64);
}
