/*
 * fusionset: an ordered set of 64-bit integers with rank, select and predecessor search.
 * SPDX-License-Identifier: MIT OR Apache-2.0
 *
 * Generated from src/ffi by `make header`. Do not edit.
 *
 * Keys      Any uint64_t is a key, 0 and UINT64_MAX included. Ranks start at 0. A range `lo, hi`
 *           includes both ends, and is empty when lo > hi.
 *
 * Time      A call on one key or rank takes O(log n) time in the worst case.
 *
 * Statuses  A function that can fail returns int32_t: 0 or more for success, or a negative
 *           FUSIONSET_ERR_*. A failed call leaves the keys as they were, unless its description
 *           says otherwise. Removal never fails for lack of memory.
 *
 * Outputs   Outputs come last. A single output is written only on success, and may be NULL if it
 *           is not wanted, unless it is a new handle.
 *
 * NULL      A NULL handle reads as empty in a function that cannot fail, and is
 *           FUSIONSET_ERR_ARGUMENT in the others. So is a NULL array with n > 0.
 *
 * Threads   A call on a const pointer writes nothing at all, so any number of threads may read one
 *           set at once. A writer needs the set to itself. Different sets share nothing.
 *
 * Stack     No call uses more than 24 KB of stack, besides what your allocator uses.
 *
 * Maps      All that is said of sets here holds for maps and boards too.
 *
 * Bugs      No input makes the library panic. If it finds a fault of its own, it prints a message
 *           and aborts: it never unwinds into the caller, and never makes up an answer.
 */

#ifndef FUSIONSET_H
#define FUSIONSET_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// Success.
#define FUSIONSET_OK 0

// A NULL pointer, an unknown flag or key type, a buffer that is too small, a set paired with a
// multiset, a wrong `bits`, or a key too large for it.
#define FUSIONSET_ERR_ARGUMENT -1

// An allocation failed.
#define FUSIONSET_ERR_MEMORY -2

// The call is not defined for this kind of set.
#define FUSIONSET_ERR_UNSUPPORTED -3

// The bytes are not what the call reads: a saved set, map or board, or a Roaring bitmap.
#define FUSIONSET_ERR_FORMAT -4

// The bytes are of the right kind, but cut short or damaged.
#define FUSIONSET_ERR_CORRUPT -5

// The bytes were saved in a newer version of the format.
#define FUSIONSET_ERR_VERSION -6

// A file could not be read or written. `errno` holds the cause.
#define FUSIONSET_ERR_IO -7

// Too many keys: the length would pass 2^63 - 1, a range to insert has over 2^36 values, or a
// Roaring bitmap has more than `max_keys`.
#define FUSIONSET_ERR_LIMIT -8

// Flag: keep duplicates. Lengths, ranks, slices and ranges then count every copy.
#define FUSIONSET_MULTI 1

// Flag: search with the paper's dynamic fusion nodes. They give the same answers as the default
// vector nodes, more slowly and in more memory.
#define FUSIONSET_FUSION 2

// Key type: nothing is said of how the keys are meant, as in a new set.
#define FUSIONSET_KEYS_UNLABELLED 0

// Key type: unsigned integers.
#define FUSIONSET_KEYS_U64 1

// Key type: signed integers, through `fs_key_from_i64`.
#define FUSIONSET_KEYS_I64 2

// Key type: doubles, through `fs_key_from_f64`.
#define FUSIONSET_KEYS_F64 3

// The major version of this header. `fs_version` gives the version of the library.
#define FUSIONSET_VERSION_MAJOR 0

// The minor version of this header.
#define FUSIONSET_VERSION_MINOR 1

// The patch version of this header.
#define FUSIONSET_VERSION_PATCH 0

// A leaderboard: each member has one score, and ranks ascend by score and then by member. The best
// is at the end.
typedef struct fs_board fs_board;

// An ordered map from 64-bit keys to 64-bit values.
typedef struct fs_map fs_map;

// An ordered set, or multiset, of 64-bit keys.
typedef struct fs_set fs_set;

// The y-fast trie of the paper's section 6: predecessor search in O(log key_bits) expected time,
// without rank or select. An `fs_set` is smaller, and nearly always faster.
typedef struct fs_trie fs_trie;

