// Adds the keys of a uint64 set to an int64 set, or the reverse, 64 keys at a time.
//
// The two dtypes' keys for the same number differ only in the top bit. The library has no call that
// shifts a set's keys, but it reads and writes Roaring bitmaps by words. The 64-bit Roaring format
// is a count of buckets, followed by each bucket: the high 32 bits of its keys, and a 32-bit bitmap
// of their low bits. So flipping one bit in each bucket converts all its keys.

#include <string.h>

#include "core.h"

// The sizes of the count of buckets and of a bucket's high bits, both of which are little-endian.
enum { COUNT_SIZE = 8, HIGH_SIZE = 4 };
// Density is judged from windows of consecutive ranks, spread evenly over the set. Roaring stores
// keys as words only if they are less than MAX_GAP apart on average.
enum { WINDOWS = 16, WINDOW_SIZE = 64, MAX_GAP = 16 };

static bool is_integer_set(const Core *core) {
  return core->dtype != FLOAT64 && !(core->flags & FUSIONSET_MULTI);
}

// Whether at least three quarters of the windows are dense. Sparse keys convert faster one by one.
static bool is_dense(const fs_set *set) {
  if (fs_len(set) <= WINDOW_SIZE) return false;
  uint64_t stride = (fs_len(set) - WINDOW_SIZE) / WINDOWS, first = 0, last = 0;
  int dense = 0;
  for (uint64_t i = 0; i < WINDOWS; i++) {
    fs_select(set, i * stride, &first);
    fs_select(set, i * stride + WINDOW_SIZE, &last);
    dense += last - first < WINDOW_SIZE * MAX_GAP;
  }
  return 4 * dense >= 3 * WINDOWS;
}

// Whether the cores are plain sets of different integer dtypes, and `other` is dense.
bool can_add_as_bitmap(const Core *self, const Core *other) {
  return self->dtype != other->dtype && is_integer_set(self) && is_integer_set(other) &&
         is_dense(other->handle.set);
}

// Finds the smallest number in a set of one integer dtype that the other one cannot hold. Returns
// false if there is none.
bool find_unconvertible(const Core *core, Number *number) {
  const uint64_t top_bit = UINT64_C(1) << 63;
  *number = (Number){0, core->dtype, EQUAL};
  return core->dtype == UINT64 ? fs_succ(core->handle.set, top_bit, &number->key)
                               : fs_min(core->handle.set, &number->key) && number->key < top_bit;
}

// Converts a bitmap of the keys of one integer dtype to those of `dtype`, the other one, and drops
// the buckets whose numbers `dtype` cannot hold. It updates `size`.
static int32_t convert_buckets(uint8_t *bitmap, size_t *size, int dtype) {
  uint8_t *end = bitmap + *size, *out = bitmap + COUNT_SIZE;
  uint64_t count = 0;
  size_t length;
  for (uint8_t *bucket = out; bucket < end; bucket += HIGH_SIZE + length) {
    uint8_t *low_bits = bucket + HIGH_SIZE;
    int32_t status = fs_roaring_length(low_bits, (size_t)(end - low_bits), 32, &length);
    if (status < 0) return status;
    // The numbers that both dtypes hold have the top bit set in int64, and clear in uint64.
    bool has_top_bit = (bucket[HIGH_SIZE - 1] ^= 0x80) >> 7;
    if (has_top_bit != (dtype == INT64)) continue;
    memmove(out, bucket, HIGH_SIZE + length);
    out += HIGH_SIZE + length;
    count++;
  }
  for (int i = 0; i < COUNT_SIZE; i++) bitmap[i] = (uint8_t)(count >> 8 * i);
  *size = (size_t)(out - bitmap);
  return FUSIONSET_OK;
}

// Adds those numbers of `other` that `self` can hold. Call it inside LOCK_BOTH.
int32_t add_as_bitmap(Core *self, const Core *other) {
  fs_set *converted = NULL;
  size_t size;
  int32_t status = fs_roaring_size(other->handle.set, 64, &size);
  if (status < 0) return status;
  uint8_t *bitmap = PyMem_Malloc(size);
  if (!bitmap) return FUSIONSET_ERR_MEMORY;
  status = fs_to_roaring(other->handle.set, 64, bitmap, size);
  if (status >= 0) status = convert_buckets(bitmap, &size, self->dtype);
  if (status >= 0) status = fs_from_roaring(bitmap, size, 64, UINT64_MAX, NULL, &converted);
  PyMem_Free(bitmap);
  if (status >= 0) status = fs_union_with(self->handle.set, converted);
  fs_free(converted);
  return status;
}
