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

// Adds `delta` to a score without widening the board, and writes the sum as a key.
static int32_t add_in_dtype(Core *self, uint64_t member, Number delta, uint64_t *sum) {
  fs_board *board = self->handle.board;
  delta = convert_number(delta, self->dtype == FLOAT64 ? FLOAT64 : INT64);
  if (delta.relation != EQUAL) return FUSIONSET_ERR_LIMIT;
  if (delta.dtype == INT64) return fs_board_add(board, member, fs_key_to_i64(delta.key), sum);
  double total = 0;
  int32_t status = fs_board_add_f64(board, member, fs_key_to_f64(delta.key), &total);
  fs_key_from_f64(total, sum);
  return status;
}

PyObject *core_add_to_score(Core *self, PyObject *const *args, Py_ssize_t nargs) {
  uint64_t member, sum = 0;
  Number delta;
  int32_t status = FUSIONSET_ERR_LIMIT;
  int dtype;
  if (!check_arg_count(nargs, 2) || !parse_number(args[1], false, &delta)) return NULL;
  if (!parse_member(args[0], &member)) return NULL;
  LOCK(self);
  if (handle_len(self->handle) > 0) status = add_in_dtype(self, member, delta, &sum);
  if (status == FUSIONSET_ERR_LIMIT) {
    // A dtype that holds `delta` holds a sum that is negative or a fraction.
    Number widest = delta;
    status = coerce_to_key(self, &widest);
    if (status >= 0) status = add_in_dtype(self, member, delta, &sum);
  }
  Number unsigned_delta = convert_number(delta, UINT64);
  bool is_zero = unsigned_delta.key == 0 && unsigned_delta.relation == EQUAL;
  self->keys_version += status == 1 || (status == 0 && !is_zero);
  dtype = self->dtype;
  UNLOCK();
  if (status == ERR_UNREPRESENTABLE) return raise_unrepresentable(args[1], dtype, self->widens);
  if (status == FUSIONSET_ERR_ARGUMENT) return PyErr_Format(PyExc_ValueError, "the sum is NaN");
  if (status == FUSIONSET_ERR_LIMIT) {
    return PyErr_Format(PyExc_OverflowError, "adding %R overflows a score of %s", args[1],
                        dtype_name(dtype));
  }
  return status < 0 ? raise_status(status) : key_to_object(sum, dtype);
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
