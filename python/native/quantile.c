// Sample quantiles, by the 13 methods of numpy.quantile.
//
// The floating-point operations are in the same order as NumPy's, so that rounding picks the same
// key when a position is very close to a whole rank.

#include <math.h>

#include "methods.h"

// Returns the position of the quantile `q` among `n` keys: a rank, which may be fractional.
typedef double PositionFunction(double n, double q);

// The position for the methods that NumPy defines by two constants, alpha and beta.
static double continuous(double n, double q, double alpha, double beta) {
  return n * q + (alpha + q * (1 - alpha - beta)) - 1;
}

static double linear(double n, double q) { return (n - 1) * q; }
static double lower(double n, double q) { return floor(linear(n, q)); }
static double higher(double n, double q) { return ceil(linear(n, q)); }
static double nearest(double n, double q) { return nearbyint(linear(n, q)); }
static double midpoint(double n, double q) { return (lower(n, q) + higher(n, q)) / 2; }
static double inverted_cdf(double n, double q) { return ceil(n * q - 1); }
static double interpolated_inverted_cdf(double n, double q) { return continuous(n, q, 0, 1); }
static double hazen(double n, double q) { return continuous(n, q, 0.5, 0.5); }
static double weibull(double n, double q) { return continuous(n, q, 0, 0); }
static double median_unbiased(double n, double q) { return continuous(n, q, 1. / 3, 1. / 3); }
static double normal_unbiased(double n, double q) { return continuous(n, q, 3. / 8, 3. / 8); }

static double averaged_inverted_cdf(double n, double q) {
  double rank = n * q - 1;
  return rank == floor(rank) ? rank + 0.5 : ceil(rank);
}

static double closest_observation(double n, double q) {
  double rank = n * q - 1.5;
  return fabs(fmod(rank, 2)) == 1 ? rank : floor(rank) + 1;
}

typedef struct {
  const char *name;
  PositionFunction *position;
  bool returns_key;  // True if the result is one of the keys, and false if it is a float.
} QuantileMethod;

#define PICKING(name) {#name, name, true}
#define INTERPOLATING(name) {#name, name, false}

static const QuantileMethod METHODS[] = {
    INTERPOLATING(linear),
    PICKING(lower),
    PICKING(higher),
    PICKING(nearest),
    PICKING(inverted_cdf),
    PICKING(closest_observation),
    INTERPOLATING(midpoint),
    INTERPOLATING(averaged_inverted_cdf),
    INTERPOLATING(interpolated_inverted_cdf),
    INTERPOLATING(hazen),
    INTERPOLATING(weibull),
    INTERPOLATING(median_unbiased),
    INTERPOLATING(normal_unbiased),
    {0},
};

static const QuantileMethod *find_method(PyObject *name) {
  for (const QuantileMethod *method = METHODS; PyUnicode_Check(name) && method->name; method++) {
    if (PyUnicode_CompareWithASCIIString(name, method->name) == 0) return method;
  }
  return NULL;
}

static double key_to_double(uint64_t key, int dtype) {
  if (dtype == FLOAT64) return fs_key_to_f64(key);
  return dtype == INT64 ? (double)fs_key_to_i64(key) : (double)key;
}

// Returns the number that lies `fraction` of the way from the key `lo` to the key `hi`.
static double interpolate(uint64_t lo, uint64_t hi, double fraction, int dtype) {
  double low = key_to_double(lo, dtype), high = key_to_double(hi, dtype);
  if (lo == hi) return low;
  double gap = dtype == FLOAT64 ? high - low : (double)(hi - lo);
  if (isinf(gap)) return low * (1 - fraction) + high * fraction;
  return fraction < 0.5 ? low + gap * fraction : high - gap * (1 - fraction);
}

// Takes q in `*key`, encoded as a float64 key, and replaces it with the quantile, also as a key.
// Returns false, with no exception, if the set is empty or q is not from 0 to 1.
static bool compute_quantile(const Core *self, const QuantileMethod *method, uint64_t *key) {
  const fs_set *set = self->handle.set;
  double q = fs_key_to_f64(*key);
  uint64_t n = fs_len(set), lo = 0, hi;
  if (n == 0 || !(q >= 0 && q <= 1)) return false;
  double position = method->position((double)n, q);
  bool is_inside = position > 0 && position < (double)(n - 1);
  uint64_t rank = is_inside ? (uint64_t)position : position <= 0 ? 0 : n - 1;
  double fraction = is_inside ? position - (double)rank : 0;
  fs_select(set, rank, &lo);
  if (fraction == 0 || !fs_select(set, rank + 1, &hi)) hi = lo;
  *key = lo;
  // Interpolating between -inf and inf gives NaN, which cannot be encoded. The key 0 decodes to it.
  if (!method->returns_key && !fs_key_from_f64(interpolate(lo, hi, fraction, self->dtype), key)) {
    *key = 0;
  }
  return true;
}

PyObject *core_quantile(Core *self, PyObject *const *args, Py_ssize_t nargs) {
  if (!check_arg_count(nargs, 2)) return NULL;
  const QuantileMethod *method = find_method(args[1]);
  bool is_scalar = PyFloat_Check(args[0]), ok = method != NULL;
  uint64_t scalar = 0;
  Batch batch = {0};
  if (is_scalar) {
    fs_key_from_f64(PyFloat_AsDouble(args[0]), &scalar);
  } else if (!batch_from_values(&batch, args[0], false)) {
    batch_free(&batch);
    return NULL;
  }
  int dtype;
  LOCK(self);
  dtype = method && method->returns_key ? self->dtype : FLOAT64;
  if (is_scalar) ok = ok && compute_quantile(self, method, &scalar);
  PyThreadState *thread = release_gil(self, batch.n);
  for (size_t i = 0; ok && i < batch.n; i++) {
    ok = compute_quantile(self, method, batch.keys + i);
  }
  restore_gil(thread);
  UNLOCK();
  if (is_scalar) return ok ? key_to_object(scalar, dtype) : Py_NewRef(Py_None);
  PyObject *results = ok ? batch_to_typed_buffer(&batch, dtype) : Py_NewRef(Py_None);
  batch_free(&batch);
  return results;
}