// Where a set, map or board gets its memory: every byte that it holds, and all its scratch space.
//
// The functions are called on the thread that calls the library, and must not throw or call the
// library on the same set. Threads that copy, combine or save one set may call them at once.
typedef struct fs_allocator {
  // Returns `size` bytes aligned to `align`, or NULL when out of memory. `size` is never 0, and
  // need not be a multiple of `align`, which is a power of two no greater than 64.
  void *(*alloc)(void *ctx, size_t size, size_t align);
  // Frees a block. `size` and `align` are those that it was allocated with.
  void (*dealloc)(void *ctx, void *ptr, size_t size, size_t align);
  // Passed to both functions.
  void *ctx;
} fs_allocator;

// A key of a map, and its value.
typedef struct fs_entry {
  uint64_t key;
  uint64_t value;
} fs_entry;

// A member of a board, and its score.
typedef struct fs_standing {
  uint64_t member;
  uint64_t score;
} fs_standing;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// Makes an empty set with the default flags and allocator. Returns NULL when out of memory.
struct fs_set *fs_new(void);

// Makes an empty set. `flags` is 0, or any of `FUSIONSET_MULTI` and `FUSIONSET_FUSION` joined
// with `|`. `allocator` is copied, and may be NULL for the default.
int32_t fs_create(uint32_t flags, const struct fs_allocator *allocator, struct fs_set **out);

// Makes a copy with the same flags, label and allocator, in O(n) time.
int32_t fs_clone(const struct fs_set *set, struct fs_set **out);

// Removes every key. The set then holds as much memory as a new one.
void fs_clear(struct fs_set *set);

// Frees a set. NULL is allowed.
void fs_free(struct fs_set *set);

// Adds `key`. Returns 1 if it was added, 0 if it was already there, or an error. A multiset adds
// a copy and returns 1.
int32_t fs_insert(struct fs_set *set, uint64_t key);

// Removes one copy of `key`. Returns 1 if there was one, and 0 if not.
int32_t fs_remove(struct fs_set *set, uint64_t key);

// Adds every value from `lo` to `hi`, and writes how many were new to `added`. A multiset is
// `FUSIONSET_ERR_UNSUPPORTED`, and more than 2^36 values `FUSIONSET_ERR_LIMIT`. The default nodes
// take 64 values at a time, in little over a bit each; fusion nodes need 16 bytes or more for
// each.
//
// Unless the range is far smaller than the set, the call holds the old keys and the new for a
// moment. If it fails with `FUSIONSET_ERR_MEMORY`, the set has its old keys and perhaps some new.
int32_t fs_insert_range(struct fs_set *set, uint64_t lo, uint64_t hi, uint64_t *added);

// Removes the keys from `lo` to `hi`, and writes how many to `removed`. It drops whole subtrees,
// so its cost follows the nodes that it frees rather than the keys.
int32_t fs_remove_range(struct fs_set *set, uint64_t lo, uint64_t hi, uint64_t *removed);

// The number of keys, in constant time.
uint64_t fs_len(const struct fs_set *set);

// Whether `key` is in the set.
bool fs_contains(const struct fs_set *set, uint64_t key);

// The number of copies of `key`: 0 or 1, unless the set is a multiset.
uint64_t fs_count(const struct fs_set *set, uint64_t key);

// How many keys are less than `key`, which need not be in the set.
uint64_t fs_rank(const struct fs_set *set, uint64_t key);

// Finds the key at position `rank` in ascending order. False if `rank` is not below the length.
bool fs_select(const struct fs_set *set, uint64_t rank, uint64_t *out);

// Finds the largest key less than `key`. False if there is none.
bool fs_pred(const struct fs_set *set, uint64_t key, uint64_t *out);

// Finds the largest key less than or equal to `key`. False if there is none.
bool fs_floor(const struct fs_set *set, uint64_t key, uint64_t *out);

// Finds the smallest key greater than OR EQUAL TO `key`, as in the paper. False if there is none.
bool fs_succ(const struct fs_set *set, uint64_t key, uint64_t *out);

// Finds the smallest key greater than `key`. False if there is none.
bool fs_higher(const struct fs_set *set, uint64_t key, uint64_t *out);

// Finds the least key. False if the set is empty.
bool fs_min(const struct fs_set *set, uint64_t *out);

// Finds the greatest key. False if the set is empty.
bool fs_max(const struct fs_set *set, uint64_t *out);

