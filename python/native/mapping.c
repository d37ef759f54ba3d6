// The methods of a map, from keys to objects, and of a board, from members to scores.

#include "core.h"

// The number by which an entry is looked up.
static Number as_name(const Core *self, Number number) {
  return as_dtype(number, self->store.board ? UINT64 : self->dtype);
}

static PyObject *find(Core *self, PyObject *name, PyObject *fallback, bool remove) {
  Number number;
  uint64_t word = 0;
  bool found;
  int dtype;
  if (!to_number(name, true, &number)) return NULL;
  LOCK(self);
  Store store = self->store;
  dtype = self->dtype;
  number = as_name(self, number);
  if (number.side != AT) {
    found = false;
  } else if (remove) {
    found = (store.board ? fs_board_remove(store.board, number.key, &word)
                         : fs_map_remove(store.map, number.key, &word)) == 1;
    self->version += found;
  } else {
    found = store.board ? fs_board_score(store.board, number.key, &word)
                        : fs_map_get(store.map, number.key, &word);
    if (found) hold(self, word);
  }
  UNLOCK();
  if (!found) return Py_NewRef(fallback);
  return self->store.board ? to_value(word, dtype) : as_object(word);
}

FAST_METHOD_OF(get) { return has_arguments(n, 2) ? find(self, args[0], args[1], false) : NULL; }
FAST_METHOD_OF(take) { return has_arguments(n, 2) ? find(self, args[0], args[1], true) : NULL; }

// Puts an entry, whose key has been admitted. A map takes the reference in `extra`, and leaves
// there the one that the caller is to let go of, or NULL.
static int32_t put(Core *self, uint64_t key, uint64_t *extra) {
  uint64_t old = 0;
  Store store = self->store;
  int32_t status = store.board ? fs_board_put(store.board, *extra, key, &old)
                               : fs_map_put(store.map, key, *extra, &old);
  if (status < 0) return status;
  self->version += status == 1 || (store.board && old != key);
  self->edits++;
  *extra = old;
  return status;
}

// The member, or a new reference to the value, of an entry that is about to be put.
static bool to_extra(const Core *self, PyObject *object, uint64_t *extra) {
  Number member;
  if (!self->store.board) {
    *extra = as_word(Py_NewRef(object));
    return true;
  }
  if (!to_number(object, true, &member)) return false;
  member = as_dtype(member, UINT64);
  *extra = member.key;
  return member.side == AT || raise_no_member(object);
}

static void let_go(const Core *self, uint64_t extra) {
  if (!self->store.board) Py_XDECREF(as_object(extra));
}

// With `keep`, an entry that is there stays as it is, and the result is its value.
static PyObject *assign(Core *self, PyObject *name, PyObject *value, bool keep) {
  PyObject *ordered = self->store.board ? value : name;
  Number number;
  uint64_t extra, old = 0;
  int32_t status = FUSIONSET_OK;
  bool is_kept = false;
  if (!to_number(ordered, false, &number)) return NULL;
  if (!to_extra(self, self->store.board ? name : value, &extra)) return NULL;
  int dtype;
  LOCK(self);
  if (keep && self->store.board) {
    is_kept = fs_board_score(self->store.board, extra, &old);
  } else if (keep) {
    Number key = as_name(self, number);
    is_kept = key.side == AT && fs_map_get(self->store.map, key.key, &old);
  }
  if (is_kept) hold(self, old);
  if (!is_kept) status = admit(self, &number);
  if (!is_kept && status >= 0) status = put(self, number.key, &extra);
  dtype = self->dtype;
  UNLOCK();
  let_go(self, extra);
  if (status == UNFIT) return raise_unfit(ordered, dtype, self->widens);
  if (status < 0) return raise_status(status);
  if (keep && self->store.board) return to_value(is_kept ? old : number.key, dtype);
  return is_kept ? as_object(old) : Py_NewRef(value);
}

FAST_METHOD_OF(put) { return has_arguments(n, 2) ? assign(self, args[0], args[1], false) : NULL; }

FAST_METHOD_OF(setdefault) {
  return has_arguments(n, 2) ? assign(self, args[0], args[1], true) : NULL;
}

static bool read_extras(const Core *self, PyObject *list, Batch *batch) {
  if (!(batch->extras = PyMem_Calloc(batch->n, 8))) return PyErr_NoMemory();
  for (size_t i = 0; i < batch->n; i++) {
    PyObject *object = PySequence_GetItem(list, (Py_ssize_t)i);
    bool is_read = object && to_extra(self, object, batch->extras + i);
    Py_XDECREF(object);
    if (!is_read) return false;
  }
  return true;
}

METHOD_OF(put_many) {
  PyObject *names, *values;
  if (!PyArg_ParseTuple(args, "OO", &names, &values)) return NULL;
  PyObject *ordered = self->store.board ? values : names;
  Batch batch = {0};
  size_t culprit = 0;
  int32_t status = FUSIONSET_OK;
  bool is_read = batch_of_values(&batch, ordered, false) &&
                 read_extras(self, self->store.board ? names : values, &batch);
  if (is_read) {
    LOCK(self);
    status = admit_all(self, &batch, &culprit);
    for (size_t i = 0; status >= 0 && i < batch.n; i++) {
      status = put(self, batch.keys[i], batch.extras + i);
    }
    UNLOCK();
  }
  for (size_t i = 0; batch.extras && i < batch.n; i++) let_go(self, batch.extras[i]);
  batch_free(&batch);
  if (!is_read) return NULL;
  if (status != UNFIT) return status < 0 ? raise_status(status) : Py_NewRef(Py_None);
  PyObject *value = PySequence_GetItem(ordered, (Py_ssize_t)culprit);
  raise_unfit(value, self->dtype, self->widens);
  Py_XDECREF(value);
  return NULL;
}

METHOD_OF(get_many) {
  PyObject *keys, *fallback;
  Batch batch = {0};
  if (!PyArg_ParseTuple(args, "OO", &keys, &fallback)) return NULL;
  PyObject *list = batch_of_values(&batch, keys, true) ? PyList_New((Py_ssize_t)batch.n) : NULL;
  if (list) {
    LOCK(self);
    batch_convert(&batch, self->dtype);
    bool is_read = fs_map_get_many(self->store.map, batch.keys, batch.n, batch.keys, NULL) >= 0;
    for (size_t i = 0; i < batch.n; i++) {
      bool found = is_read && batch.tags[i] == self->dtype && batch.keys[i] != 0;
      PyList_SetItem(list, (Py_ssize_t)i, Py_NewRef(found ? as_object(batch.keys[i]) : fallback));
    }
    UNLOCK();
  }
  batch_free(&batch);
  return list;
}

METHOD_OF(member_rank) {
  PyObject *member;
  Number number;
  uint64_t rank = 0;
  int reverse;
  bool found;
  if (!PyArg_ParseTuple(args, "Op", &member, &reverse)) return NULL;
  if (!to_number(member, true, &number)) return NULL;
  LOCK(self);
  number = as_name(self, number);
  found = number.side == AT && fs_board_rank(self->store.board, number.key, &rank);
  if (reverse) rank = store_len(self->store) - 1 - rank;
  UNLOCK();
  return found ? PyLong_FromUnsignedLongLong(rank) : Py_NewRef(Py_None);
}
