// The methods that only boards have: conditional puts, increments, batches, and a member's rank.

#include "methods.h"

// Converts `value` to a member, or raises.
bool parse_member(PyObject *value, uint64_t *member) {
  Number number;
  if (!parse_number(value, true, &number)) return false;
  number = convert_number(number, UINT64);
  *member = number.key;
  return number.relation == EQUAL || raise_invalid_member(value);
}

// Fills the payloads of a batch of scores from `values`, a list or a buffer of as many members.
bool take_members(PyObject *values, Batch *scores) {
  Batch members = {0};
  bool ok = batch_from_values(&members, values, true);
  if (ok && members.n != scores->n) {
    ok = PyErr_Format(PyExc_ValueError, "there are %zu members but %zu scores", members.n,
                      scores->n);
  }
  if (ok && !(scores->payloads = PyMem_Calloc(members.n, 8))) ok = PyErr_NoMemory();
  if (ok) batch_convert(&members, UINT64);
  for (size_t i = 0; ok && i < members.n; i++) {
    scores->payloads[i] = members.keys[i];
    if (members.tags[i] == UINT64) continue;
    PyObject *value = PySequence_GetItem(values, (Py_ssize_t)i);
    ok = value && raise_invalid_member(value);
    Py_XDECREF(value);
  }
  batch_free(&members);
  return ok;
}

// Puts a batch whose scores are in the core's dtype. Iterators stay valid if no score changes.
int32_t put_scores(Core *self, const Batch *batch) {
  uint64_t old;
  for (size_t i = 0; i < batch->n; i++) {
    if (!fs_board_score(self->handle.board, batch->payloads[i], &old) || old != batch->keys[i]) {
      self->keys_version++;
      return handle_insert_batch(self, self->handle, batch);
    }
  }
  return FUSIONSET_OK;
}

// Whether `score` does not fit the dtype, and `conditions` forbid the put. The board must not be
// widened for such a score.
static bool forbids_wider_score(const Core *self, uint64_t member, Number score, int conditions) {
  uint64_t old;
  score = convert_number(score, self->dtype);
  if (!fs_board_score(self->handle.board, member, &old)) return conditions & FUSIONSET_IF_PRESENT;
  bool is_greater = score.key > old || (score.key == old && score.relation == ABOVE);
  int forbidding = FUSIONSET_IF_NEW | (is_greater ? FUSIONSET_IF_LESS : FUSIONSET_IF_GREATER);
  return score.relation != EQUAL && (conditions & forbidding);
}

PyObject *core_put_if(Core *self, PyObject *args) {
  PyObject *member_object, *value;
  uint64_t member;
  Number score;
  int conditions;
  int32_t status = 0;
  if (!require_writable(self)) return NULL;
  if (!PyArg_ParseTuple(args, "OOi", &member_object, &value, &conditions)) return NULL;
  if (!parse_number(value, false, &score) || !parse_member(member_object, &member)) return NULL;
  LOCK(self);
  bool fits = score.dtype == self->dtype && score.relation == EQUAL;
  if (fits || !forbids_wider_score(self, member, score, conditions)) {
    status = coerce_to_key(self, &score);
    if (status >= 0) {
      status = fs_board_put_if(self->handle.board, member, score.key, (uint32_t)conditions);
    }
  }
  self->keys_version += status > 0;
  UNLOCK();
  if (status == ERR_UNREPRESENTABLE) return raise_unrepresentable(value, self->dtype, self->widens);
  return status < 0 ? raise_status(status) : PyBool_FromLong(status > 0);
}

// Adds `delta` to a score in the library, and writes the sum as a key. Returns FUSIONSET_ERR_LIMIT
// if that might take another dtype.
static int32_t add_in_dtype(Core *self, uint64_t member, Number delta, uint64_t *sum) {
  fs_board *board = self->handle.board;
  delta = convert_number(delta, self->dtype == FLOAT64 ? FLOAT64 : INT64);
  if (delta.relation != EQUAL || fs_board_len(board) == 0) return FUSIONSET_ERR_LIMIT;
  int32_t status;
  if (delta.dtype == INT64) {
    status = fs_board_add(board, member, fs_key_to_i64(delta.key), sum);
  } else {
    double total = 0;
    status = fs_board_add_f64(board, member, fs_key_to_f64(delta.key), &total);
    fs_key_from_f64(total, sum);
  }
  // Zero has this key in both dtypes.
  self->keys_version += status == 1 || (status == 0 && delta.key != fs_key_from_i64(0));
  return status;
}