// How many keys lie from `lo` to `hi`.
uint64_t fs_count_range(const struct fs_set *set, uint64_t lo, uint64_t hi);

// Copies up to `n` keys to `out` in ascending order, starting at `first_rank`, and returns how
// many. The rest of `out` is not touched, and if `out` is NULL nothing is copied.
//
// This is the way to scan a set. There is no iterator that a change could invalidate.
size_t fs_slice(const struct fs_set *set, uint64_t first_rank, size_t n, uint64_t *out);

// Finds the smallest value from `key` up that is NOT in the set. Returns 1, or 0 if there is none.
// A multiset is `FUSIONSET_ERR_UNSUPPORTED`.
int32_t fs_next_absent(const struct fs_set *set, uint64_t key, uint64_t *out);

// Finds the value at position `rank` among those that are NOT in the set. Returns 1, or 0 if too
// few are absent. A multiset is `FUSIONSET_ERR_UNSUPPORTED`.
int32_t fs_select_absent(const struct fs_set *set, uint64_t rank, uint64_t *out);

// Adds `copies` of `key` to a multiset, in the same time for any number. 0 copies adds no key. A
// plain set is `FUSIONSET_ERR_UNSUPPORTED`.
//
// Take a key's copies as its weight: `fs_rank` is the weight below a key, and `fs_select`
// finds a key by cumulative weight.
int32_t fs_insert_copies(struct fs_set *set, uint64_t key, uint64_t copies);

// Removes `copies` of `key` from a multiset, or all if it has fewer, and writes how many to
// `removed`. A plain set is `FUSIONSET_ERR_UNSUPPORTED`.
int32_t fs_remove_copies(struct fs_set *set, uint64_t key, uint64_t copies, uint64_t *removed);

// The number of different keys, in constant time.
uint64_t fs_distinct(const struct fs_set *set);

// Copies up to `n` different keys to `keys` in ascending order, starting at the KEY `from` or the
// next above it, and returns how many. Their numbers of copies go to `counts`, which may be NULL.
// The rest of both arrays is not touched, and if `keys` is NULL nothing is copied.
size_t fs_slice_counts(const struct fs_set *set,
                       uint64_t from,
                       size_t n,
                       uint64_t *keys,
                       uint64_t *counts);

// Inserts `n` keys, in any order and with any repeats, and writes how many were added to `added`.
// A batch that is large beside the set is built from the bottom up, fastest if it is sorted.
//
// If it fails with `FUSIONSET_ERR_MEMORY` or `FUSIONSET_ERR_LIMIT`, the set has all its old keys
// and some of the new, and `added` still says how many.
int32_t fs_insert_many(struct fs_set *set, const uint64_t *keys, size_t n, uint64_t *added);

// Removes one copy of each of `n` keys, and writes how many were there to `removed`.
int32_t fs_remove_many(struct fs_set *set, const uint64_t *keys, size_t n, uint64_t *removed);

// Sets `found[i]` to whether `keys[i]` is in the set.
//
// This and the four calls below send many queries down the tree together, so that their cache
// misses overlap. Their `out` may be the input array itself. Where a query has no answer, `out[i]`
// is 0 and `found[i]` is false. Beside `out`, `found` may be NULL.
int32_t fs_contains_many(const struct fs_set *set, const uint64_t *keys, size_t n, bool *found);

// `fs_rank` for each key.
int32_t fs_rank_many(const struct fs_set *set, const uint64_t *keys, size_t n, uint64_t *out);

// `fs_select` for each rank.
int32_t fs_select_many(const struct fs_set *set,
                       const uint64_t *ranks,
                       size_t n,
                       uint64_t *out,
                       bool *found);

// `fs_pred` for each key.
int32_t fs_pred_many(const struct fs_set *set,
                     const uint64_t *keys,
                     size_t n,
                     uint64_t *out,
                     bool *found);

// `fs_succ` for each key.
int32_t fs_succ_many(const struct fs_set *set,
                     const uint64_t *keys,
                     size_t n,
                     uint64_t *out,
                     bool *found);

// Repacks the keys into full nodes, in O(n) time, holding both copies for a moment. Memory follows
// the keys down without this; it saves the last quarter or so.
int32_t fs_shrink(struct fs_set *set);

