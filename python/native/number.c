// Between Python's values and exceptions, and the library's keys and statuses.

#include <string.h>

#include "core.h"

static const char *const NAMES[] = {[UINT64] = "uint64", [INT64] = "int64", [FLOAT64] = "float64"};

const char *dtype_name(int dtype) { return NAMES[dtype]; }

// For "O&". None is 0.
int to_dtype(PyObject *name, void *out) {
  int dtype = PyUnicode_Check(name) ? FLOAT64 : 0;
  while (dtype > 0 && PyUnicode_CompareWithASCIIString(name, NAMES[dtype]) != 0) dtype--;
  *(int *)out = dtype;
  if (dtype > 0 || name == Py_None) return true;
  PyErr_Format(PyExc_ValueError, "%R is not a dtype", name);
  return false;
}

// For "O&". A count that is too large becomes one that no set has room for.
int to_count(PyObject *value, void *count) {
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

PyObject *none_unless(int32_t status) {
  return status < 0 ? raise_status(status) : Py_NewRef(Py_None);
}

#define HELPERS "fusionset._numbers"

// The interpreter keeps that module for us, since nothing can be imported while it shuts down.
bool import_helpers(void) {
  PyObject *module = PyImport_ImportModule(HELPERS);
  PyObject *kept = PyInterpreterState_GetDict(PyInterpreterState_Get());
  bool is_kept = module && kept && PyDict_SetItemString(kept, HELPERS, module) == 0;
  Py_XDECREF(module);
  return is_kept;
}

// Calls a function of _numbers.py, which deals with all that is unusual. Uses up `arguments`.
static PyObject *call_helper(const char *name, PyObject *arguments) {
  if (!arguments) return NULL;
  PyObject *kept = PyInterpreterState_GetDict(PyInterpreterState_Get());
  PyObject *module = PyMapping_GetItemString(kept, HELPERS);
  PyObject *helper = module ? PyObject_GetAttrString(module, name) : NULL;
  PyObject *result = helper ? PyObject_CallObject(helper, arguments) : NULL;
  Py_XDECREF(helper);
  Py_XDECREF(module);
  Py_DECREF(arguments);
  return result;
}

static PyObject *raise_from(const char *helper, PyObject *arguments) {
  PyObject *error = call_helper(helper, arguments);
  if (error) PyErr_SetObject((PyObject *)Py_TYPE(error), error);
  Py_XDECREF(error);
  return NULL;
}

// Passes on a NULL `value`.
PyObject *raise_unfit(PyObject *value, int dtype, bool widens) {
  return raise_from("refusal", Py_BuildValue("(Osi)", value, NAMES[dtype], widens));
}

PyObject *raise_no_member(PyObject *value) {
  return raise_from("member_refusal", Py_BuildValue("(O)", value));
}

static Number of_double(double real) {
  Number number = {0, FLOAT64, AT};
  if (!fs_key_from_f64(real, &number.key)) number.side = NOWHERE;
  return number;
}

// From a value's own bits, as in an array.
Number of_word(uint64_t word, int dtype) {
  double real;
  memcpy(&real, &word, sizeof real);
  if (dtype == FLOAT64) return of_double(real);
  return (Number){dtype == INT64 ? fs_key_from_i64((int64_t)word) : word, dtype, AT};
}

// Undoes of_word.
uint64_t to_word(uint64_t key, int dtype) {
  if (dtype != FLOAT64) return dtype == INT64 ? (uint64_t)fs_key_to_i64(key) : key;
  double real = fs_key_to_f64(key);
  memcpy(&key, &real, sizeof key);
  return key;
}

PyObject *to_value(uint64_t key, int dtype) {
  switch (dtype) {
    case FLOAT64: return PyFloat_FromDouble(fs_key_to_f64(key));
    case INT64: return PyLong_FromLongLong(fs_key_to_i64(key));
    default: return PyLong_FromUnsignedLongLong(key);
  }
}

// Converts a float that is not NaN, or an int of up to 64 bits. Sets no exception.
static bool is_plain(PyObject *value, Number *number) {
  if (!PyLong_CheckExact(value) && !PyLong_Check(value)) {
    if (!PyFloat_Check(value)) return false;
    *number = of_double(PyFloat_AsDouble(value));
    return number->side == AT;
  }
  int overflow;
  long long small = PyLong_AsLongLongAndOverflow(value, &overflow);
  if (overflow <= 0) {
    *number = of_word((uint64_t)small, small < 0 ? INT64 : UINT64);
    return overflow == 0;
  }
  // CPython converts to a long several times faster than to a long long.
  *number = of_word(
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
  bool is_one = view.ndim == 0 && strcmp(view.format, "f") == 0;
  PyBuffer_Release(&view);
  return is_one;
}

// Converts such as NumPy's integers and float32, but not its arrays, which may be masked.
static bool is_scalar(PyObject *value, Number *number) {
  if (PySequence_Check(value)) return false;
  PyObject *plain = PyIndex_Check(value) ? PyNumber_Index(value)
                    : is_float32(value)  ? PyNumber_Float(value)
                                         : NULL;
  bool converted = plain && is_plain(plain, number);
  if (!plain && PyErr_ExceptionMatches(PyExc_TypeError)) PyErr_Clear();
  Py_XDECREF(plain);
  return converted;
}

bool to_number(PyObject *value, bool lenient, Number *number) {
  if (is_plain(value, number) || is_scalar(value, number)) return true;
  if (PyErr_Occurred()) return false;
  PyObject *floor, *found = call_helper(lenient ? "find" : "locate", Py_BuildValue("(O)", value));
  int is_exact;
  *number = (Number){0, UINT64, NOWHERE};
  if (found && found != Py_None && PyArg_ParseTuple(found, "Op", &floor, &is_exact)) {
    if (is_plain(floor, number) && !is_exact) number->side = ABOVE;
  }
  Py_XDECREF(found);
  return !PyErr_Occurred();
}

#define SIDE_OF(value, near, side) ((value) < (near) ? BELOW : (value) > (near) ? ABOVE : (side))

static Number real_as_integer(double real, Side side, int dtype) {
  if (real < (dtype == INT64 ? -0x1p63 : 0)) return (Number){0, dtype, BELOW};
  if (real >= (dtype == INT64 ? 0x1p63 : 0x1p64)) return (Number){UINT64_MAX, dtype, ABOVE};
  uint64_t word = dtype == INT64 ? (uint64_t)(int64_t)real : (uint64_t)real;
  double whole = dtype == INT64 ? (double)(int64_t)word : (double)word;
  return (Number){of_word(word, dtype).key, dtype, SIDE_OF(real, whole, side)};
}

// The same number among the keys of another dtype. It lies AT or ABOVE its own key.
Number as_dtype(Number number, int dtype) {
  if (number.dtype == dtype || number.side == NOWHERE) return number;
  if (number.dtype == FLOAT64) {
    return real_as_integer(fs_key_to_f64(number.key), number.side, dtype);
  }
  uint64_t word = to_word(number.key, number.dtype);
  if (dtype == FLOAT64) {
    double real = number.dtype == INT64 ? (double)(int64_t)word : (double)word;
    Number back = real_as_integer(real, AT, number.dtype);
    Side side = back.side == ABOVE ? BELOW : SIDE_OF(number.key, back.key, number.side);
    return (Number){of_double(real).key, dtype, side};
  }
  if (word <= INT64_MAX) return (Number){of_word(word, dtype).key, dtype, number.side};
  return dtype == INT64 ? (Number){UINT64_MAX, dtype, ABOVE} : (Number){0, dtype, BELOW};
}
