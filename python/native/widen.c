// Converts numbers to keys for insertion into a core, widening the core if need be.
//
// The cores of SortedList, SortedDict and Leaderboard can widen, unless they were given a dtype.
// When a new number does not fit, such a core moves to the next dtype, in the order uint64, int64,
// float64, that holds both the new number and every existing key exactly. After float64 it tries
// the earlier ones, since the keys that made it widen may have been removed. Every function here
// must be called inside LOCK.

#include "core.h"

// Returns a mask with the bit `1 << dtype` set for each dtype that holds the number exactly.
static unsigned exact_dtypes(Number number) {
  unsigned mask = 0;
  for (int dtype = UINT64; dtype <= FLOAT64; dtype++) {
    mask |= (unsigned)(convert_number(number, dtype).relation == EQUAL) << dtype;
  }
  return mask;
}

static bool is_exact_at_rank(const Core *self, uint64_t rank, int dtype) {
  uint64_t key, payload;
  handle_read(self->handle, rank, 1, &key, &payload);
  return convert_number((Number){key, self->dtype, EQUAL}, dtype).relation == EQUAL;
}

// Copies the entries of a non-empty core to a new container whose keys are of `dtype`. It takes no
// references to a map's values, since the caller keeps only one of the two containers.
static int32_t copy_as_dtype(const Core *self, int dtype, Handle *handle) {
  // The smallest and largest keys are the likeliest not to fit, so test them before copying.
  uint64_t last = handle_len(self->handle) - 1;
  if (!is_exact_at_rank(self, 0, dtype) || !is_exact_at_rank(self, last, dtype)) {
    return ERR_UNREPRESENTABLE;
  }
  Batch batch = {0};
  int32_t status = batch_from_core(&batch, self);
  if (status >= 0 && batch_convert(&batch, dtype) < batch.n) status = ERR_UNREPRESENTABLE;
  if (status >= 0) status = handle_create_like(self, handle);
  if (status >= 0) status = handle_insert_batch(self, *handle, &batch);
  batch_free(&batch);
  return status;
}

// Converts the core to `dtype`, in linear time. On failure the core is unchanged.
static int32_t change_dtype(Core *self, int dtype) {
  if (dtype == self->dtype) return FUSIONSET_OK;
  if (handle_len(self->handle) > 0) {
    Handle handle = {0};
    int32_t status = copy_as_dtype(self, dtype, &handle);
    handle_free(status < 0 ? handle : self->handle);
    if (status < 0) return status;
    self->handle = handle;
    self->keys_version++;
  }
  self->dtype = dtype;
  handle_set_label(self->handle, dtype);
  return FUSIONSET_OK;
}

// Moves the core to the first dtype in the mask `allowed` that holds all its keys, starting from
// its current one. An empty core starts from uint64, or from float64 if the new numbers include a
// float.
static int32_t widen(Core *self, unsigned allowed, bool has_floats) {
  int first = self->dtype;
  if (handle_len(self->handle) == 0) {
    first = has_floats && (allowed >> FLOAT64 & 1) ? FLOAT64 : UINT64;
  }
  int32_t status = ERR_UNREPRESENTABLE;
  int dtype = first;
  do {
    if (allowed >> dtype & 1) status = change_dtype(self, dtype);
    dtype = dtype == FLOAT64 ? UINT64 : dtype + 1;
  } while (status == ERR_UNREPRESENTABLE && dtype != first);
  return status;
}

// Converts `number` to an exact key of the core's dtype, widening the core if it may. Returns
// ERR_UNREPRESENTABLE if that is not possible.
int32_t coerce_to_key(Core *self, Number *number) {
  if (number->dtype == self->dtype && number->relation == EQUAL) return FUSIONSET_OK;
  int32_t status = FUSIONSET_OK;
  if (self->widens) status = widen(self, exact_dtypes(*number), number->dtype == FLOAT64);
  *number = convert_number(*number, self->dtype);
  return status >= 0 && number->relation != EQUAL ? ERR_UNREPRESENTABLE : status;
}

// Converts every number of the batch to an exact key of the core's dtype, widening the core if it
// may. After ERR_UNREPRESENTABLE the core is unchanged, and `bad_index` is the index of a number
// that its dtype cannot hold.
int32_t coerce_to_keys(Core *self, Batch *batch, size_t *bad_index) {
  if (self->widens && batch->n > 0) {
    unsigned allowed = ~0u;
    bool has_floats = false;
    for (size_t i = 0; i < batch->n; i++) {
      unsigned mask = exact_dtypes(batch_get(batch, i));
      *bad_index = i;
      if (mask == 0) return ERR_UNREPRESENTABLE;
      allowed &= mask;
      has_floats |= batch_get(batch, i).dtype == FLOAT64;
    }
    int32_t status = widen(self, allowed, has_floats);
    if (status < 0 && status != ERR_UNREPRESENTABLE) return status;
  }
  for (size_t i = 0; i < batch->n; i++) {
    if (batch->tags[i] == self->dtype) continue;
    Number number = convert_number(batch_get(batch, i), self->dtype);
    *bad_index = i;
    if (number.relation != EQUAL) return ERR_UNREPRESENTABLE;
    batch_set(batch, i, number);
  }
  return FUSIONSET_OK;
}