// Makes a set of the keys in `a` or `b`; a multiset gets the greater number of copies.
//
// This and the three calls below take two sets or two multisets, and linear time. Close keys of a
// plain set move 64 at a time. The result has the flags, the label and the allocator of `a`.
int32_t fs_union(const struct fs_set *a, const struct fs_set *b, struct fs_set **out);

// Makes a set of the keys in both `a` and `b`; a multiset gets the lesser number of copies. If
// one is far smaller, the time follows that one.
int32_t fs_intersection(const struct fs_set *a, const struct fs_set *b, struct fs_set **out);

// Makes a set of the keys in `a` but not in `b`; a multiset gets the copies that are left over.
// If `a` is far smaller, the time follows `a`.
int32_t fs_difference(const struct fs_set *a, const struct fs_set *b, struct fs_set **out);

// Makes a set of the keys in exactly one of `a` and `b`; a multiset gets the copies that one has
// more than the other.
int32_t fs_symmetric_difference(const struct fs_set *a,
                                const struct fs_set *b,
                                struct fs_set **out);

// Gives `a` the keys that `fs_union` would give a new set.
//
// This and the three calls below take two sets or two multisets, which may be the same one. If `b`
// is far smaller, the time depends on its size and on the memory freed, not on the size of `a`.
//
// With a larger `b`, this call holds the old keys of `a` and the new for a moment. If it fails
// with `FUSIONSET_ERR_MEMORY`, each key has either its old number of copies or its new one.
int32_t fs_union_with(struct fs_set *a, const struct fs_set *b);

// `fs_intersection` in place. It builds the result beside the old keys, and without memory for
// that removes the others one by one. So it never runs out.
int32_t fs_intersect_with(struct fs_set *a, const struct fs_set *b);

// `fs_difference` in place. It never allocates.
int32_t fs_subtract(struct fs_set *a, const struct fs_set *b);

// `fs_symmetric_difference` in place, with the memory and the errors of `fs_union_with`.
int32_t fs_symmetric_difference_with(struct fs_set *a, const struct fs_set *b);

// Whether `b` has every key of `a`, with as many copies at least. It stops at the first that is
// missing. Here and in the two calls below, a set may be paired with a multiset.
bool fs_is_subset(const struct fs_set *a, const struct fs_set *b);

// Whether `a` and `b` have no key in common. It stops at the first that they have.
bool fs_is_disjoint(const struct fs_set *a, const struct fs_set *b);

// Whether `a` and `b` hold the same keys the same number of times, whatever their flags and
// labels.
bool fs_equal(const struct fs_set *a, const struct fs_set *b);

// Makes an empty map. `flags` is 0 or `FUSIONSET_FUSION`. `allocator` is copied, and may be NULL
// for the default.
int32_t fs_map_create(uint32_t flags, const struct fs_allocator *allocator, struct fs_map **out);

// As `fs_clone`.
int32_t fs_map_clone(const struct fs_map *map, struct fs_map **out);

// As `fs_clear`.
void fs_map_clear(struct fs_map *map);

// Frees a map. NULL is allowed.
void fs_map_free(struct fs_map *map);

// Gives `key` the `value`. Returns 1 if the key was added. Returns 0 if it was there, and writes
// the value that it had to `old`; that needs no memory.
int32_t fs_map_put(struct fs_map *map, uint64_t key, uint64_t value, uint64_t *old);

// Removes `key`. Returns 1 if it was there, and writes its value to `old`. Returns 0 if not.
int32_t fs_map_remove(struct fs_map *map, uint64_t key, uint64_t *old);

// Finds the value of `key`. False if it has none.
bool fs_map_get(const struct fs_map *map, uint64_t key, uint64_t *value);

// How many keys are less than `key`, which need not be in the map.
uint64_t fs_map_rank(const struct fs_map *map, uint64_t key);

// Finds the entry at position `rank` in the order of the keys. False if there are too few.
bool fs_map_select(const struct fs_map *map, uint64_t rank, struct fs_entry *out);

// Finds the entry with the largest key less than `key`. False if there is none.
bool fs_map_pred(const struct fs_map *map, uint64_t key, struct fs_entry *out);

// Finds the entry with the largest key less than or equal to `key`. False if there is none.
bool fs_map_floor(const struct fs_map *map, uint64_t key, struct fs_entry *out);

// Finds the entry with the smallest key greater than OR EQUAL TO `key`. False if there is none.
bool fs_map_succ(const struct fs_map *map, uint64_t key, struct fs_entry *out);

