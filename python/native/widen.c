// Making numbers keys of a core. One that widens moves to the first dtype after its own that holds
// both them and all its keys, and an empty one starts afresh.

#include "core.h"

// A bit for each dtype that holds the number.
static unsigned holders(Number number) {
  unsigned bits = 0;
  for (int dtype = UINT64; dtype <= FLOAT64; dtype++) {
    bits |= (unsigned)(as_dtype(number, dtype).side == AT) << dtype;
  }
  return bits;
}

static bool holds_key_at(const Core *self, uint64_t rank, int dtype) {
  uint64_t key, extra;
  store_read(self->store, rank, 1, &key, &extra);
  return as_dtype((Number){key, self->dtype, AT}, dtype).side == AT;
}

// Copies the entries to a new store, with keys of `dtype`.
static int32_t recode(const Core *self, int dtype, Store *store) {
  // The ends are the likeliest not to fit, and make a refusal quick.
  uint64_t last = store_len(self->store) - 1;
  if (!holds_key_at(self, 0, dtype) || !holds_key_at(self, last, dtype)) return UNFIT;
  Batch batch = {0};
  int32_t status = batch_of_core(&batch, self);
  if (status >= 0 && batch_convert(&batch, dtype) < batch.n) status = UNFIT;
  if (status >= 0) status = store_create(self, store);
  if (status >= 0) status = store_insert(self, *store, &batch);
  batch_free(&batch);
  return status;
}

static int32_t change_dtype(Core *self, int dtype) {
  if (dtype == self->dtype) return FUSIONSET_OK;
  if (store_len(self->store) > 0) {
    Store store = {0};
    int32_t status = recode(self, dtype, &store);
    store_free(status < 0 ? store : self->store);
    if (status < 0) return status;
    self->store = store;
    self->version++;
  }
  self->dtype = dtype;
  store_label(self->store, dtype);
  return FUSIONSET_OK;
}

// Takes one of the dtypes in `allowed`. An empty core that is given `floats` keeps them as such.
static int32_t choose(Core *self, unsigned allowed, bool floats) {
  int dtype = self->dtype;
  if (store_len(self->store) == 0) dtype = floats && (allowed >> FLOAT64 & 1) ? FLOAT64 : UINT64;
  int32_t status = UNFIT;
  for (; dtype <= FLOAT64 && status == UNFIT; dtype++) {
    if (allowed >> dtype & 1) status = change_dtype(self, dtype);
  }
  return status;
}

int32_t admit(Core *self, Number *number) {
  if (number->dtype == self->dtype && number->side == AT) return FUSIONSET_OK;
  int32_t status = FUSIONSET_OK;
  if (self->widens) status = choose(self, holders(*number), number->dtype == FLOAT64);
  *number = as_dtype(*number, self->dtype);
  return status >= 0 && number->side != AT ? UNFIT : status;
}

// After UNFIT, `culprit` is the index of a number that the dtype does not hold.
int32_t admit_all(Core *self, Batch *batch, size_t *culprit) {
  if (self->widens && batch->n > 0) {
    unsigned allowed = ~0u;
    bool floats = false;
    for (size_t i = 0; i < batch->n; i++) {
      unsigned bits = holders(batch_get(batch, i));
      *culprit = i;
      if (bits == 0) return UNFIT;
      allowed &= bits;
      floats |= batch_get(batch, i).dtype == FLOAT64;
    }
    int32_t status = choose(self, allowed, floats);
    if (status < 0 && status != UNFIT) return status;
  }
  for (size_t i = 0; i < batch->n; i++) {
    if (batch->tags[i] == self->dtype) continue;
    Number number = as_dtype(batch_get(batch, i), self->dtype);
    *culprit = i;
    if (number.side != AT) return UNFIT;
    batch_set(batch, i, number);
  }
  return FUSIONSET_OK;
}
