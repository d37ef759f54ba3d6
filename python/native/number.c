// Converts between Python numbers and the library's keys, and turns statuses into exceptions.
//
// Common numbers are converted here. The others, such as a Decimal, a Fraction or an int of more
// than 64 bits, are passed to _numbers.py, which also builds the errors for numbers that cannot be
// stored.

#include <string.h>

#include "core.h"

static const char *const DTYPE_NAMES[] = {
    [UINT64] = "uint64", [INT64] = "int64", [FLOAT64] = "float64"};

const char *dtype_name(int dtype) { return DTYPE_NAMES[dtype]; }

// An "O&" converter from the name of a dtype to an int. None gives 0.
int parse_dtype(PyObject *name, void *out) {
  int dtype = PyUnicode_Check(name) ? FLOAT64 : 0;
  while (dtype > 0 && PyUnicode_CompareWithASCIIString(name, DTYPE_NAMES[dtype]) != 0) dtype--;
  *(int *)out = dtype;
  if (dtype > 0 || name == Py_None) return true;
  PyErr_Format(PyExc_ValueError, "%R is not a dtype", name);
  return false;
}

// An "O&" converter from a non-negative integer to a uint64_t. A count above INT64_MAX becomes
// UINT64_MAX, which is more than any container holds.
int parse_count(PyObject *value, void *count) {
  int overflow;
  long long n = PyLong_AsLongLongAndOverflow(value, &overflow);
  *(uint64_t *)count = overflow > 0 ? UINT64_MAX : (uint64_t)n;
  if (n >= 0 || overflow > 0) return true;
  if (!PyErr_Occurred()) PyErr_Format(PyExc_ValueError, "a count cannot be negative: %R", value);
  return false;
}

PyObject *raise_status(int32_t status) {
  if (status == FUSIONSET_ERR_MEMORY) return PyErr_NoMemory();
  PyObject *type = status == FUSIONSET_ERR_LIMIT ? PyExc_OverflowError : PyExc_ValueError;
  PyErr_SetString(type, fs_strerror(status));
  return NULL;
}

// Returns None for a successful status, and raises for a negative one.
PyObject *none_or_raise(int32_t status) {
  return status < 0 ? raise_status(status) : Py_NewRef(Py_None);
}

#define NUMBERS_MODULE "fusionset._numbers"

// Imports _numbers.py once, and keeps it in the interpreter's dict. A container may be used while
// the interpreter shuts down, when nothing can be imported.
bool import_numbers_module(void) {
  PyObject *module = PyImport_ImportModule(NUMBERS_MODULE);
  PyObject *interpreter_dict = PyInterpreterState_GetDict(PyInterpreterState_Get());
  bool ok = module && interpreter_dict &&
            PyDict_SetItemString(interpreter_dict, NUMBERS_MODULE, module) == 0;
  Py_XDECREF(module);
  return ok;
}

// Calls a function of _numbers.py. It steals the reference to `arguments`, and fails if that is
// NULL.
static PyObject *call_python(const char *name, PyObject *arguments) {
  if (!arguments) return NULL;
  PyObject *interpreter_dict = PyInterpreterState_GetDict(PyInterpreterState_Get());
  PyObject *module = PyMapping_GetItemString(interpreter_dict, NUMBERS_MODULE);
  PyObject *function = module ? PyObject_GetAttrString(module, name) : NULL;
  PyObject *result = function ? PyObject_CallObject(function, arguments) : NULL;
  Py_XDECREF(function);
  Py_XDECREF(module);
  Py_DECREF(arguments);
  return result;
}

// Raises the exception that a function of _numbers.py returns.
static PyObject *raise_from_python(const char *function, PyObject *arguments) {
  PyObject *error = call_python(function, arguments);
  if (error) PyErr_SetObject((PyObject *)Py_TYPE(error), error);
  Py_XDECREF(error);
  return NULL;
}

// Raises the error for a number that the dtype cannot hold. If `value` is NULL, the exception that
// is already set is kept.
PyObject *raise_unrepresentable(PyObject *value, int dtype, bool widens) {
  return raise_from_python("unrepresentable_error",
                           Py_BuildValue("(Osi)", value, DTYPE_NAMES[dtype], widens));
}

PyObject *raise_invalid_member(PyObject *value) {
  return raise_from_python("invalid_member_error", Py_BuildValue("(O)", value));
}

static Number number_from_double(double real) {
  Number number = {0, FLOAT64, EQUAL};
  if (!fs_key_from_f64(real, &number.key)) number.relation = UNORDERED;
  return number;
}

// Converts the bits of a uint64_t, int64_t or double, as an array stores them, to a Number.
Number number_from_bits(uint64_t bits, int dtype) {
  double real;
  memcpy(&real, &bits, sizeof real);
  if (dtype == FLOAT64) return number_from_double(real);
  return (Number){dtype == INT64 ? fs_key_from_i64((int64_t)bits) : bits, dtype, EQUAL};
}

// Decodes a key to the bits of the uint64_t, int64_t or double that it stands for.
uint64_t key_to_bits(uint64_t key, int dtype) {
  if (dtype != FLOAT64) return dtype == INT64 ? (uint64_t)fs_key_to_i64(key) : key;
  double real = fs_key_to_f64(key);
  memcpy(&key, &real, sizeof key);
  return key;
}