// Finds the entry with the smallest key greater than `key`. False if there is none.
bool fs_map_higher(const struct fs_map *map, uint64_t key, struct fs_entry *out);

// As `fs_slice`, for entries.
size_t fs_map_slice(const struct fs_map *map, uint64_t first_rank, size_t n, struct fs_entry *out);

// Gives each of `n` keys, in any order, the value beside it, and writes how many were new to
// `added`. Of a key's several values the last wins. Ascending keys into an empty map are the
// fastest.
//
// If it fails with `FUSIONSET_ERR_MEMORY`, the pairs up to some point have been put and the others
// have not, and `added` still says how many were new.
int32_t fs_map_put_many(struct fs_map *map,
                        const uint64_t *keys,
                        const uint64_t *values,
                        size_t n,
                        uint64_t *added);

// `fs_map_get` for each key, so that their cache misses overlap. `values` may be `keys` itself.
// Where a key has no value, `values[i]` is 0 and `found[i]` is false. `found` may be NULL.
int32_t fs_map_get_many(const struct fs_map *map,
                        const uint64_t *keys,
                        size_t n,
                        uint64_t *values,
                        bool *found);

// The number of keys, in constant time.
uint64_t fs_map_len(const struct fs_map *map);

// How many keys lie from `lo` to `hi`.
uint64_t fs_map_count_range(const struct fs_map *map, uint64_t lo, uint64_t hi);

// As `fs_remove_range`.
int32_t fs_map_remove_range(struct fs_map *map, uint64_t lo, uint64_t hi, uint64_t *removed);

// As `fs_memory_usage`.
size_t fs_map_memory_usage(const struct fs_map *map);

// As `fs_check`.
bool fs_map_check(const struct fs_map *map);

// Makes an empty board. `allocator` is copied, and may be NULL for the default.
//
// A score is a key: a signed or floating-point one goes through `fs_key_from_i64` or
// `fs_key_from_f64`. No call is slower for the number of members that are tied.
int32_t fs_board_create(const struct fs_allocator *allocator, struct fs_board **out);

// As `fs_clone`.
int32_t fs_board_clone(const struct fs_board *board, struct fs_board **out);

// As `fs_clear`.
void fs_board_clear(struct fs_board *board);

// Frees a board. NULL is allowed.
void fs_board_free(struct fs_board *board);

// Gives `member` the `score`. Returns 1 if the member was added. Returns 0 if it was there, and
// writes the score that it had to `old`. Either may need memory.
int32_t fs_board_put(struct fs_board *board, uint64_t member, uint64_t score, uint64_t *old);

// Removes `member`. Returns 1 if it was there, and writes its score to `old`. Returns 0 if not.
int32_t fs_board_remove(struct fs_board *board, uint64_t member, uint64_t *old);

// Finds the score of `member`. False if it is not on the board.
bool fs_board_score(const struct fs_board *board, uint64_t member, uint64_t *score);

// Finds how many members come before `member`: those with a lower score, and lesser ones with its
// own. So THE BEST HAS THE HIGHEST RANK. False if it is not on the board.
bool fs_board_rank(const struct fs_board *board, uint64_t member, uint64_t *rank);

// How many members have a score less than `score`.
uint64_t fs_board_below(const struct fs_board *board, uint64_t score);

// Finds the member at position `rank`, counting from the lowest score. False if there are too few.
bool fs_board_select(const struct fs_board *board, uint64_t rank, struct fs_standing *out);

// As `fs_slice`, for members and their scores.
size_t fs_board_slice(const struct fs_board *board,
                      uint64_t first_rank,
                      size_t n,
                      struct fs_standing *out);

// The number of members, in constant time.
uint64_t fs_board_len(const struct fs_board *board);

// How many members have a SCORE from `lo` to `hi`.
uint64_t fs_board_count_range(const struct fs_board *board, uint64_t lo, uint64_t hi);

// Removes the members with a SCORE from `lo` to `hi`, in O(log n) time each, and writes how many
// to `removed`.
int32_t fs_board_remove_range(struct fs_board *board, uint64_t lo, uint64_t hi, uint64_t *removed);

// As `fs_memory_usage`.
size_t fs_board_memory_usage(const struct fs_board *board);

// As `fs_check`, in O(n log n) time.
bool fs_board_check(const struct fs_board *board);