// Assigns `old + delta` by Python's arithmetic, which may widen the board. It returns NULL with no
// exception if the board has changed since `version`, when the member's score was `old`.
static PyObject *assign_sum(Core *self, uint64_t member, Number old, PyObject *delta,
                            uint64_t version) {
  Number sum;
  PyObject *augend = key_to_object(old.key, old.dtype);
  PyObject *total = augend ? PyNumber_Add(augend, delta) : NULL, *result = NULL;
  if (total && parse_number(total, false, &sum)) {
    int32_t status = FUSIONSET_OK;
    bool is_current;
    LOCK(self);
    is_current = self->keys_version == version;
    if (is_current) status = coerce_to_key(self, &sum);
    if (is_current && status >= 0) status = fs_board_put_if(self->handle.board, member, sum.key, 0);
    self->keys_version += status > 0;
    UNLOCK();
    if (status == ERR_UNREPRESENTABLE) {
      raise_unrepresentable(total, self->dtype, self->widens);
    } else if (is_current) {
      result = status < 0 ? raise_status(status) : key_to_object(sum.key, sum.dtype);
    }
  }
  Py_XDECREF(augend);
  Py_XDECREF(total);
  return result;
}

PyObject *core_add_to_score(Core *self, PyObject *const *args, Py_ssize_t nargs) {
  uint64_t member, version;
  Number delta, score = {0, UINT64, EQUAL};
  int32_t status;
  if (!require_writable(self)) return NULL;
  if (!check_arg_count(nargs, 2) || !parse_number(args[1], false, &delta)) return NULL;
  if (!parse_member(args[0], &member)) return NULL;
  LOCK(self);
  status = add_in_dtype(self, member, delta, &score.key);
  if (status >= 0 || fs_board_score(self->handle.board, member, &score.key)) {
    score.dtype = self->dtype;
  } else {
    score.key = 0;
  }
  version = self->keys_version;
  UNLOCK();
  if (status >= 0) return key_to_object(score.key, score.dtype);
  if (status == FUSIONSET_ERR_ARGUMENT) return PyErr_Format(PyExc_ValueError, "the sum is NaN");
  if (status != FUSIONSET_ERR_LIMIT) return raise_status(status);

  // A NumPy number becomes a plain one, whose sum cannot wrap.
  bool is_plain = PyLong_CheckExact(args[1]) || delta.relation != EQUAL;
  PyObject *plain = is_plain ? Py_NewRef(args[1]) : key_to_object(delta.key, delta.dtype);
  PyObject *sum = plain ? assign_sum(self, member, score, plain, version) : NULL;
  Py_XDECREF(plain);
  return sum || PyErr_Occurred() ? sum : Py_NewRef(Py_None);
}

PyObject *core_member_rank(Core *self, PyObject *args) {
  PyObject *member;
  Number number;
  uint64_t rank = 0;
  int reverse;
  bool found;
  if (!PyArg_ParseTuple(args, "Op", &member, &reverse)) return NULL;
  if (!parse_number(member, true, &number)) return NULL;
  LOCK(self);
  number = convert_number(number, UINT64);
  found = number.relation == EQUAL && fs_board_rank(self->handle.board, number.key, &rank);
  if (reverse) rank = handle_len(self->handle) - 1 - rank;
  UNLOCK();
  return found ? PyLong_FromUnsignedLongLong(rank) : Py_NewRef(Py_None);
}

PyObject *core_position(Core *self, PyObject *const *args, Py_ssize_t nargs) {
  uint64_t member, rank;
  Number score;
  fs_cursor found;
  if (!check_arg_count(nargs, 2) || !parse_member(args[0], &member)) return NULL;
  if (!parse_number(args[1], false, &score)) return NULL;
  LOCK(self);
  score = convert_number(score, self->dtype);
  if (score.relation != EQUAL) {
    rank = rank_of_number(self, score, false);
  } else if (fs_board_seek(self->handle.board, score.key, member, &found)) {
    rank = found.rank;
  } else {
    rank = handle_len(self->handle);
  }
  UNLOCK();
  return PyLong_FromUnsignedLongLong(rank);
}
