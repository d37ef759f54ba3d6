// Sample quantiles, by the methods of numpy.quantile.
//
// The arithmetic is in NumPy's order, so that a position on the edge of two keys falls alike.

#include <math.h>

#include "core.h"

// From the number of keys and the quantile to a rank, which may lie between two keys.
typedef double Position(double n, double q);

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
  Position *position;
  bool picks;  // Whether it gives one of the keys, exactly, rather than a float.
} Method;

#define PICKING(name) {#name, name, true}
#define INTERPOLATING(name) {#name, name, false}

static const Method METHODS[] = {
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

static const Method *method_named(PyObject *name) {
  for (const Method *method = METHODS; PyUnicode_Check(name) && method->name; method++) {
    if (PyUnicode_CompareWithASCIIString(name, method->name) == 0) return method;
  }
  return NULL;
}

static double to_double(uint64_t key, int dtype) {
  if (dtype == FLOAT64) return fs_key_to_f64(key);
  return dtype == INT64 ? (double)fs_key_to_i64(key) : (double)key;
}

static double between(uint64_t lo, uint64_t hi, double share, int dtype) {
  double low = to_double(lo, dtype), high = to_double(hi, dtype);
  if (lo == hi) return low;
  double gap = dtype == FLOAT64 ? high - low : (double)(hi - lo);
  if (isinf(gap)) return low * (1 - share) + high * share;
  return share < 0.5 ? low + gap * share : high - gap * (1 - share);
}

// Replaces the key of a quantile with that of its answer. False if it has none.
static bool answer(const Core *self, const Method *method, uint64_t *key) {
  const fs_set *set = self->store.set;
  double q = fs_key_to_f64(*key);
  uint64_t n = fs_len(set), lo, hi;
  if (n == 0 || !(q >= 0 && q <= 1)) return false;
  double position = method->position((double)n, q);
  bool is_inside = position > 0 && position < (double)(n - 1);
  uint64_t rank = is_inside ? (uint64_t)position : position <= 0 ? 0 : n - 1;
  double share = is_inside ? position - (double)rank : 0;
  fs_select(set, rank, &lo);
  if (share == 0 || !fs_select(set, rank + 1, &hi)) hi = lo;
  *key = lo;
  // Between the two infinities lies NaN, which has no key of its own.
  if (!method->picks && !fs_key_from_f64(between(lo, hi, share, self->dtype), key)) *key = 0;
  return true;
}

FAST_METHOD_OF(quantile) {
  if (!has_arguments(n, 2)) return NULL;
  const Method *method = method_named(args[1]);
  bool is_one = PyFloat_Check(args[0]), is_answered = method != NULL;
  uint64_t one = 0;
  Batch batch = {0};
  if (is_one) {
    fs_key_from_f64(PyFloat_AsDouble(args[0]), &one);
  } else if (!batch_of_values(&batch, args[0], false)) {
    batch_free(&batch);
    return NULL;
  }
  int dtype;
  LOCK(self);
  dtype = method && method->picks ? self->dtype : FLOAT64;
  if (is_one) is_answered = is_answered && answer(self, method, &one);
  for (size_t i = 0; is_answered && i < batch.n; i++) {
    is_answered = answer(self, method, batch.keys + i);
  }
  UNLOCK();
  if (is_one) return is_answered ? to_value(one, dtype) : Py_NewRef(Py_None);
  PyObject *answers = is_answered ? batch_answers(&batch, dtype) : Py_NewRef(Py_None);
  batch_free(&batch);
  return answers;
}