// The key of a signed integer. Keys are in the order of their integers.
uint64_t fs_key_from_i64(int64_t value);

// Undoes `fs_key_from_i64`.
int64_t fs_key_to_i64(uint64_t key);

// Finds the key of a double. Keys are in the order of their numbers, and -0.0 has that of 0.0.
// False for NaN, which has none.
bool fs_key_from_f64(double value, uint64_t *out);

// Undoes `fs_key_from_f64`. The keys beyond those of the infinities give NaN.
double fs_key_to_f64(uint64_t key);

// Says how the keys are meant, with a `FUSIONSET_KEYS_*`, so that whoever loads the set need not
// guess. It changes no answer, and is not checked against the keys. The label survives clearing,
// shrinking, cloning and saving, and the result of algebra has that of `a`.
int32_t fs_label_keys(struct fs_set *set, uint32_t key_type);

// What `fs_label_keys` set. Check it after loading a file that may be of another type.
uint32_t fs_key_type(const struct fs_set *set);

// As `fs_label_keys`. The label is of the keys, not of the values.
int32_t fs_map_label_keys(struct fs_map *map, uint32_t key_type);

// As `fs_key_type`.
uint32_t fs_map_key_type(const struct fs_map *map);

// As `fs_label_keys`. The label is of the scores, not of the members.
int32_t fs_board_label_keys(struct fs_board *board, uint32_t key_type);

// As `fs_key_type`.
uint32_t fs_board_key_type(const struct fs_board *board);

// Exactly how many bytes `fs_serialize` writes, in O(n) time. It is at most `fs_memory_usage`.
size_t fs_serialized_size(const struct fs_set *set);

// Writes the set to `buffer`. The same keys, flags and label give the same bytes on every machine,
// and every later release loads them. If `capacity` is less than `fs_serialized_size`, the result
// is `FUSIONSET_ERR_ARGUMENT`, and the buffer's first `capacity` bytes may hold anything.
int32_t fs_serialize(const struct fs_set *set, uint8_t *buffer, size_t capacity);

// Makes a set, with the saved flags and label, from exactly the `size` bytes that `fs_serialize`
// wrote. They need no alignment, and no trust: anything else is `FUSIONSET_ERR_FORMAT`, as a saved
// map or board is, or `_CORRUPT` or `_VERSION`. Time and memory stay in proportion to `size`.
// `allocator` may be NULL.
int32_t fs_deserialize(const uint8_t *buffer,
                       size_t size,
                       const struct fs_allocator *allocator,
                       struct fs_set **out);

// As `fs_serialized_size`.
size_t fs_map_serialized_size(const struct fs_map *map);

// As `fs_serialize`.
int32_t fs_map_serialize(const struct fs_map *map, uint8_t *buffer, size_t capacity);

// As `fs_deserialize`. A saved set or board is `FUSIONSET_ERR_FORMAT`.
int32_t fs_map_deserialize(const uint8_t *buffer,
                           size_t size,
                           const struct fs_allocator *allocator,
                           struct fs_map **out);

// As `fs_serialized_size`.
size_t fs_board_serialized_size(const struct fs_board *board);

// As `fs_serialize`.
int32_t fs_board_serialize(const struct fs_board *board, uint8_t *buffer, size_t capacity);

// As `fs_deserialize`. A saved set or map is `FUSIONSET_ERR_FORMAT`. It sorts the members by
// score, which takes O(n log n) time and for a moment 16 more bytes each.
int32_t fs_board_deserialize(const uint8_t *buffer,
                             size_t size,
                             const struct fs_allocator *allocator,
                             struct fs_board **out);

// Saves the set to a file. It writes a temporary file in the same directory, syncs it and renames
// it, so a crash or a full disk leaves the old file whole. A killed process may leave a
// `.fusionset-*.tmp` behind. On Windows, `path` is UTF-8.
//
// It is the directory that must be writable: a read-only file is replaced, and stays read-only
// (Windows refuses). A symbolic link is followed; other hard links keep the old content. A device,
// a pipe and an open stream such as /dev/stdout are `FUSIONSET_ERR_IO` with EINVAL.
//
// The old file's owner, group and permissions carry over, and on Linux its ACL and extended
// attributes. If the caller may not set the group, the permissions narrow so that nobody gains
// access. On Windows, the access list carries over.
//
// If syncing the directory fails, the result is `FUSIONSET_ERR_IO` although the new file is in
// place: a crash might bring the old one back.
int32_t fs_save(const struct fs_set *set, const char *path);