// Converts an int from -2^63 to 2^64 - 1, or a float other than NaN. For anything else it returns
// false without setting an exception.
static bool try_parse_builtin(PyObject *value, Number *number) {
  if (!PyLong_CheckExact(value) && !PyLong_Check(value)) {
    if (!PyFloat_Check(value)) return false;
    *number = number_from_double(PyFloat_AsDouble(value));
    return number->relation == EQUAL;
  }
  int overflow;
  long long as_signed = PyLong_AsLongLongAndOverflow(value, &overflow);
  if (overflow <= 0) {
    *number = number_from_bits((uint64_t)as_signed, as_signed < 0 ? INT64 : UINT64);
    return overflow == 0;
  }
  // CPython converts to a long several times faster than to a long long.
  *number = number_from_bits(
      sizeof(long) == 8 ? PyLong_AsUnsignedLong(value) : PyLong_AsUnsignedLongLong(value), UINT64);
  if (number->key != UINT64_MAX || !PyErr_Occurred()) return true;
  PyErr_Clear();
  return false;
}

static bool is_float32(PyObject *value) {
  Py_buffer view;
  if (!PyObject_CheckBuffer(value) || PyObject_GetBuffer(value, &view, PyBUF_FULL_RO) < 0) {
    return false;
  }
  bool matches = view.ndim == 0 && strcmp(view.format, "f") == 0;
  PyBuffer_Release(&view);
  return matches;
}

// Converts an object with __index__, such as a NumPy integer, or a NumPy float32. It skips arrays,
// even of zero dimensions, because they may be masked. A false result comes with an exception only
// if the object raised one other than TypeError.
static bool try_parse_scalar(PyObject *value, Number *number) {
  if (PySequence_Check(value)) return false;
  PyObject *builtin = PyIndex_Check(value) ? PyNumber_Index(value)
                      : is_float32(value)  ? PyNumber_Float(value)
                                           : NULL;
  bool converted = builtin && try_parse_builtin(builtin, number);
  if (!builtin && PyErr_ExceptionMatches(PyExc_TypeError)) PyErr_Clear();
  Py_XDECREF(builtin);
  return converted;
}

// Converts any real number to a Number, in whichever dtype suits it. NaN and values that are not
// numbers raise, unless `lenient`, which makes them UNORDERED. An unhashable value raises either
// way. This may run Python code.
bool parse_number(PyObject *value, bool lenient, Number *number) {
  if (try_parse_builtin(value, number) || try_parse_scalar(value, number)) return true;
  if (PyErr_Occurred()) return false;
  PyObject *floor;
  PyObject *found =
      call_python(lenient ? "try_round_down" : "round_down", Py_BuildValue("(O)", value));
  int is_exact;
  *number = (Number){0, UINT64, UNORDERED};
  if (found && found != Py_None && PyArg_ParseTuple(found, "Op", &floor, &is_exact)) {
    if (try_parse_builtin(floor, number) && !is_exact) number->relation = ABOVE;
  }
  Py_XDECREF(found);
  return !PyErr_Occurred();
}

#define RELATION_OF(a, b, if_equal) ((a) < (b) ? BELOW : (a) > (b) ? ABOVE : (if_equal))

// Converts a double to uint64 or int64. `relation` says how the original number compares with
// `real`.
static Number double_to_integer_dtype(double real, Relation relation, int dtype) {
  if (real < (dtype == INT64 ? -0x1p63 : 0)) return (Number){0, dtype, BELOW};
  if (real >= (dtype == INT64 ? 0x1p63 : 0x1p64)) return (Number){UINT64_MAX, dtype, ABOVE};
  uint64_t bits = dtype == INT64 ? (uint64_t)(int64_t)real : (uint64_t)real;
  double truncated = dtype == INT64 ? (double)(int64_t)bits : (double)bits;
  return (Number){number_from_bits(bits, dtype).key, dtype, RELATION_OF(real, truncated, relation)};
}

// Expresses the same number in another dtype. The relation of `number` must not be BELOW, which
// parse_number never produces.
Number convert_number(Number number, int dtype) {
  if (number.dtype == dtype || number.relation == UNORDERED) return number;
  if (number.dtype == FLOAT64) {
    return double_to_integer_dtype(fs_key_to_f64(number.key), number.relation, dtype);
  }
  uint64_t bits = key_to_bits(number.key, number.dtype);
  if (dtype == FLOAT64) {
    double real = number.dtype == INT64 ? (double)(int64_t)bits : (double)bits;
    Number round_trip = double_to_integer_dtype(real, EQUAL, number.dtype);
    Relation relation = round_trip.relation == ABOVE
                            ? BELOW
                            : RELATION_OF(number.key, round_trip.key, number.relation);
    return (Number){number_from_double(real).key, dtype, relation};
  }
  if (bits <= INT64_MAX) return (Number){number_from_bits(bits, dtype).key, dtype, number.relation};
  return dtype == INT64 ? (Number){UINT64_MAX, dtype, ABOVE} : (Number){0, dtype, BELOW};
}
