// Making numbers keys of a core. One that widens moves to the first dtype after its own that holds
// both them and all its keys, and an empty one starts afresh.

#include "core.h"

// A bit for each dtype that holds the number.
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

// Copies the entries to a new store, with keys of `dtype`.
static int32_t copy_as_dtype(const Core *self, int dtype, Handle *handle) {
  // The ends are the likeliest not to fit, and make a refusal quick.
  uint64_t last = handle_len(self->handle) - 1;
  if (!is_exact_at_rank(self, 0, dtype) || !is_exact_at_rank(self, last, dtype))
    return ERR_UNREPRESENTABLE;
  Batch batch = {0};
  int32_t status = batch_from_core(&batch, self);
  if (status >= 0 && batch_convert(&batch, dtype) < batch.n) status = ERR_UNREPRESENTABLE;
  if (status >= 0) status = handle_create_like(self, handle);
  if (status >= 0) status = handle_insert_batch(self, *handle, &batch);
  batch_free(&batch);
  return status;
}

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

// Takes one of the dtypes in `allowed`. An empty core that is given `floats` keeps them as such.
static int32_t widen(Core *self, unsigned allowed, bool has_floats) {
  int dtype = self->dtype;
  if (handle_len(self->handle) == 0)
    dtype = has_floats && (allowed >> FLOAT64 & 1) ? FLOAT64 : UINT64;
  int32_t status = ERR_UNREPRESENTABLE;
  for (; dtype <= FLOAT64 && status == ERR_UNREPRESENTABLE; dtype++) {
    if (allowed >> dtype & 1) status = change_dtype(self, dtype);
  }
  return status;
}

int32_t coerce_to_key(Core *self, Number *number) {
  if (number->dtype == self->dtype && number->relation == EQUAL) return FUSIONSET_OK;
  int32_t status = FUSIONSET_OK;
  if (self->widens) status = widen(self, exact_dtypes(*number), number->dtype == FLOAT64);
  *number = convert_number(*number, self->dtype);
  return status >= 0 && number->relation != EQUAL ? ERR_UNREPRESENTABLE : status;
}

// After UNFIT, `culprit` is the index of a number that the dtype does not hold.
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