// `fs_deserialize` on the content of a file.
int32_t fs_load(const char *path, const struct fs_allocator *allocator, struct fs_set **out);

// As `fs_save`.
int32_t fs_map_save(const struct fs_map *map, const char *path);

// `fs_map_deserialize` on the content of a file.
int32_t fs_map_load(const char *path, const struct fs_allocator *allocator, struct fs_map **out);

// As `fs_save`.
int32_t fs_board_save(const struct fs_board *board, const char *path);

// `fs_board_deserialize` on the content of a file.
int32_t fs_board_load(const char *path,
                      const struct fs_allocator *allocator,
                      struct fs_board **out);

// Makes a set with the default flags from exactly the `size` bytes of one Roaring bitmap, in the
// portable format of the RoaringFormatSpec repository. `bits` is 32 or 64: the bytes do not say
// which. They need no alignment, and no trust: foreign ones are `FUSIONSET_ERR_FORMAT`, and cut or
// inconsistent ones `FUSIONSET_ERR_CORRUPT`. `allocator` may be NULL.
//
// A few bytes can stand for billions of keys. So more than `max_keys` is `FUSIONSET_ERR_LIMIT`,
// which is found before anything is allocated.
int32_t fs_from_roaring(const uint8_t *buffer,
                        size_t size,
                        uint32_t bits,
                        uint64_t max_keys,
                        const struct fs_allocator *allocator,
                        struct fs_set **out);

// Finds exactly how many bytes `fs_to_roaring` writes, in O(n) time. It refuses the same sets.
int32_t fs_roaring_size(const struct fs_set *set, uint32_t bits, size_t *size);

// Writes the keys to `buffer` as a Roaring bitmap, each container of the smallest kind. The flags
// and the label are not kept. It never allocates.
//
// A multiset is `FUSIONSET_ERR_UNSUPPORTED`. A key of 2^32 or more when `bits` is 32 is
// `FUSIONSET_ERR_ARGUMENT`. So is a `capacity` less than `fs_roaring_size`, and the buffer's first
// `capacity` bytes may then hold anything.
int32_t fs_to_roaring(const struct fs_set *set, uint32_t bits, uint8_t *buffer, size_t capacity);

// Makes an empty trie for keys of `key_bits` bits, from 1 to 64.
int32_t fs_trie_create(uint32_t key_bits, struct fs_trie **out);

// Frees a trie. NULL is allowed.
void fs_trie_free(struct fs_trie *trie);

// Adds `key`. Returns 1 if it was added, 0 if it was already there, or an error. A key with more
// than `key_bits` bits is `FUSIONSET_ERR_ARGUMENT`; the other calls take any value.
int32_t fs_trie_insert(struct fs_trie *trie, uint64_t key);

// Removes `key`. Returns 1 if it was there, and 0 if not.
int32_t fs_trie_remove(struct fs_trie *trie, uint64_t key);

// The number of keys.
uint64_t fs_trie_len(const struct fs_trie *trie);

// Whether `key` is in the trie.
bool fs_trie_contains(const struct fs_trie *trie, uint64_t key);

// Finds the largest key less than `key`. False if there is none.
bool fs_trie_pred(const struct fs_trie *trie, uint64_t key, uint64_t *out);

// Finds the smallest key greater than or equal to `key`. False if there is none.
bool fs_trie_succ(const struct fs_trie *trie, uint64_t key, uint64_t *out);

// The flags that the set was made with.
uint32_t fs_flags(const struct fs_set *set);

// Every byte that the set holds from its allocator, spare room included, in constant time.
size_t fs_memory_usage(const struct fs_set *set);

// Whether every internal invariant holds, in O(n) time. False means a bug in the library, or
// memory damaged from outside it.
bool fs_check(const struct fs_set *set);

// A description of a status, in English. Never NULL, and never to be freed.
const char *fs_strerror(int32_t status);

// The version of the library, such as "0.1.0".
const char *fs_version(void);

// The instruction set in use: "avx512", "avx2", "neon" or "portable". It is the widest that the
// CPU has. The environment variable FUSIONSET_ISA, read once, can name a narrower one.
const char *fs_isa(void);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* FUSIONSET_H */
