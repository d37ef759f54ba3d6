/*
 * fusionset: ordered sets, maps and leaderboards of 64-bit integers, with rank and select.
 * SPDX-License-Identifier: MIT OR Apache-2.0
 *
 * Generated from src/ffi by `make header`. Do not edit.
 *
 * TERMS
 *
 * Container  A set (fs_set), a map (fs_map), a board (fs_board) or a trie (fs_trie). A handle is a
 *            pointer to one.
 *
 * Key        Any uint64_t, 0 and UINT64_MAX included. Signed integers and doubles are converted to
 *            keys with fs_key_from_i64 and fs_key_from_f64, which preserve their order.
 *
 * Rank       The rank of a key is the number of keys less than it, so ranks start at 0.
 *
 * Select     The reverse of rank: it finds the key at a given position in ascending order.
 *
 * Multiset   A set created with FUSIONSET_MULTI, which can hold a key more than once. Each
 *            occurrence is a copy. A key is stored once with its number of copies, but every copy
 *            counts towards lengths and ranks. A set that is not a multiset is a plain set.
 *
 * Board      A leaderboard. Each member, a uint64_t of your choice, has one score, and the members
 *            are ranked from the lowest score to the highest.
 *
 * Label      A FUSIONSET_KEYS_* constant, stored and saved with a set, map or board, that records
 *            whether its keys (or scores) stand for unsigned integers, signed integers or doubles.
 *
 * Cursor     A position in a set, map or board (fs_cursor), which steps through the keys in either
 *            direction. No change to the container invalidates it.
 *
 * Snapshot   A read-only handle to a set, map or board as it was at one moment, taken in constant
 *            time by fs_snapshot. It lives until fs_release.
 *
 * View       A read-only handle to a set or map that answers from the bytes of a frozen file, made
 *            by fs_view or fs_open. It too lives until fs_release.
 *
 * Nodes      A set, map or board is stored in B-trees, with the keys in the leaves. Vector nodes,
 *            the default, are searched with SIMD comparisons. Fusion nodes (FUSIONSET_FUSION) are
 *            those of the fusion node paper: Patrascu and Thorup, "Dynamic Integer Sets with
 *            Optimal Rank, Select, and Predecessor Search". They give the same answers, but are
 *            slower and use more memory. FUSIONSET_WORST_CASE is a third choice: those nodes, in
 *            that paper's own tree.
 *
 * CONVENTIONS
 *
 * Ranges     A range `lo, hi` includes both ends, and is empty if lo > hi.
 *
 * Time       A call on one key, rank or range takes O(log n) time in the worst case, unless its
 *            description says otherwise. In a time bound, n is the number of distinct keys or
 *            members in the container (the larger, if there are two), never the parameter `n`.
 *
 *            A threshold marked "currently" describes this release, and may change. It affects
 *            time and memory, never the result. The thresholds for fs_insert_range and for calls
 *            on two sets shift when a set is dense enough to take under 2 bytes per key, because
 *            such a set is measured in 64-bit bitmap words instead of keys.
 *
 * Errors     A function that can fail returns an int32_t status: 0 or more on success, or a
 *            negative FUSIONSET_ERR_* code. (fs_new returns NULL instead.) A failed call leaves the
 *            contents of its containers unchanged, unless its description says otherwise. Removal
 *            can fail for lack of memory only while a snapshot of that container lives. Given a
 *            snapshot or a view to change, a function that returns a status returns
 *            FUSIONSET_ERR_UNSUPPORTED, even if the change would have had no effect. Given a
 *            damaged lazy view, a function may also fail as FUSIONSET_LAZY describes.
 *
 * Outputs    Output parameters come last. A pointer to a single output is written only when the
 *            call succeeds and has a result, unless its description says otherwise. It may be NULL
 *            if the result is not wanted, except where it receives a new handle.
 *
 * NULL       Given a NULL handle, a function that returns a status returns FUSIONSET_ERR_ARGUMENT,
 *            and any other function treats it as an empty container. An array may be NULL if its
 *            length is 0.
 *
 * Threads    A call never changes a container that it takes by const pointer, so any number of
 *            threads may read one container at once. A call that changes a container needs
 *            exclusive access to it, but not to its snapshots: other threads may read and release
 *            those meanwhile, without a lock. Different containers share no state. See fs_isa for a
 *            rule about changing the environment.
 *
 * Stack      No call uses more than 24 KB of stack (28 KB on s390x), apart from what your allocator
 *            uses.
 *
 * Bugs       No input makes the library panic. If it detects a bug of its own, it prints a message
 *            and aborts. It never unwinds into the caller, and never makes up an answer, except
 *            from a damaged file that you opened with FUSIONSET_LAZY.
 */

#ifndef FUSIONSET_H
#define FUSIONSET_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// The call succeeded.
#define FUSIONSET_OK 0

// An argument is invalid: a required pointer is NULL, a flag, condition, branch or key type is
// unknown, two flags or conditions conflict, a sum is NaN, a buffer is too small, a plain set is
// combined with a multiset, or a number of bits is out of range or too small for a key.
#define FUSIONSET_ERR_ARGUMENT -1

// An allocation failed.
#define FUSIONSET_ERR_MEMORY -2

// The function needs a plain set and was given a multiset, or the reverse. Or a board's label does
// not suit the number to be added to a score. Or the function would change a snapshot or a view,
// or take a snapshot of one of those or of a `FUSIONSET_WORST_CASE` set.
#define FUSIONSET_ERR_UNSUPPORTED -3

// The input is not in the format that the function reads (a saved set, map or board, a frozen set
// or map, or a Roaring bitmap).
#define FUSIONSET_ERR_FORMAT -4

// The input is in the expected format, but is truncated, padded or damaged.
#define FUSIONSET_ERR_CORRUPT -5

// The input was saved in a newer version of the format than this library reads.
#define FUSIONSET_ERR_VERSION -6

// A file could not be read or written. `errno` holds the cause.
#define FUSIONSET_ERR_IO -7

// There are too many keys: a length would exceed 2^63 - 1, a range to insert has more than 2^36
// values, or a Roaring bitmap has more than `max_keys` keys. Or a size does not fit its type or
// format. Or the sum of a score and an increment is out of range.
#define FUSIONSET_ERR_LIMIT -8

// Flag: create a multiset, which can hold several copies of a key. Lengths, ranks, slices and
// range counts then include every copy.
#define FUSIONSET_MULTI 1

// Flag: use fusion nodes instead of the default vector nodes. They give the same answers, but are
// slower and use more memory.
#define FUSIONSET_FUSION 2

// Flag: create a plain set in the weight-balanced tree of the fusion node paper, which delivers
// its worst-case bound. An insert, removal, rank, select or search does a constant amount of work
// at each level of the tree, and rebuilds no node. This flag cannot be combined with another, and
// such a set has no snapshots.
//
// It is for studying the paper. The default also takes O(log n) time in the worst case, gives the
// same answers, and is several times as fast and less than half the size.
//
// Calls on many keys or on a range, loading and `fs_shrink` included, handle the keys one at a
// time. So each key costs O(log n) time, whatever their descriptions say.
#define FUSIONSET_WORST_CASE 4

// Flag for `fs_view` and `fs_open`: check only the header and the size of the frozen file, in
// constant time. `fs_check` can check the rest later.
//
// IF THE FILE IS DAMAGED, THE VIEW'S ANSWERS MEAN NOTHING. But no call crashes, reads outside the
// file or overruns an output, and a cursor that keeps moving one way ends within the view's
// length. A call that clones, saves, freezes, exports or combines the view first checks every
// byte, unless the view has passed a check before, so that damage goes no further. If it finds
// any, such a call returns `FUSIONSET_ERR_CORRUPT`, and `fs_serialized_size` returns 0.
// `fs_equal`, `fs_is_subset` and `fs_is_disjoint` check it too, and return false, unless the other
// set is NULL.
#define FUSIONSET_LAZY 256

// Condition for `fs_board_put_if`: do not change the score of a member that is on the board. It is
// Redis's NX, and cannot be combined with another condition.
#define FUSIONSET_IF_NEW 1

// Condition: do not add a new member. It is Redis's XX.
#define FUSIONSET_IF_PRESENT 2

// Condition: change a score only to a greater one. It does not stop a new member from being added.
// It is Redis's GT, and cannot be combined with `FUSIONSET_IF_LESS`.
#define FUSIONSET_IF_GREATER 4

// Condition: change a score only to a lesser one. It does not stop a new member from being added.
// It is Redis's LT.
#define FUSIONSET_IF_LESS 8

// Branch of a trie, for `fs_trie_create_with`: `FUSIONSET_BRANCH_FUSION` while the trie is small,
// and `FUSIONSET_BRANCH_VEB` once that takes fewer steps. Choose this unless you are comparing
// them.
#define FUSIONSET_BRANCH_AUTO 0

// Branch of a trie: a fusion tree, which takes O(log n) time. Do not confuse it with the flag
// `FUSIONSET_FUSION`.
#define FUSIONSET_BRANCH_FUSION 1

// Branch of a trie: the middle term of the paper's bound. It is for study: with 64-bit words it is
// the slowest and largest.
#define FUSIONSET_BRANCH_MIDDLE 2

// Branch of a trie: van Emde Boas's search of the prefixes' lengths, as a y-fast trie.
#define FUSIONSET_BRANCH_VEB 3

// Key type: the container has no label, so what its keys stand for is unknown. A new container
// starts this way.
#define FUSIONSET_KEYS_UNLABELLED 0

// Key type: the keys are unsigned integers.
#define FUSIONSET_KEYS_U64 1

// Key type: the keys stand for signed integers, converted with `fs_key_from_i64`.
#define FUSIONSET_KEYS_I64 2

// Key type: the keys stand for doubles, converted with `fs_key_from_f64`.
#define FUSIONSET_KEYS_F64 3

// The major version of this header. `fs_version` returns the version of the library in use.
#define FUSIONSET_VERSION_MAJOR 0

// The minor version of this header.
#define FUSIONSET_VERSION_MINOR 1

// The patch version of this header.
#define FUSIONSET_VERSION_PATCH 1

// A leaderboard, in which each 64-bit member has one 64-bit score. Members are ranked in ascending
// order of score, and members with equal scores in ascending order of member, so the highest score
// has the LAST rank. Create one with `fs_board_create`, and free it with `fs_board_free`.
typedef struct fs_board fs_board;

// An ordered map from 64-bit keys to 64-bit values. Create one with `fs_map_create`, and free it
// with `fs_map_free`.
typedef struct fs_map fs_map;

// An ordered set or multiset of 64-bit keys. Create one with `fs_new` or `fs_create`, and free it
// with `fs_free`.
typedef struct fs_set fs_set;

// An ordered set of keys of up to `key_bits` bits, stored as in section 6 of the fusion node
// paper. It finds predecessors and successors in O(log key_bits) expected time, but has no rank or
// select. An `fs_set` is smaller, and nearly always faster.
typedef struct fs_trie fs_trie;

// A custom allocator for a set, map or board. All the memory that the container holds, and all the
// temporary memory that its calls need, comes from it. Both functions are required. They and `ctx`
// must stay valid until every container that uses them has been freed, clones, snapshots, views
// and results of set operations included.
//
// The library calls the functions on the thread that called the library. They must not throw, and
// must not call the library on the same container. If several threads clone, combine or save one
// container at once, they may call the functions concurrently. So may a thread that clones,
// combines, saves or releases a snapshot while another changes its container.
typedef struct fs_allocator {
  // Must return `size` bytes aligned to `align`, or NULL if out of memory. `size` is never 0,
  // and need not be a multiple of `align`. `align` is a power of two no greater than 64.
  void *(*alloc)(void *ctx, size_t size, size_t align);
  // Must free the block at `ptr`. `size` and `align` are the values that it was allocated with.
  void (*dealloc)(void *ctx, void *ptr, size_t size, size_t align);
  // The first argument of both functions. The library does not otherwise use it.
  void *ctx;
} fs_allocator;

// One entry of a map: a key and its value.
typedef struct fs_entry {
  uint64_t key;
  uint64_t value;
} fs_entry;

// One entry of a board: a member and its score.
typedef struct fs_standing {
  uint64_t member;
  uint64_t score;
} fs_standing;

// A position in a set, multiset, map or board. Set it up with a seek, such as `fs_seek`, and move
// it with `fs_cursor_next`, `fs_cursor_prev` and `fs_cursor_advance`:
//
// ```c
// fs_cursor cursor;
// for (bool more = fs_seek(set, 0, &cursor); more; more = fs_cursor_next(&cursor))
//   if (cursor.key % 2) fs_remove(set, cursor.key);
// ```
//
// NO CHANGE TO THE CONTAINER INVALIDATES A CURSOR, not even removing its key or clearing
// everything. It remembers its key, and each move starts from that key in the container as it is
// then. But it must not be used after the container is freed. A move counts as a read of the
// container.
//
// A cursor is plain data. It allocates nothing, needs no freeing, and may be copied by assignment.
// It holds copies of the keys near it, so while the container stays the same, most moves need no
// search.
//
// The first three fields are as of the last call that returned true. Writing to them has no
// effect.
typedef struct fs_cursor {
  // The key. A cursor on a multiset visits each distinct key once. On a board, this is the
  // SCORE.
  uint64_t key;
  // In a set or multiset, the key's number of copies. In a map, its value. On a board, the
  // MEMBER.
  uint64_t value;
  // The rank of the key, of its first copy in a multiset, or of the member on a board.
  uint64_t rank;
  // The library's own state. Do not read or write it.
  uint64_t internal[125];
} fs_cursor;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// Creates an empty plain set with vector nodes and the default allocator. Returns the set, which
// the caller must free with `fs_free`, or NULL if an allocation fails.
struct fs_set *fs_new(void);

// Creates an empty set and writes it to `out`. The caller must free the set with `fs_free`. `out`
// must not be NULL.
//
// `flags` is 0 for a plain set with vector nodes, or `FUSIONSET_MULTI`, `FUSIONSET_FUSION` or
// both, combined with `|`, or `FUSIONSET_WORST_CASE` alone. `allocator` may be NULL for the
// default allocator; otherwise the struct is copied.
//
// Returns `FUSIONSET_OK`, or an error:
// - `FUSIONSET_ERR_ARGUMENT` if `flags` has any other value, `allocator` has a NULL function, or
//   `out` is NULL.
// - `FUSIONSET_ERR_MEMORY` if an allocation fails.
int32_t fs_create(uint32_t flags, const struct fs_allocator *allocator, struct fs_set **out);

// Creates a copy of the set, with the same flags, label and allocator, in O(n) time, and writes it
// to `out`. The caller must free the copy with `fs_free`. `out` must not be NULL.
//
// Returns `FUSIONSET_OK`, `FUSIONSET_ERR_MEMORY` if an allocation fails, or
// `FUSIONSET_ERR_ARGUMENT` if `set` or `out` is NULL.
int32_t fs_clone(const struct fs_set *set, struct fs_set **out);

// Removes all the keys and frees their memory, so that the set holds only as much as a new one.
// The set keeps its flags, label and allocator. Takes at most O(n) time, and cannot fail. Nodes
// that snapshots share stay until those are released. Does nothing if `set` is NULL, a snapshot or
// a view.
void fs_clear(struct fs_set *set);

// Frees the set and all its memory, in at most O(n) time. The handle must not be used again. Its
// snapshots stay valid, and keep their nodes until the last is released. Does nothing if `set` is
// NULL.
void fs_free(struct fs_set *set);

// Adds `key` to the set. Returns 1 if it was added, or 0 if it was already there. A multiset
// always adds one more copy, and returns 1.
//
// An error leaves the set unchanged:
// - `FUSIONSET_ERR_MEMORY` if an allocation fails.
// - `FUSIONSET_ERR_LIMIT` if the length would exceed 2^63 - 1.
int32_t fs_insert(struct fs_set *set, uint64_t key);

// Removes `key` from the set, or one copy of it from a multiset. It allocates only while a
// snapshot lives.
//
// Returns 1 if the key was there, or 0 if not. Returns `FUSIONSET_ERR_MEMORY`, with the set
// unchanged, if an allocation fails.
int32_t fs_remove(struct fs_set *set, uint64_t key);

// Removes the smallest key from the set, or one copy of it from a multiset. It follows the edge of
// the tree without a search, so it is faster than `fs_min` and `fs_remove`. It allocates only
// while a snapshot lives.
//
// Returns 1 and writes the key to `key`, which may be NULL. Returns 0 if the set is empty. Returns
// `FUSIONSET_ERR_MEMORY`, with the set unchanged, if an allocation fails.
int32_t fs_pop_min(struct fs_set *set, uint64_t *key);

// Removes the largest key from the set, or one copy of it from a multiset. It follows the edge of
// the tree without a search, so it is faster than `fs_max` and `fs_remove`. It allocates only
// while a snapshot lives.
//
// Returns 1 and writes the key to `key`, which may be NULL. Returns 0 if the set is empty. Returns
// `FUSIONSET_ERR_MEMORY`, with the set unchanged, if an allocation fails.
int32_t fs_pop_max(struct fs_set *set, uint64_t *key);

// Adds every value from `lo` to `hi` inclusive to a plain set, and writes the number that were not
// already there to `added`, which may be NULL.
//
// A range of m values takes O(m log n) time at worst. Vector nodes add 64 values at a time, and
// store each in little more than one bit. Fusion nodes need 16 bytes or more for each value.
//
// A long range rebuilds the set, which briefly needs memory for both the old set and the new.
// Currently that happens when the range has more than about 16 values for each key in the set, or
// with fusion nodes more than one value for every 4 keys.
//
// Returns `FUSIONSET_OK`, or an error:
// - `FUSIONSET_ERR_UNSUPPORTED` if the set is a multiset. The set is unchanged.
// - `FUSIONSET_ERR_LIMIT` if the range has more than 2^36 values. The set is unchanged.
// - `FUSIONSET_ERR_MEMORY` if an allocation fails. The set keeps all its old keys, and may have
//   gained part of the range.
int32_t fs_insert_range(struct fs_set *set, uint64_t lo, uint64_t hi, uint64_t *added);

// Removes every key from `lo` to `hi` inclusive, and writes the number removed, copies included,
// to `removed`, which may be NULL. It drops whole subtrees instead of visiting each key, so it
// takes O(log n) time plus O(log n) for each node that it frees. With `FUSIONSET_WORST_CASE` it
// takes O(log n) for each key. It allocates only while a snapshot lives.
//
// Returns `FUSIONSET_OK`, or `FUSIONSET_ERR_MEMORY` if an allocation fails. Some of the keys may
// then have been removed, and `removed` is still written.
int32_t fs_remove_range(struct fs_set *set, uint64_t lo, uint64_t hi, uint64_t *removed);

// Returns the number of keys in the set, in constant time. In a multiset, every copy counts.
uint64_t fs_len(const struct fs_set *set);

// Returns true if `key` is in the set.
bool fs_contains(const struct fs_set *set, uint64_t key);

// Returns the number of copies of `key` in the set. In a plain set, that is 0 or 1.
uint64_t fs_count(const struct fs_set *set, uint64_t key);

// Returns the number of keys that are less than `key`, which need not be in the set. In a
// multiset, every copy counts.
uint64_t fs_rank(const struct fs_set *set, uint64_t key);

// Finds the key at position `rank` in ascending order, counting from 0. In a multiset, every copy
// has a position of its own. Returns true and writes the key to `out`, which may be NULL. Returns
// false if `rank` is not less than the length of the set.
bool fs_select(const struct fs_set *set, uint64_t rank, uint64_t *out);

// Finds the largest key that is less than `key`. Returns true and writes the result to `out`,
// which may be NULL. Returns false if there is no such key.
bool fs_pred(const struct fs_set *set, uint64_t key, uint64_t *out);

// Finds the largest key that is less than or equal to `key`. Returns true and writes the result to
// `out`, which may be NULL. Returns false if there is no such key.
bool fs_floor(const struct fs_set *set, uint64_t key, uint64_t *out);

// Finds the smallest key that is greater than OR EQUAL TO `key`, which is how the fusion node
// paper defines the successor. For a strictly greater key, use `fs_higher`. Returns true and
// writes the result to `out`, which may be NULL. Returns false if there is no such key.
bool fs_succ(const struct fs_set *set, uint64_t key, uint64_t *out);

// Finds the smallest key that is greater than `key`. Returns true and writes the result to `out`,
// which may be NULL. Returns false if there is no such key.
bool fs_higher(const struct fs_set *set, uint64_t key, uint64_t *out);

// Finds the smallest key in the set. Returns true and writes the key to `out`, which may be NULL.
// Returns false if the set is empty.
bool fs_min(const struct fs_set *set, uint64_t *out);

// Finds the largest key in the set. Returns true and writes the key to `out`, which may be NULL.
// Returns false if the set is empty.
bool fs_max(const struct fs_set *set, uint64_t *out);

// Returns the number of keys from `lo` to `hi` inclusive. In a multiset, every copy counts.
uint64_t fs_count_range(const struct fs_set *set, uint64_t lo, uint64_t hi);

// Copies up to `n` keys to `out` in ascending order (in a multiset, each copy separately),
// starting with the one of rank `first_rank`. Returns the number copied, which is less than `n` if
// the set ends first.
//
// `out` must have space for `n` keys, or for all those from `first_rank` on if they are fewer. The
// rest of `out` is not touched. If `out` is NULL, nothing is copied and the result is 0. Copying m
// keys takes O(m) time, plus an O(log n) search for every 16 or so leaves read.
//
// To scan the set, call this repeatedly, adding each result to `first_rank`. Ranks shift when the
// set changes, so an insertion or removal between two calls CAN MAKE THE SCAN SKIP OR REPEAT KEYS.
// To change the set during a scan, use a cursor: see `fs_seek`.
size_t fs_slice(const struct fs_set *set, uint64_t first_rank, size_t n, uint64_t *out);

// Finds the smallest value that is greater than or equal to `key` and is NOT in the set.
//
// Returns 1 and writes the value to `out`, which may be NULL. Returns 0 if every value from `key`
// to UINT64_MAX is in the set, or `FUSIONSET_ERR_UNSUPPORTED` if the set is a multiset.
int32_t fs_next_absent(const struct fs_set *set, uint64_t key, uint64_t *out);

// Finds the value at position `rank`, counting from 0 in ascending order, among the values that
// are NOT in the set.
//
// Returns 1 and writes the value to `out`, which may be NULL. Returns 0 if no more than `rank`
// values are absent, or `FUSIONSET_ERR_UNSUPPORTED` if the set is a multiset.
int32_t fs_select_absent(const struct fs_set *set, uint64_t rank, uint64_t *out);

// Adds `copies` copies of `key` to a multiset, in O(log n) time however many they are. If `copies`
// is 0, nothing is added.
//
// A key's number of copies can serve as its weight: `fs_rank` then returns the total weight below
// a key, and `fs_select` finds a key by cumulative weight.
//
// Returns `FUSIONSET_OK`, or an error that leaves the set unchanged:
// - `FUSIONSET_ERR_UNSUPPORTED` if the set is not a multiset.
// - `FUSIONSET_ERR_MEMORY` if an allocation fails.
// - `FUSIONSET_ERR_LIMIT` if the length would exceed 2^63 - 1.
int32_t fs_insert_copies(struct fs_set *set, uint64_t key, uint64_t copies);

// Removes `copies` copies of `key` from a multiset, or all of them if it has fewer, and writes the
// number removed to `removed`, which may be NULL. It takes O(log n) time however many they are,
// and allocates only while a snapshot lives.
//
// Returns `FUSIONSET_OK`, or an error that leaves the set unchanged:
// - `FUSIONSET_ERR_UNSUPPORTED` if the set is not a multiset.
// - `FUSIONSET_ERR_MEMORY` if an allocation fails.
int32_t fs_remove_copies(struct fs_set *set, uint64_t key, uint64_t copies, uint64_t *removed);

// Returns the number of distinct keys in the set, in constant time. In a plain set, that is its
// length.
uint64_t fs_distinct(const struct fs_set *set);

// Copies up to `n` distinct keys to `keys` in ascending order, and writes the number of copies of
// each to the same index of `counts`. It starts at the smallest key that is greater than or equal
// to `from`, which is a KEY, not a rank. Returns the number of keys written.
//
// Each array must have space for `n` elements, or for all the distinct keys from `from` on if they
// are fewer. The rest of each array is not touched. `counts` may be NULL. If `keys` is NULL,
// nothing is written and the result is 0. Copying m keys takes O(m) time, plus an O(log n) search
// for every 16 or so leaves read.
size_t fs_slice_counts(const struct fs_set *set,
                       uint64_t from,
                       size_t n,
                       uint64_t *keys,
                       uint64_t *counts);

// Adds the `n` keys in the array `keys` to the set, and writes the number added to `added`, which
// may be NULL. The keys may be in any order and may repeat. A multiset adds one copy for each
// element.
//
// It takes O(log n) time for each key, or constant time for each if the keys are sorted and the
// set is empty. Sorted keys above all those of the set are appended nearly as fast.
//
// Any other large batch rebuilds the set from the bottom up, which is fastest if the keys are
// sorted. Currently a batch is large if it has at least 64 keys, and at least a quarter as many as
// the set has distinct keys. A rebuild briefly needs memory for the old set, the new set and, if
// the keys are unsorted, a copy of them. Without that memory, the call inserts the keys one by
// one.
//
// Returns `FUSIONSET_OK`, or an error:
// - `FUSIONSET_ERR_ARGUMENT` if `n` is not 0 and `keys` is NULL. The set is unchanged.
// - `FUSIONSET_ERR_MEMORY` if an allocation fails.
// - `FUSIONSET_ERR_LIMIT` if the length would exceed 2^63 - 1.
//
// After either of the last two errors, the set keeps all its old keys and may have gained some of
// the new ones, and `added` is still written.
int32_t fs_insert_many(struct fs_set *set, const uint64_t *keys, size_t n, uint64_t *added);

// Removes the `n` keys in the array `keys` from the set, and writes the number removed to
// `removed`, which may be NULL. The keys may be in any order and may repeat; those not in the set
// are skipped. A multiset loses one copy for each element. It takes O(log n) time for each key,
// and allocates only while a snapshot lives.
//
// Returns `FUSIONSET_OK`, or an error:
// - `FUSIONSET_ERR_ARGUMENT` if `n` is not 0 and `keys` is NULL. The set is unchanged.
// - `FUSIONSET_ERR_MEMORY` if an allocation fails. Each key then has either its old number of
//   copies or its new one, and `removed` is still written.
int32_t fs_remove_many(struct fs_set *set, const uint64_t *keys, size_t n, uint64_t *removed);

// For each `i` below `n`, sets `found[i]` to true if `keys[i]` is in the set, and to false if not.
// Each query takes O(log n) time, but they go down the tree together so that their cache misses
// overlap.
//
// Both arrays must have `n` elements. Returns `FUSIONSET_OK`, or `FUSIONSET_ERR_ARGUMENT` if `n`
// is not 0 and either array is NULL.
int32_t fs_contains_many(const struct fs_set *set, const uint64_t *keys, size_t n, bool *found);

// For each `i` below `n`, sets `out[i]` to the number of keys in the set that are less than
// `keys[i]`, copies included. Each query takes O(log n) time, but they go down the tree together
// so that their cache misses overlap.
//
// Both arrays must have `n` elements. `out` may be the same array as `keys`; otherwise they must
// not overlap.
//
// Returns `FUSIONSET_OK`, or `FUSIONSET_ERR_ARGUMENT` if `n` is not 0 and either array is NULL.
int32_t fs_rank_many(const struct fs_set *set, const uint64_t *keys, size_t n, uint64_t *out);

// For each `i` below `n`, sets `out[i]` to the key at position `ranks[i]` in ascending order,
// counting from 0, and `found[i]` to true. If `ranks[i]` is not less than the length of the set,
// `out[i]` is 0 and `found[i]` is false. Each query takes O(log n) time, but they go down the tree
// together so that their cache misses overlap.
//
// Each array must have `n` elements, but `found` may be NULL. `out` may be the same array as
// `ranks`; otherwise the arrays must not overlap.
//
// Returns `FUSIONSET_OK`, or `FUSIONSET_ERR_ARGUMENT` if `n` is not 0 and `ranks` or `out` is
// NULL.
int32_t fs_select_many(const struct fs_set *set,
                       const uint64_t *ranks,
                       size_t n,
                       uint64_t *out,
                       bool *found);

// For each `i` below `n`, sets `out[i]` to the largest key that is less than `keys[i]`, and
// `found[i]` to true. If there is no such key, `out[i]` is 0 and `found[i]` is false. Each query
// takes O(log n) time, but they go down the tree together so that their cache misses overlap.
//
// Each array must have `n` elements, but `found` may be NULL. `out` may be the same array as
// `keys`; otherwise the arrays must not overlap.
//
// Returns `FUSIONSET_OK`, or `FUSIONSET_ERR_ARGUMENT` if `n` is not 0 and `keys` or `out` is NULL.
int32_t fs_pred_many(const struct fs_set *set,
                     const uint64_t *keys,
                     size_t n,
                     uint64_t *out,
                     bool *found);

// For each `i` below `n`, sets `out[i]` to the smallest key that is greater than OR EQUAL TO
// `keys[i]`, and `found[i]` to true. If there is no such key, `out[i]` is 0 and `found[i]` is
// false. Each query takes O(log n) time, but they go down the tree together so that their cache
// misses overlap.
//
// Each array must have `n` elements, but `found` may be NULL. `out` may be the same array as
// `keys`; otherwise the arrays must not overlap.
//
// Returns `FUSIONSET_OK`, or `FUSIONSET_ERR_ARGUMENT` if `n` is not 0 and `keys` or `out` is NULL.
int32_t fs_succ_many(const struct fs_set *set,
                     const uint64_t *keys,
                     size_t n,
                     uint64_t *out,
                     bool *found);

// Reduces the set's memory by repacking its keys into full nodes. It takes O(n) time, and briefly
// needs memory for both the old set and the new.
//
// Removals return memory without this call. The call recovers the unused space in partly filled
// nodes, which is typically about a quarter of the total. A snapshot keeps the old nodes until it
// is released.
//
// Returns `FUSIONSET_OK`, or `FUSIONSET_ERR_MEMORY`, with the set unchanged, if an allocation
// fails.
int32_t fs_shrink(struct fs_set *set);

// Creates a set of the keys that are in `a`, in `b` or in both, and writes it to `out`. With
// multisets, each key gets the larger of its two numbers of copies.
//
// The sets must both be plain sets or both be multisets. The result has the flags, label and
// allocator of `a`. The caller must free the result with `fs_free`. `out` must not be NULL.
//
// It takes time linear in the number of distinct keys in both sets, and processes the dense parts
// of plain sets 64 values at a time.
//
// Returns `FUSIONSET_OK`, or an error:
// - `FUSIONSET_ERR_ARGUMENT` if only one of the sets is a multiset, or a pointer is NULL.
// - `FUSIONSET_ERR_MEMORY` if an allocation fails.
// - `FUSIONSET_ERR_LIMIT` if the length of the result would exceed 2^63 - 1.
int32_t fs_union(const struct fs_set *a, const struct fs_set *b, struct fs_set **out);

// Creates a set of the keys that are in both `a` and `b`, and writes it to `out`. With multisets,
// each key gets the smaller of its two numbers of copies.
//
// The sets must both be plain sets or both be multisets. The result has the flags, label and
// allocator of `a`. The caller must free the result with `fs_free`. `out` must not be NULL.
//
// It takes time linear in the number of distinct keys in both sets, and processes the dense parts
// of plain sets 64 values at a time. If one set is much smaller (currently, under 1/16 as many
// distinct keys), the call instead looks up each of its keys in the other, in O(log n) time each.
//
// Returns `FUSIONSET_OK`, or an error:
// - `FUSIONSET_ERR_ARGUMENT` if only one of the sets is a multiset, or a pointer is NULL.
// - `FUSIONSET_ERR_MEMORY` if an allocation fails.
int32_t fs_intersection(const struct fs_set *a, const struct fs_set *b, struct fs_set **out);

// Creates a set of the keys that are in `a` but not in `b`, and writes it to `out`. With
// multisets, each key gets its number of copies in `a` minus its number in `b`, if that is
// positive.
//
// The sets must both be plain sets or both be multisets. The result has the flags, label and
// allocator of `a`. The caller must free the result with `fs_free`. `out` must not be NULL.
//
// It takes time linear in the number of distinct keys in both sets, and processes the dense parts
// of plain sets 64 values at a time. If `a` is much smaller than `b` (currently, under 1/16 as
// many distinct keys), the call instead looks up each key of `a` in `b`, in O(log n) time each.
//
// Returns `FUSIONSET_OK`, or an error:
// - `FUSIONSET_ERR_ARGUMENT` if only one of the sets is a multiset, or a pointer is NULL.
// - `FUSIONSET_ERR_MEMORY` if an allocation fails.
int32_t fs_difference(const struct fs_set *a, const struct fs_set *b, struct fs_set **out);

// Creates a set of the keys that are in exactly one of `a` and `b`, and writes it to `out`. With
// multisets, each key gets the absolute difference of its two numbers of copies.
//
// The sets must both be plain sets or both be multisets. The result has the flags, label and
// allocator of `a`. The caller must free the result with `fs_free`. `out` must not be NULL.
//
// It takes time linear in the number of distinct keys in both sets, and processes the dense parts
// of plain sets 64 values at a time.
//
// Returns `FUSIONSET_OK`, or an error:
// - `FUSIONSET_ERR_ARGUMENT` if only one of the sets is a multiset, or a pointer is NULL.
// - `FUSIONSET_ERR_MEMORY` if an allocation fails.
// - `FUSIONSET_ERR_LIMIT` if the length of the result would exceed 2^63 - 1.
int32_t fs_symmetric_difference(const struct fs_set *a,
                                const struct fs_set *b,
                                struct fs_set **out);

// Adds the keys of `b` to `a`. With multisets, each key of `a` ends up with the larger of its two
// numbers of copies. The sets must both be plain sets or both be multisets. They may be the same
// set, which then stays as it is.
//
// If `b` is small (currently, up to about a quarter as many distinct keys as `a`), the call
// updates `a` in place, in O(log n) time for each distinct key of `b`. Otherwise, or if the length
// might exceed its limit, it rebuilds `a` in time linear in both sets, and briefly needs memory
// for both the old `a` and the new.
//
// Returns `FUSIONSET_OK`, or an error:
// - `FUSIONSET_ERR_ARGUMENT` if only one of the sets is a multiset. `a` is unchanged.
// - `FUSIONSET_ERR_LIMIT` if the length of `a` would exceed 2^63 - 1. `a` is unchanged.
// - `FUSIONSET_ERR_MEMORY` if an allocation fails. `a` may be partly updated: each key has either
//   its old number of copies or its new one.
int32_t fs_union_with(struct fs_set *a, const struct fs_set *b);

// Removes from `a` the keys that are not in `b`. With multisets, each key of `a` ends up with the
// smaller of its two numbers of copies. The sets must both be plain sets or both be multisets.
// They may be the same set, which then stays as it is.
//
// The call builds the result beside the old `a`, in time linear in both sets. If one set is much
// smaller (currently, under 1/16 as many distinct keys), it takes O(log n) time for each key of
// that one, plus the time to free the old nodes. If there is no memory for the result, it removes
// the unwanted keys one by one instead, which needs memory only while a snapshot lives.
//
// Returns `FUSIONSET_OK`, or an error:
// - `FUSIONSET_ERR_ARGUMENT` if only one of the sets is a multiset. `a` is unchanged.
// - `FUSIONSET_ERR_MEMORY` if an allocation fails while a snapshot of `a` lives. Each key then has
//   either its old number of copies or its new one.
int32_t fs_intersect_with(struct fs_set *a, const struct fs_set *b);

// Removes from `a` the keys that are in `b`. With multisets, each key of `a` loses as many copies
// as it has in `b`, or all of them if it has fewer. The sets must both be plain sets or both be
// multisets. They may be the same set, which then becomes empty.
//
// It takes at most O(log n) time for each distinct key of `b`, and allocates only while a snapshot
// lives.
//
// Returns `FUSIONSET_OK`, or an error:
// - `FUSIONSET_ERR_ARGUMENT` if only one of the sets is a multiset. `a` is unchanged.
// - `FUSIONSET_ERR_MEMORY` if an allocation fails while a snapshot of `a` lives. Each key then has
//   either its old number of copies or its new one.
int32_t fs_subtract(struct fs_set *a, const struct fs_set *b);

// Removes from `a` the keys that are in both sets, and adds the keys that are only in `b`. With
// multisets, each key of `a` ends up with the absolute difference of its two numbers of copies.
// The sets must both be plain sets or both be multisets. They may be the same set, which then
// becomes empty.
//
// If `b` is small (currently, up to about a quarter as many distinct keys as `a`), the call
// updates `a` in place, in O(log n) time for each distinct key of `b`. Otherwise, or if the length
// might exceed its limit, it rebuilds `a` in time linear in both sets, and briefly needs memory
// for both the old `a` and the new.
//
// Returns `FUSIONSET_OK`, or an error:
// - `FUSIONSET_ERR_ARGUMENT` if only one of the sets is a multiset. `a` is unchanged.
// - `FUSIONSET_ERR_LIMIT` if the length of `a` would exceed 2^63 - 1. `a` is unchanged.
// - `FUSIONSET_ERR_MEMORY` if an allocation fails. `a` may be partly updated: each key has either
//   its old number of copies or its new one.
int32_t fs_symmetric_difference_with(struct fs_set *a, const struct fs_set *b);

// Returns true if every key of `a` is in `b`, with at least as many copies. Either set may be a
// multiset. It takes at most linear time, and stops at the first key that `b` lacks.
bool fs_is_subset(const struct fs_set *a, const struct fs_set *b);

// Returns true if `a` and `b` have no key in common. Either set may be a multiset. It takes at
// most linear time, and stops at the first common key.
bool fs_is_disjoint(const struct fs_set *a, const struct fs_set *b);

// Returns true if `a` and `b` hold the same keys, each with the same number of copies. Flags and
// labels are ignored, so a plain set can equal a multiset. It takes at most linear time, and stops
// at the first difference.
bool fs_equal(const struct fs_set *a, const struct fs_set *b);

// Creates an empty map and writes it to `out`. The caller must free the map with `fs_map_free`.
// `out` must not be NULL.
//
// `flags` is 0 for vector nodes, or `FUSIONSET_FUSION`. `allocator` may be NULL for the default
// allocator; otherwise the struct is copied.
//
// Returns `FUSIONSET_OK`, or an error:
// - `FUSIONSET_ERR_ARGUMENT` if `flags` has any other value, `allocator` has a NULL function, or
//   `out` is NULL.
// - `FUSIONSET_ERR_MEMORY` if an allocation fails.
int32_t fs_map_create(uint32_t flags, const struct fs_allocator *allocator, struct fs_map **out);

// Creates a copy of the map, with the same flags, label and allocator, in O(n) time, and writes it
// to `out`. The caller must free the copy with `fs_map_free`. `out` must not be NULL.
//
// Returns `FUSIONSET_OK`, `FUSIONSET_ERR_MEMORY` if an allocation fails, or
// `FUSIONSET_ERR_ARGUMENT` if `map` or `out` is NULL.
int32_t fs_map_clone(const struct fs_map *map, struct fs_map **out);

// Removes all the entries and frees their memory, so that the map holds only as much as a new one.
// The map keeps its flags, label and allocator. Takes at most O(n) time, and cannot fail. Nodes
// that snapshots share stay until those are released. Does nothing if `map` is NULL, a snapshot or
// a view.
void fs_map_clear(struct fs_map *map);

// Frees the map and all its memory, in at most O(n) time. The handle must not be used again. Its
// snapshots stay valid, and keep their nodes until the last is released. Does nothing if `map` is
// NULL.
void fs_map_free(struct fs_map *map);

// Sets the value of `key` to `value`, adding the key if it is not in the map.
//
// Returns 1 if the key was added. Returns 0 if it was already there, and writes its previous value
// to `old`, which may be NULL. Returns `FUSIONSET_ERR_MEMORY`, with the map unchanged, if an
// allocation fails. Replacing a value allocates only while a snapshot lives.
int32_t fs_map_put(struct fs_map *map, uint64_t key, uint64_t value, uint64_t *old);

// Removes `key` and its value from the map. It allocates only while a snapshot lives.
//
// Returns 1 if the key was there, and writes its value to `old`, which may be NULL. Returns 0 if
// it was not there. Returns `FUSIONSET_ERR_MEMORY`, with the map unchanged, if an allocation
// fails.
int32_t fs_map_remove(struct fs_map *map, uint64_t key, uint64_t *old);

// Removes the entry with the smallest key, by following the edge of the tree without a search. It
// allocates only while a snapshot lives.
//
// Returns 1 and writes the entry to `out`, which may be NULL. Returns 0 if the map is empty.
// Returns `FUSIONSET_ERR_MEMORY`, with the map unchanged, if an allocation fails.
int32_t fs_map_pop_min(struct fs_map *map, struct fs_entry *out);

// Removes the entry with the largest key, by following the edge of the tree without a search. It
// allocates only while a snapshot lives.
//
// Returns 1 and writes the entry to `out`, which may be NULL. Returns 0 if the map is empty.
// Returns `FUSIONSET_ERR_MEMORY`, with the map unchanged, if an allocation fails.
int32_t fs_map_pop_max(struct fs_map *map, struct fs_entry *out);

// Looks up `key`. Returns true and writes its value to `value`, which may be NULL. Returns false
// if the key is not in the map.
bool fs_map_get(const struct fs_map *map, uint64_t key, uint64_t *value);

// Returns the number of keys in the map that are less than `key`, which need not be in the map.
uint64_t fs_map_rank(const struct fs_map *map, uint64_t key);

// Finds the entry at position `rank` in ascending order of key, counting from 0. Returns true and
// writes the entry to `out`, which may be NULL. Returns false if `rank` is not less than the
// length of the map.
bool fs_map_select(const struct fs_map *map, uint64_t rank, struct fs_entry *out);

// Finds the entry with the largest key that is less than `key`. Returns true and writes the entry
// to `out`, which may be NULL. Returns false if there is no such entry.
bool fs_map_pred(const struct fs_map *map, uint64_t key, struct fs_entry *out);

// Finds the entry with the largest key that is less than or equal to `key`. Returns true and
// writes the entry to `out`, which may be NULL. Returns false if there is no such entry.
bool fs_map_floor(const struct fs_map *map, uint64_t key, struct fs_entry *out);

// Finds the entry with the smallest key that is greater than OR EQUAL TO `key`. Returns true and
// writes the entry to `out`, which may be NULL. Returns false if there is no such entry.
bool fs_map_succ(const struct fs_map *map, uint64_t key, struct fs_entry *out);

// Finds the entry with the smallest key that is greater than `key`. Returns true and writes the
// entry to `out`, which may be NULL. Returns false if there is no such entry.
bool fs_map_higher(const struct fs_map *map, uint64_t key, struct fs_entry *out);

// Finds the smallest value that is greater than or equal to `key` and is NOT a key of the map.
//
// Returns 1 and writes the value to `out`, which may be NULL. Returns 0 if every value from `key`
// to UINT64_MAX is a key. The only error is `FUSIONSET_ERR_ARGUMENT`, if `map` is NULL.
int32_t fs_map_next_absent(const struct fs_map *map, uint64_t key, uint64_t *out);

// Copies up to `n` entries to `out` in ascending order of key, starting with the one of rank
// `first_rank`. Returns the number copied, which is less than `n` if the map ends first.
//
// `out` must have space for `n` entries, or for all those from `first_rank` on if they are fewer.
// The rest of `out` is not touched. If `out` is NULL, nothing is copied and the result is 0.
// Copying m entries takes O(m) time, plus an O(log n) search for every 16 or so leaves read.
//
// To scan the map, call this repeatedly, adding each result to `first_rank`. Ranks shift when the
// map changes, so adding or removing a key between two calls CAN MAKE THE SCAN SKIP OR REPEAT
// ENTRIES. To change the map during a scan, use a cursor: see `fs_map_seek`.
size_t fs_map_slice(const struct fs_map *map, uint64_t first_rank, size_t n, struct fs_entry *out);

// For each `i` below `n`, sets the value of `keys[i]` to `values[i]`, adding the key if it is not
// in the map. Writes the number of keys added to `added`, which may be NULL. Both arrays must have
// `n` elements. The keys may be in any order; if one repeats, its last value wins.
//
// It takes O(log n) time for each key, or constant time for each if the map is empty and the keys
// are strictly ascending.
//
// Returns `FUSIONSET_OK`, or an error:
// - `FUSIONSET_ERR_ARGUMENT` if `n` is not 0 and either array is NULL. The map is unchanged.
// - `FUSIONSET_ERR_MEMORY` if an allocation fails. The pairs before some index have been stored
//   and the rest have not, and `added` is still written.
int32_t fs_map_put_many(struct fs_map *map,
                        const uint64_t *keys,
                        const uint64_t *values,
                        size_t n,
                        uint64_t *added);

// For each `i` below `n`, sets `values[i]` to the value of `keys[i]`, and `found[i]` to true. If
// the key is not in the map, `values[i]` is 0 and `found[i]` is false. Each query takes O(log n)
// time, but they go down the tree together so that their cache misses overlap.
//
// Each array must have `n` elements, but `found` may be NULL. `values` may be the same array as
// `keys`; otherwise the arrays must not overlap.
//
// Returns `FUSIONSET_OK`, or `FUSIONSET_ERR_ARGUMENT` if `n` is not 0 and `keys` or `values` is
// NULL.
int32_t fs_map_get_many(const struct fs_map *map,
                        const uint64_t *keys,
                        size_t n,
                        uint64_t *values,
                        bool *found);

// Returns the number of entries in the map, in constant time.
uint64_t fs_map_len(const struct fs_map *map);

// Returns the number of keys in the map from `lo` to `hi` inclusive.
uint64_t fs_map_count_range(const struct fs_map *map, uint64_t lo, uint64_t hi);

// Removes every key from `lo` to `hi` inclusive, with its value, and writes the number of entries
// removed to `removed`, which may be NULL. It drops whole subtrees instead of visiting each key,
// so it takes O(log n) time plus O(log n) for each node that it frees. It allocates only while a
// snapshot lives.
//
// Returns `FUSIONSET_OK`, or `FUSIONSET_ERR_MEMORY` if an allocation fails. Some of the keys may
// then have been removed, and `removed` is still written.
int32_t fs_map_remove_range(struct fs_map *map, uint64_t lo, uint64_t hi, uint64_t *removed);

// Returns the number of bytes that the map currently holds from its allocator, unused capacity
// included, in constant time. That includes what its snapshots keep. For a snapshot or a view, it
// is only the size of the handle. A snapshot of a small map also has its own copy of the entries.
size_t fs_map_memory_usage(const struct fs_map *map);

// Returns true if every internal invariant of the map holds. False means a bug in the library, or
// memory that other code has overwritten. Takes O(n) time. On a view, it checks every byte of the
// frozen file, and false means that the file is damaged.
bool fs_map_check(const struct fs_map *map);

// Creates an empty board and writes it to `out`. The caller must free the board with
// `fs_board_free`. `out` must not be NULL. `allocator` may be NULL for the default allocator;
// otherwise the struct is copied.
//
// Scores are compared as unsigned integers, so convert a signed or floating-point score with
// `fs_key_from_i64` or `fs_key_from_f64`. Ties do not slow any call down, however many members
// share a score.
//
// Returns `FUSIONSET_OK`, or an error:
// - `FUSIONSET_ERR_ARGUMENT` if `allocator` has a NULL function, or `out` is NULL.
// - `FUSIONSET_ERR_MEMORY` if an allocation fails.
int32_t fs_board_create(const struct fs_allocator *allocator, struct fs_board **out);

// Creates a copy of the board, with the same label and allocator, in O(n) time, and writes it to
// `out`. The caller must free the copy with `fs_board_free`. `out` must not be NULL.
//
// Returns `FUSIONSET_OK`, `FUSIONSET_ERR_MEMORY` if an allocation fails, or
// `FUSIONSET_ERR_ARGUMENT` if `board` or `out` is NULL.
int32_t fs_board_clone(const struct fs_board *board, struct fs_board **out);

// Removes all the members and frees their memory, so that the board holds only as much as a new
// one. The board keeps its label and allocator. Takes at most O(n) time, and cannot fail. Nodes
// that snapshots share stay until those are released. Does nothing if `board` is NULL or a
// snapshot.
void fs_board_clear(struct fs_board *board);

// Frees the board and all its memory, in at most O(n) time. The handle must not be used again. Its
// snapshots stay valid, and keep their nodes until the last is released. Does nothing if `board`
// is NULL.
void fs_board_free(struct fs_board *board);

// Sets the score of `member` to `score`, adding the member if it is not on the board.
//
// Returns 1 if the member was added. Returns 0 if it was already there, and writes its previous
// score to `old`, which may be NULL. Returns `FUSIONSET_ERR_MEMORY`, with the board unchanged, if
// an allocation fails. Changing an existing member's score can allocate too.
int32_t fs_board_put(struct fs_board *board, uint64_t member, uint64_t score, uint64_t *old);

// Removes `member` from the board. It allocates only while a snapshot lives.
//
// Returns 1 if the member was there, and writes its score to `old`, which may be NULL. Returns 0
// if it was not there. Returns `FUSIONSET_ERR_MEMORY`, with the board unchanged, if an allocation
// fails.
int32_t fs_board_remove(struct fs_board *board, uint64_t member, uint64_t *old);

// Removes the member of rank 0, which has the LOWEST score. It allocates only while a snapshot
// lives.
//
// Returns 1 and writes the member and its score to `out`, which may be NULL. Returns 0 if the
// board is empty. Returns `FUSIONSET_ERR_MEMORY`, with the board unchanged, if an allocation
// fails.
int32_t fs_board_pop_min(struct fs_board *board, struct fs_standing *out);

// Removes the member of the last rank, which has the HIGHEST score. It allocates only while a
// snapshot lives.
//
// Returns 1 and writes the member and its score to `out`, which may be NULL. Returns 0 if the
// board is empty. Returns `FUSIONSET_ERR_MEMORY`, with the board unchanged, if an allocation
// fails.
int32_t fs_board_pop_max(struct fs_board *board, struct fs_standing *out);

// Looks up `member`. Returns true and writes its score to `score`, which may be NULL. Returns
// false if the member is not on the board.
bool fs_board_score(const struct fs_board *board, uint64_t member, uint64_t *score);

// Finds the rank of `member`: the number of members that have a lower score, or the same score and
// a smaller member number. Rank 0 has the lowest score, so THE HIGHEST SCORE HAS THE HIGHEST RANK.
//
// Returns true and writes the rank to `rank`, which may be NULL. Returns false if the member is
// not on the board.
bool fs_board_rank(const struct fs_board *board, uint64_t member, uint64_t *rank);

// Returns the number of members whose score is less than `score`.
uint64_t fs_board_below(const struct fs_board *board, uint64_t score);

// Finds the member at position `rank` in ascending order of score and then of member, counting
// from 0. Returns true and writes the member and its score to `out`, which may be NULL. Returns
// false if `rank` is not less than the number of members.
bool fs_board_select(const struct fs_board *board, uint64_t rank, struct fs_standing *out);

// Copies up to `n` entries to `out` in ascending order of score and then of member, starting with
// the one of rank `first_rank`. Returns the number copied, which is less than `n` if the board
// ends first.
//
// `out` must have space for `n` entries, or for all those from `first_rank` on if they are fewer.
// The rest of `out` is not touched. If `out` is NULL, nothing is copied and the result is 0.
// Copying m entries takes O(m) time, plus an O(log n) search for every 16 or so leaves read.
//
// To scan the board, call this repeatedly, adding each result to `first_rank`. Ranks shift when
// the board changes, so adding or removing a member or changing a score between two calls CAN MAKE
// THE SCAN SKIP OR REPEAT ENTRIES. To change the board during a scan, use a cursor: see
// `fs_board_seek`.
size_t fs_board_slice(const struct fs_board *board,
                      uint64_t first_rank,
                      size_t n,
                      struct fs_standing *out);

// Returns the number of members on the board, in constant time.
uint64_t fs_board_len(const struct fs_board *board);

// Returns the number of members whose SCORE is from `lo` to `hi` inclusive.
uint64_t fs_board_count_range(const struct fs_board *board, uint64_t lo, uint64_t hi);

// Removes every member whose SCORE is from `lo` to `hi` inclusive, and writes the number removed
// to `removed`, which may be NULL. It takes O(log n) time for each member removed, and allocates
// only while a snapshot lives.
//
// Returns `FUSIONSET_OK`, or `FUSIONSET_ERR_MEMORY` if an allocation fails. Some of the members
// may then have been removed, and `removed` is still written.
int32_t fs_board_remove_range(struct fs_board *board, uint64_t lo, uint64_t hi, uint64_t *removed);

// Removes up to `n` members, starting with the one of rank `first_rank`, and writes the number
// removed to `removed`, which may be NULL. That is less than `n` if the board ends first. It takes
// O(log n) time for each member removed, and allocates only while a snapshot lives.
//
// Returns `FUSIONSET_OK`, or `FUSIONSET_ERR_MEMORY` if an allocation fails. Some of the members
// may then have been removed, and `removed` is still written.
int32_t fs_board_remove_ranks(struct fs_board *board,
                              uint64_t first_rank,
                              uint64_t n,
                              uint64_t *removed);

// Returns the number of bytes that the board currently holds from its allocator, unused capacity
// included, in constant time. That includes what its snapshots keep. For a snapshot, it is only
// the size of the handle. A snapshot of a small board also has its own copy of the entries.
size_t fs_board_memory_usage(const struct fs_board *board);

// Returns true if every internal invariant of the board holds. False means a bug in the library,
// or memory that other code has overwritten. Takes O(n log n) time.
bool fs_board_check(const struct fs_board *board);

// Sets the score of `member` to `score`, adding the member if it is not on the board, unless one
// of `conditions` forbids it. `conditions` is 0, or `FUSIONSET_IF_*` constants combined with `|`.
//
// Returns 1 if the member was added, 2 if its score changed, or 0 if a condition forbade the put
// or the member already had that score. An error leaves the board unchanged:
// - `FUSIONSET_ERR_ARGUMENT` if `conditions` has an unknown bit, `FUSIONSET_IF_NEW` with any
//   other, or both `FUSIONSET_IF_GREATER` and `FUSIONSET_IF_LESS`.
// - `FUSIONSET_ERR_MEMORY` if an allocation fails.
int32_t fs_board_put_if(struct fs_board *board,
                        uint64_t member,
                        uint64_t score,
                        uint32_t conditions);

// Adds `delta`, which may be negative, to the integer score of `member`. A new member starts from
// the number zero.
//
// It reads scores as signed integers if the board's label is `FUSIONSET_KEYS_I64`, and otherwise
// as unsigned ones. So LABEL A BOARD OF SIGNED SCORES FIRST, with `fs_board_label_keys`.
//
// Returns 1 if the member was added, or 0 if it was already there, and writes the new score to
// `score`, which may be NULL. That is a key, so convert a signed one with `fs_key_to_i64`. An
// error leaves the board unchanged:
// - `FUSIONSET_ERR_LIMIT` if the sum is out of range, as a negative sum is for unsigned scores.
// - `FUSIONSET_ERR_UNSUPPORTED` if the label is `FUSIONSET_KEYS_F64`. Use `fs_board_add_f64`.
// - `FUSIONSET_ERR_MEMORY` if an allocation fails.
int32_t fs_board_add(struct fs_board *board, uint64_t member, int64_t delta, uint64_t *score);

// Adds `delta` to the score of `member`, on a board whose scores stand for doubles, as
// `fs_key_from_f64` converts them. A new member starts from 0.0. It does not set the label.
//
// Returns 1 if the member was added, or 0 if it was already there, and writes the new score, as a
// double, to `score`, which may be NULL. An error leaves the board unchanged:
// - `FUSIONSET_ERR_ARGUMENT` if the sum is NaN, as that of two opposite infinities is.
// - `FUSIONSET_ERR_UNSUPPORTED` if the label is `FUSIONSET_KEYS_U64` or `FUSIONSET_KEYS_I64`.
// - `FUSIONSET_ERR_MEMORY` if an allocation fails.
int32_t fs_board_add_f64(struct fs_board *board, uint64_t member, double delta, double *score);

// For each `i` below `n`, sets the score of `members[i]` to `scores[i]`, adding the member if it
// is not on the board. Writes the number of members added to `added`, which may be NULL. Both
// arrays must have `n` elements. The members may be in any order; if one repeats, its last score
// wins.
//
// It takes O(log n) time for each member. A large batch is sorted and the board rebuilt, which is
// several times as fast as single puts, and briefly needs memory for both boards and 16 more bytes
// for each member. Currently that happens when the batch has at least 64 entries, and one for
// every 4 members of the board. If that memory cannot be had, it puts the members one by one.
//
// Returns `FUSIONSET_OK`, or an error:
// - `FUSIONSET_ERR_ARGUMENT` if `n` is not 0 and either array is NULL. The board is unchanged.
// - `FUSIONSET_ERR_MEMORY` if an allocation fails. Each member then has its old score or one from
//   the batch, and `added` is still written.
int32_t fs_board_put_many(struct fs_board *board,
                          const uint64_t *members,
                          const uint64_t *scores,
                          size_t n,
                          uint64_t *added);

// Moves `cursor` to the smallest key of the set that is greater than or equal to `key`.
//
// Returns true and sets the cursor's `key`, `value` and `rank`. Returns false if there is no such
// key, and leaves the cursor past the end. `cursor` need not be initialised. If it is NULL, the
// result is false.
bool fs_seek(const struct fs_set *set, uint64_t key, struct fs_cursor *cursor);

// Moves `cursor` to the key that `fs_select` finds for `rank`. In a multiset, the cursor's `rank`
// is that of the key's first copy, and so may be less.
//
// Returns true and sets the cursor's `key`, `value` and `rank`. Returns false if there is no such
// key, and leaves the cursor past the end. `cursor` need not be initialised. If it is NULL, the
// result is false.
bool fs_seek_rank(const struct fs_set *set, uint64_t rank, struct fs_cursor *cursor);

// Moves `cursor` to the entry of the map with the smallest key that is greater than or equal to
// `key`.
//
// Returns true and sets the cursor's `key`, `value` and `rank`. Returns false if there is no such
// entry, and leaves the cursor past the end. `cursor` need not be initialised. If it is NULL, the
// result is false.
bool fs_map_seek(const struct fs_map *map, uint64_t key, struct fs_cursor *cursor);

// Moves `cursor` to the entry of the map at position `rank`, counting from 0.
//
// Returns true and sets the cursor's `key`, `value` and `rank`. Returns false if there is no such
// entry, and leaves the cursor past the end. `cursor` need not be initialised. If it is NULL, the
// result is false.
bool fs_map_seek_rank(const struct fs_map *map, uint64_t rank, struct fs_cursor *cursor);

// Moves `cursor` to the first member of the board that has a score greater than `score`, or has
// that score and is greater than or equal to `member`. Pass 0 as `member` to search by score
// alone.
//
// Returns true and sets the cursor's `key`, `value` and `rank`. Returns false if there is no such
// member, and leaves the cursor past the end. `cursor` need not be initialised. If it is NULL, the
// result is false.
bool fs_board_seek(const struct fs_board *board,
                   uint64_t score,
                   uint64_t member,
                   struct fs_cursor *cursor);

// Moves `cursor` to the member of the board at position `rank`, counting from 0 at the LOWEST
// score.
//
// Returns true and sets the cursor's `key`, `value` and `rank`. Returns false if there is no such
// member, and leaves the cursor past the end. `cursor` need not be initialised. If it is NULL, the
// result is false.
bool fs_board_seek_rank(const struct fs_board *board, uint64_t rank, struct fs_cursor *cursor);

// Moves `cursor` to the smallest key that is greater than its own, or from before the start to the
// first key. A board is ordered by score and then by member, so a loop that raises members' scores
// meets those members again.
//
// Returns true and sets the cursor's `key`, `value` and `rank`. Returns false if there is no such
// key, and leaves the cursor past the end. From there only `fs_cursor_prev` or a seek moves it,
// even if keys are added. It also returns false if `cursor` is NULL or all zeros.
bool fs_cursor_next(struct fs_cursor *cursor);

// Moves `cursor` to the largest key that is less than its own, or from past the end to the last
// key. A board is ordered by score and then by member.
//
// Returns true and sets the cursor's `key`, `value` and `rank`. Returns false if there is no such
// key, and leaves the cursor before the start. From there this function does not move it, even if
// keys are added. It also returns false if `cursor` is NULL or all zeros.
bool fs_cursor_prev(struct fs_cursor *cursor);

// Moves `cursor` to the smallest key that is greater than or equal to both `key` and its own, so
// it never goes backwards, and may stay where it is. On a board, `key` is a score. From before the
// start it is a seek, and past the end it stays. A short move is several times as fast as a seek,
// so use this to step through two containers together.
//
// Returns true and sets the cursor's `key`, `value` and `rank`. Returns false if there is no such
// key, and leaves the cursor past the end. It also returns false if `cursor` is NULL or all zeros.
bool fs_cursor_advance(struct fs_cursor *cursor, uint64_t key);

// Takes a snapshot of the set in constant time, and writes it to `out`, which must not be NULL.
// The caller must end it with `fs_release`.
//
// The snapshot is the set as it is now, with its flags and label. Every function that takes a
// const handle works on it, as fast as on the set: queries, cursors, set operations and saving.
// `fs_clone` makes an independent, writable set of it. A function that would change it returns
// `FUSIONSET_ERR_UNSUPPORTED`, and `fs_clear` leaves it alone.
//
// Taking a snapshot counts as a change to the set, so it needs exclusive access. After that the
// snapshot needs no lock: any threads may read it, and any one may release it, while the set goes
// on changing. Neither side ever waits for the other. The snapshot may outlive the set.
//
// The two share their nodes, and the set copies a node the first time that it changes it. So WHILE
// A SNAPSHOT LIVES, ANY CHANGE TO THE SET CAN RETURN `FUSIONSET_ERR_MEMORY`, a removal too.
// `fs_clear` and `fs_free` still cannot fail. A custom allocator must outlive the last release,
// and must be thread-safe if snapshots go to other threads.
//
// Returns `FUSIONSET_OK`, or an error:
// - `FUSIONSET_ERR_ARGUMENT` if `set` or `out` is NULL.
// - `FUSIONSET_ERR_UNSUPPORTED` if the set has `FUSIONSET_WORST_CASE`, or is a snapshot or a view.
// - `FUSIONSET_ERR_MEMORY` if an allocation fails.
int32_t fs_snapshot(struct fs_set *set, const struct fs_set **out);

// Takes a snapshot of the map in constant time, and writes it to `out`, which must not be NULL.
// The caller must end it with `fs_map_release`. All that `fs_snapshot` says of a set's snapshot
// holds for it: it can be read without a lock, and while it lives any change to the map can return
// `FUSIONSET_ERR_MEMORY`.
//
// Returns `FUSIONSET_OK`, or an error:
// - `FUSIONSET_ERR_ARGUMENT` if `map` or `out` is NULL.
// - `FUSIONSET_ERR_UNSUPPORTED` if the map is a snapshot or a view.
// - `FUSIONSET_ERR_MEMORY` if an allocation fails.
int32_t fs_map_snapshot(struct fs_map *map, const struct fs_map **out);

// Takes a snapshot of the board in constant time, and writes it to `out`, which must not be NULL.
// The caller must end it with `fs_board_release`. All that `fs_snapshot` says of a set's snapshot
// holds for it: it can be read without a lock, and while it lives any change to the board can
// return `FUSIONSET_ERR_MEMORY`.
//
// Returns `FUSIONSET_OK`, or an error:
// - `FUSIONSET_ERR_ARGUMENT` if `board` or `out` is NULL.
// - `FUSIONSET_ERR_UNSUPPORTED` if the board is itself a snapshot.
// - `FUSIONSET_ERR_MEMORY` if an allocation fails.
int32_t fs_board_snapshot(struct fs_board *board, const struct fs_board **out);

// Ends a snapshot or a view of a set, on any thread, once no other thread is reading it. The
// handle must not be used again. Does nothing if `snapshot` is NULL. It is `fs_free` for a const
// handle, so each of the two ends any handle.
//
// It takes constant time, and the memory that only this snapshot kept comes back over the set's
// next changes, so an idle set keeps it. But if the set has since been freed, cleared or rebuilt,
// all its old nodes stay until the last of their snapshots is released, which frees them in O(n)
// time.
void fs_release(const struct fs_set *snapshot);

// Ends a snapshot or a view of a map, as `fs_release` ends that of a set. Does nothing if
// `snapshot` is NULL. It is `fs_map_free` for a const handle.
void fs_map_release(const struct fs_map *snapshot);

// Ends a snapshot of a board, as `fs_release` ends that of a set. Does nothing if `snapshot` is
// NULL. It is `fs_board_free` for a const handle.
void fs_board_release(const struct fs_board *snapshot);

// Converts a signed integer to a key. The conversion preserves order: a smaller integer has a
// smaller key. `fs_key_to_i64` converts it back.
uint64_t fs_key_from_i64(int64_t value);

// Returns the signed integer that `key` stands for: the one that `fs_key_from_i64` converts to
// `key`. Every key stands for one.
int64_t fs_key_to_i64(uint64_t key);

// Converts a double to a key. The conversion preserves order: a smaller number has a smaller key,
// and -0.0 has the same key as 0.0. `fs_key_to_f64` converts it back.
//
// Returns true and writes the key to `out`, which may be NULL. Returns false if `value` is NaN,
// which has no key.
bool fs_key_from_f64(double value, uint64_t *out);

// Returns the double that `key` stands for: the one that `fs_key_from_f64` converts to `key`.
// Returns NaN if `key` is below the key of negative infinity or above that of positive infinity.
double fs_key_to_f64(uint64_t key);

// Sets the label of the set, which records what its keys stand for, so that a program that loads
// it need not guess. `key_type` is one of the `FUSIONSET_KEYS_*` constants. The label does not
// affect any query, and is not checked against the keys. It survives clearing, shrinking, cloning
// and saving, and the result of a set operation such as `fs_union` has the label of the first
// operand.
//
// Takes constant time. Returns `FUSIONSET_OK`, or `FUSIONSET_ERR_ARGUMENT` if `key_type` is
// unknown or `set` is NULL.
int32_t fs_label_keys(struct fs_set *set, uint32_t key_type);

// Returns the label of the set, in constant time: the `FUSIONSET_KEYS_*` constant that says what
// its keys stand for. It is `FUSIONSET_KEYS_UNLABELLED` unless `fs_label_keys` set it or the set
// was loaded with one. Check it after loading a file whose keys might be of another type.
uint32_t fs_key_type(const struct fs_set *set);

// Sets the label of the map, which records what its keys stand for, so that a program that loads
// it need not guess. `key_type` is one of the `FUSIONSET_KEYS_*` constants. The values have no
// label. The label does not affect any query, and is not checked against the keys. It survives
// clearing, cloning and saving.
//
// Takes constant time. Returns `FUSIONSET_OK`, or `FUSIONSET_ERR_ARGUMENT` if `key_type` is
// unknown or `map` is NULL.
int32_t fs_map_label_keys(struct fs_map *map, uint32_t key_type);

// Returns the label of the map, in constant time: the `FUSIONSET_KEYS_*` constant that says what
// its keys stand for. It is `FUSIONSET_KEYS_UNLABELLED` unless `fs_map_label_keys` set it or the
// map was loaded with one. Check it after loading a file whose keys might be of another type.
uint32_t fs_map_key_type(const struct fs_map *map);

// Sets the label of the board, which records what its scores stand for, so that a program that
// loads it need not guess. `key_type` is one of the `FUSIONSET_KEYS_*` constants. The members have
// no label. The label does not affect any query, and is not checked against the scores. It
// survives clearing, cloning and saving.
//
// `fs_board_add` and `fs_board_add_f64` read the label, so set it before the first score. Changing
// it does not convert the scores.
//
// Takes constant time. Returns `FUSIONSET_OK`, or `FUSIONSET_ERR_ARGUMENT` if `key_type` is
// unknown or `board` is NULL.
int32_t fs_board_label_keys(struct fs_board *board, uint32_t key_type);

// Returns the label of the board, in constant time: the `FUSIONSET_KEYS_*` constant that says what
// its scores stand for. It is `FUSIONSET_KEYS_UNLABELLED` unless `fs_board_label_keys` set it or
// the board was loaded with one. Check it after loading a file whose scores might be of another
// type.
uint32_t fs_board_key_type(const struct fs_board *board);

// Returns the exact number of bytes that `fs_serialize` writes for the set, in O(n) time. That is
// never more than the memory that the set holds (`fs_memory_usage`), unless it is a snapshot or a
// view. If `set` is NULL, returns the size of an empty set. For a damaged lazy view, returns 0.
size_t fs_serialized_size(const struct fs_set *set);

// Writes the set to `buffer` in the library's saved format, in O(n) time. The same keys, flags and
// label give the same bytes on every machine, and every later release can load them with
// `fs_deserialize`.
//
// `buffer` must have space for `capacity` bytes. `fs_serialized_size` gives the number written.
//
// Returns `FUSIONSET_OK`, or `FUSIONSET_ERR_ARGUMENT` if `buffer` is NULL or `capacity` is too
// small. In the latter case, the first `capacity` bytes of the buffer may have been overwritten.
int32_t fs_serialize(const struct fs_set *set, uint8_t *buffer, size_t capacity);

// Creates a set from the bytes that `fs_serialize` wrote, with the saved flags and label, and
// writes it to `out`. The caller must free the set with `fs_free`. `out` must not be NULL.
// `allocator` may be NULL for the default allocator; otherwise the struct is copied.
//
// The `size` bytes at `buffer` must be exactly one saved set. They need not be aligned, and may
// come from an untrusted source. Time and memory are proportional to `size`, except that a set
// with `FUSIONSET_WORST_CASE` takes O(log n) time for each key.
//
// Returns `FUSIONSET_OK`, or an error:
// - `FUSIONSET_ERR_FORMAT` if the bytes are not a saved set, for example if they are a saved map
//   or board.
// - `FUSIONSET_ERR_CORRUPT` if the bytes are truncated or damaged.
// - `FUSIONSET_ERR_VERSION` if the bytes are in a newer version of the format.
// - `FUSIONSET_ERR_ARGUMENT` if `allocator` has a NULL function, `out` is NULL, or `size` is not 0
//   and `buffer` is NULL.
// - `FUSIONSET_ERR_MEMORY` if an allocation fails.
int32_t fs_deserialize(const uint8_t *buffer,
                       size_t size,
                       const struct fs_allocator *allocator,
                       struct fs_set **out);

// Returns the exact number of bytes that `fs_map_serialize` writes for the map, in O(n) time. That
// is never more than the memory that the map holds (`fs_map_memory_usage`), unless it is a
// snapshot or a view. If `map` is NULL, returns the size of an empty map. For a damaged lazy view,
// returns 0.
size_t fs_map_serialized_size(const struct fs_map *map);

// Writes the map to `buffer` in the library's saved format, in O(n) time. The same entries, flags
// and label give the same bytes on every machine, and every later release can load them with
// `fs_map_deserialize`.
//
// `buffer` must have space for `capacity` bytes. `fs_map_serialized_size` gives the number
// written.
//
// Returns `FUSIONSET_OK`, or `FUSIONSET_ERR_ARGUMENT` if `buffer` is NULL or `capacity` is too
// small. In the latter case, the first `capacity` bytes of the buffer may have been overwritten.
int32_t fs_map_serialize(const struct fs_map *map, uint8_t *buffer, size_t capacity);

// Creates a map from the bytes that `fs_map_serialize` wrote, with the saved flags and label, and
// writes it to `out`. The caller must free the map with `fs_map_free`. `out` must not be NULL.
// `allocator` may be NULL for the default allocator; otherwise the struct is copied.
//
// The `size` bytes at `buffer` must be exactly one saved map. They need not be aligned, and may
// come from an untrusted source. Time and memory are proportional to `size`.
//
// Returns `FUSIONSET_OK`, or an error:
// - `FUSIONSET_ERR_FORMAT` if the bytes are not a saved map, for example if they are a saved set
//   or board.
// - `FUSIONSET_ERR_CORRUPT` if the bytes are truncated or damaged.
// - `FUSIONSET_ERR_VERSION` if the bytes are in a newer version of the format.
// - `FUSIONSET_ERR_ARGUMENT` if `allocator` has a NULL function, `out` is NULL, or `size` is not 0
//   and `buffer` is NULL.
// - `FUSIONSET_ERR_MEMORY` if an allocation fails.
int32_t fs_map_deserialize(const uint8_t *buffer,
                           size_t size,
                           const struct fs_allocator *allocator,
                           struct fs_map **out);

// Returns the exact number of bytes that `fs_board_serialize` writes for the board, in O(n) time.
// That is never more than the memory that the board holds (`fs_board_memory_usage`), unless it is
// a snapshot. If `board` is NULL, returns the size of an empty board.
size_t fs_board_serialized_size(const struct fs_board *board);

// Writes the board to `buffer` in the library's saved format, in O(n) time. The same members,
// scores and label give the same bytes on every machine, and every later release can load them
// with `fs_board_deserialize`.
//
// `buffer` must have space for `capacity` bytes. `fs_board_serialized_size` gives the number
// written.
//
// Returns `FUSIONSET_OK`, or `FUSIONSET_ERR_ARGUMENT` if `buffer` is NULL or `capacity` is too
// small. In the latter case, the first `capacity` bytes of the buffer may have been overwritten.
int32_t fs_board_serialize(const struct fs_board *board, uint8_t *buffer, size_t capacity);

// Creates a board from the bytes that `fs_board_serialize` wrote, with the saved label, and writes
// it to `out`. The caller must free the board with `fs_board_free`. `out` must not be NULL.
// `allocator` may be NULL for the default allocator; otherwise the struct is copied.
//
// The `size` bytes at `buffer` must be exactly one saved board. They need not be aligned, and may
// come from an untrusted source. Memory is proportional to `size`. The call sorts the members by
// score, which takes O(n log n) time and briefly needs 16 more bytes for each.
//
// Returns `FUSIONSET_OK`, or an error:
// - `FUSIONSET_ERR_FORMAT` if the bytes are not a saved board, for example if they are a saved set
//   or map.
// - `FUSIONSET_ERR_CORRUPT` if the bytes are truncated or damaged.
// - `FUSIONSET_ERR_VERSION` if the bytes are in a newer version of the format.
// - `FUSIONSET_ERR_ARGUMENT` if `allocator` has a NULL function, `out` is NULL, or `size` is not 0
//   and `buffer` is NULL.
// - `FUSIONSET_ERR_MEMORY` if an allocation fails.
int32_t fs_board_deserialize(const uint8_t *buffer,
                             size_t size,
                             const struct fs_allocator *allocator,
                             struct fs_board **out);

// Saves the set to the file at `path`, in O(n) time. The file holds the bytes that `fs_serialize`
// writes, and `fs_load` reads it. On Windows, `path` must be UTF-8.
//
// The call writes a temporary file in the same directory, syncs it and renames it to `path`, so a
// crash or a full disk leaves the old file intact. A killed process may leave a file named
// `.fusionset-*.tmp` behind. The directory must be writable, but the old file need not be: a
// read-only file is replaced and stays read-only, except on Windows, where the call fails. A
// symbolic link is followed. Other hard links to the old file keep the old content.
//
// The new file gets the old one's owner, group and permissions, and on Linux its ACL and extended
// attributes, as far as the process may set them. If it may not set the group, the permissions are
// narrowed so that nobody gains access. On Windows, the new file gets the old access list.
//
// Returns `FUSIONSET_OK`, or an error:
// - `FUSIONSET_ERR_IO`, with the cause in `errno`, if the file cannot be written. The cause is
//   EINVAL if `path` is a device, a pipe or an open stream such as /dev/stdout.
// - `FUSIONSET_ERR_ARGUMENT` if `path` is NULL, or on Windows is not UTF-8.
// - `FUSIONSET_ERR_MEMORY` if an allocation fails.
//
// An error leaves the old file as it was, with one exception. If the final sync of the directory
// fails, the result is `FUSIONSET_ERR_IO` although the new file is in place, because a crash might
// still bring the old one back.
int32_t fs_save(const struct fs_set *set, const char *path);

// Creates a set from the file at `path`, with the saved flags and label, and writes it to `out`.
// The caller must free the set with `fs_free`. `out` must not be NULL. `allocator` may be NULL for
// the default allocator; otherwise the struct is copied. On Windows, `path` must be UTF-8.
//
// The file must hold exactly what `fs_save` or `fs_serialize` wrote, and may come from an
// untrusted source. The call reads a piece at a time, so it needs little memory besides the set's,
// and the file may be a pipe. Time and memory are proportional to the file's size, except that a
// set with `FUSIONSET_WORST_CASE` takes O(log n) time for each key.
//
// Returns `FUSIONSET_OK`, or an error:
// - `FUSIONSET_ERR_IO`, with the cause in `errno`, if the file cannot be read.
// - `FUSIONSET_ERR_FORMAT` if the file is not a saved set, for example if it is a saved map or
//   board, or a frozen file, which `fs_open` reads.
// - `FUSIONSET_ERR_CORRUPT` if the file is truncated, padded or damaged.
// - `FUSIONSET_ERR_VERSION` if the file is in a newer version of the format.
// - `FUSIONSET_ERR_ARGUMENT` if `path` or `out` is NULL, `allocator` has a NULL function, or on
//   Windows `path` is not UTF-8.
// - `FUSIONSET_ERR_MEMORY` if an allocation fails.
int32_t fs_load(const char *path, const struct fs_allocator *allocator, struct fs_set **out);

// Saves the map to the file at `path`, in O(n) time. The file holds the bytes that
// `fs_map_serialize` writes, and `fs_map_load` reads it. On Windows, `path` must be UTF-8.
//
// The call writes a temporary file in the same directory, syncs it and renames it to `path`, so a
// crash or a full disk leaves the old file intact. A killed process may leave a file named
// `.fusionset-*.tmp` behind. The directory must be writable, but the old file need not be: a
// read-only file is replaced and stays read-only, except on Windows, where the call fails. A
// symbolic link is followed. Other hard links to the old file keep the old content.
//
// The new file gets the old one's owner, group and permissions, and on Linux its ACL and extended
// attributes, as far as the process may set them. If it may not set the group, the permissions are
// narrowed so that nobody gains access. On Windows, the new file gets the old access list.
//
// Returns `FUSIONSET_OK`, or an error:
// - `FUSIONSET_ERR_IO`, with the cause in `errno`, if the file cannot be written. The cause is
//   EINVAL if `path` is a device, a pipe or an open stream such as /dev/stdout.
// - `FUSIONSET_ERR_ARGUMENT` if `path` is NULL, or on Windows is not UTF-8.
// - `FUSIONSET_ERR_MEMORY` if an allocation fails.
//
// An error leaves the old file as it was, with one exception. If the final sync of the directory
// fails, the result is `FUSIONSET_ERR_IO` although the new file is in place, because a crash might
// still bring the old one back.
int32_t fs_map_save(const struct fs_map *map, const char *path);

// Creates a map from the file at `path`, with the saved flags and label, and writes it to `out`.
// The caller must free the map with `fs_map_free`. `out` must not be NULL. `allocator` may be NULL
// for the default allocator; otherwise the struct is copied. On Windows, `path` must be UTF-8.
//
// The file must hold exactly what `fs_map_save` or `fs_map_serialize` wrote, and may come from an
// untrusted source. The call reads a piece at a time, so it needs little memory besides the map's,
// and the file may be a pipe. Time and memory are proportional to the file's size.
//
// Returns `FUSIONSET_OK`, or an error:
// - `FUSIONSET_ERR_IO`, with the cause in `errno`, if the file cannot be read.
// - `FUSIONSET_ERR_FORMAT` if the file is not a saved map, for example if it is a saved set or
//   board, or a frozen file, which `fs_map_open` reads.
// - `FUSIONSET_ERR_CORRUPT` if the file is truncated, padded or damaged.
// - `FUSIONSET_ERR_VERSION` if the file is in a newer version of the format.
// - `FUSIONSET_ERR_ARGUMENT` if `path` or `out` is NULL, `allocator` has a NULL function, or on
//   Windows `path` is not UTF-8.
// - `FUSIONSET_ERR_MEMORY` if an allocation fails.
int32_t fs_map_load(const char *path, const struct fs_allocator *allocator, struct fs_map **out);

// Saves the board to the file at `path`, in O(n) time. The file holds the bytes that
// `fs_board_serialize` writes, and `fs_board_load` reads it. On Windows, `path` must be UTF-8.
//
// The call writes a temporary file in the same directory, syncs it and renames it to `path`, so a
// crash or a full disk leaves the old file intact. A killed process may leave a file named
// `.fusionset-*.tmp` behind. The directory must be writable, but the old file need not be: a
// read-only file is replaced and stays read-only, except on Windows, where the call fails. A
// symbolic link is followed. Other hard links to the old file keep the old content.
//
// The new file gets the old one's owner, group and permissions, and on Linux its ACL and extended
// attributes, as far as the process may set them. If it may not set the group, the permissions are
// narrowed so that nobody gains access. On Windows, the new file gets the old access list.
//
// Returns `FUSIONSET_OK`, or an error:
// - `FUSIONSET_ERR_IO`, with the cause in `errno`, if the file cannot be written. The cause is
//   EINVAL if `path` is a device, a pipe or an open stream such as /dev/stdout.
// - `FUSIONSET_ERR_ARGUMENT` if `path` is NULL, or on Windows is not UTF-8.
// - `FUSIONSET_ERR_MEMORY` if an allocation fails.
//
// An error leaves the old file as it was, with one exception. If the final sync of the directory
// fails, the result is `FUSIONSET_ERR_IO` although the new file is in place, because a crash might
// still bring the old one back.
int32_t fs_board_save(const struct fs_board *board, const char *path);

// Creates a board from the file at `path`, with the saved label, and writes it to `out`. The
// caller must free the board with `fs_board_free`. `out` must not be NULL. `allocator` may be NULL
// for the default allocator; otherwise the struct is copied. On Windows, `path` must be UTF-8.
//
// The file must hold exactly what `fs_board_save` or `fs_board_serialize` wrote, and may come from
// an untrusted source. The call reads a piece at a time, and the file may be a pipe. Memory is
// proportional to the file's size. Sorting the members by score takes O(n log n) time, and briefly
// needs 16 more bytes for each.
//
// Returns `FUSIONSET_OK`, or an error:
// - `FUSIONSET_ERR_IO`, with the cause in `errno`, if the file cannot be read.
// - `FUSIONSET_ERR_FORMAT` if the file is not a saved board, for example if it is a saved set or
//   map.
// - `FUSIONSET_ERR_CORRUPT` if the file is truncated, padded or damaged.
// - `FUSIONSET_ERR_VERSION` if the file is in a newer version of the format.
// - `FUSIONSET_ERR_ARGUMENT` if `path` or `out` is NULL, `allocator` has a NULL function, or on
//   Windows `path` is not UTF-8.
// - `FUSIONSET_ERR_MEMORY` if an allocation fails.
int32_t fs_board_load(const char *path,
                      const struct fs_allocator *allocator,
                      struct fs_board **out);

// Computes the exact number of bytes that `fs_freeze` writes for the set, in O(n) time, and writes
// it to `size`, which may be NULL. On a 64-bit target, that is never more than the memory that the
// set holds, unless it is a snapshot or a view. It never allocates.
//
// Returns `FUSIONSET_OK`, or an error:
// - `FUSIONSET_ERR_LIMIT` if the number does not fit in a `size_t`, or the set is too large for
//   the format, which takes over 10^11 keys.
// - `FUSIONSET_ERR_CORRUPT` if the set is a damaged lazy view.
int32_t fs_frozen_size(const struct fs_set *set, size_t *size);

// Writes the set to `buffer` in the frozen format, which `fs_view` queries where it lies, in O(n)
// time. The bytes depend only on the keys, `FUSIONSET_MULTI` and the label. They are the same on
// every machine, and every later release can read them.
//
// `buffer` must have space for `capacity` bytes. `fs_frozen_size` gives the number written.
//
// Returns `FUSIONSET_OK`, an error of `fs_frozen_size`, or:
// - `FUSIONSET_ERR_ARGUMENT` if `buffer` is NULL or `capacity` is too small. In the latter case,
//   the first `capacity` bytes of the buffer may have been overwritten.
// - `FUSIONSET_ERR_MEMORY` if an allocation fails.
int32_t fs_freeze(const struct fs_set *set, uint8_t *buffer, size_t capacity);

// Saves the set to the file at `path` in the frozen format, in O(n) time. The file holds the bytes
// that `fs_freeze` writes, and `fs_open` reads it. The call writes a piece at a time, and needs 32
// KB of memory, plus up to 6 bytes for each of the file's blocks, which usually have 30 keys or
// more.
//
// It replaces an old file exactly as `fs_save` does, by a rename, so the views of the old file
// keep their answers.
//
// Returns `FUSIONSET_OK`, or an error of `fs_save` or `fs_frozen_size`.
int32_t fs_save_frozen(const struct fs_set *set, const char *path);

// Creates a view of the bytes that `fs_freeze` wrote, and writes it to `out`, which must not be
// NULL. The caller must end it with `fs_release`.
//
// A view is a read-only set that answers from those bytes, without building a tree. Like a
// snapshot, it works with every function that takes a const handle, and any threads may read it at
// once. It has the label and `FUSIONSET_MULTI` of the set that was frozen, but no kind of node.
// `fs_clone` makes a writable set of it, with vector nodes. A function that would change it
// returns `FUSIONSET_ERR_UNSUPPORTED`, and `fs_clear` leaves it alone.
//
// The `size` bytes at `buffer` must be exactly one frozen set, and need not be aligned. The view
// borrows them and never writes to them. THEY MUST STAY ALIVE AND UNCHANGED UNTIL THE RELEASE.
// `allocator` serves the handle and the sets that are made from it. It may be NULL for the default
// allocator; otherwise the struct is copied.
//
// `flags` is 0 or `FUSIONSET_LAZY`. With 0, the call checks every byte, in time proportional to
// `size`, and the bytes may come from an untrusted source. But a stretch of consecutive keys takes
// constant space, so a few bytes can hold 2^62 keys. Look at `fs_len` before you clone, save,
// combine, compare or scan a stranger's set.
//
// Returns `FUSIONSET_OK`, or an error:
// - `FUSIONSET_ERR_FORMAT` if the bytes are not a frozen set, for example if they are a frozen
//   map, or a saved set, which `fs_deserialize` reads.
// - `FUSIONSET_ERR_CORRUPT` if the bytes are truncated, padded or damaged.
// - `FUSIONSET_ERR_VERSION` if the bytes are in a newer version of the format.
// - `FUSIONSET_ERR_ARGUMENT` if a flag is unknown, `allocator` has a NULL function, `out` is NULL,
//   or `size` is not 0 and `buffer` is NULL.
// - `FUSIONSET_ERR_MEMORY` if an allocation fails.
int32_t fs_view(const uint8_t *buffer,
                size_t size,
                uint32_t flags,
                const struct fs_allocator *allocator,
                const struct fs_set **out);

// Maps the file that `fs_save_frozen` wrote, and writes a view of it to `out`, which must not be
// NULL. The caller must end it with `fs_release`. The view, `flags` and `allocator` are as for
// `fs_view`. On Windows, `path` must be UTF-8.
//
// The system reads a page of the file when it is first needed, and processes that open the same
// file share its pages. With `FUSIONSET_LAZY` the call takes constant time.
//
// NOTHING MAY WRITE TO THE FILE OR TRUNCATE IT UNTIL THE RELEASE. On POSIX systems, a query kills
// the process with SIGBUS if its page has been cut off or cannot be read. Copying over the file
// with `cp` truncates it. Deleting the file is safe, and so is replacing it by a rename, as
// `fs_save_frozen` does.
//
// Returns `FUSIONSET_OK`, or an error:
// - `FUSIONSET_ERR_IO`, with the cause in `errno`, if the file cannot be read. The cause is EISDIR
//   for a directory, and EINVAL for a pipe or a device.
// - `FUSIONSET_ERR_FORMAT` if the file is not a frozen set, for example if it is a frozen map, or
//   a saved set, which `fs_load` reads.
// - `FUSIONSET_ERR_CORRUPT` if the file is truncated, padded or damaged.
// - `FUSIONSET_ERR_VERSION` if the file is in a newer version of the format.
// - `FUSIONSET_ERR_ARGUMENT` if a flag is unknown, `path` or `out` is NULL, `allocator` has a NULL
//   function, or on Windows `path` is not UTF-8.
// - `FUSIONSET_ERR_MEMORY` if an allocation fails, or the address space has no room for the file.
int32_t fs_open(const char *path,
                uint32_t flags,
                const struct fs_allocator *allocator,
                const struct fs_set **out);

// Computes the exact number of bytes that `fs_map_freeze` writes for the map, in O(n) time, and
// writes it to `size`, which may be NULL. On a 64-bit target, that is never more than the memory
// that the map holds, unless it is a snapshot or a view. It never allocates.
//
// Returns `FUSIONSET_OK`, or an error:
// - `FUSIONSET_ERR_LIMIT` if the number does not fit in a `size_t`, or the map is too large for
//   the format, which takes over 10^11 keys.
// - `FUSIONSET_ERR_CORRUPT` if the map is a damaged lazy view.
int32_t fs_map_frozen_size(const struct fs_map *map, size_t *size);

// Writes the map to `buffer` in the frozen format, which `fs_map_view` queries where it lies, in
// O(n) time. The bytes depend only on the entries and the label. They are the same on every
// machine, and every later release can read them.
//
// `buffer` must have space for `capacity` bytes. `fs_map_frozen_size` gives the number written.
//
// Returns `FUSIONSET_OK`, an error of `fs_map_frozen_size`, or:
// - `FUSIONSET_ERR_ARGUMENT` if `buffer` is NULL or `capacity` is too small. In the latter case,
//   the first `capacity` bytes of the buffer may have been overwritten.
// - `FUSIONSET_ERR_MEMORY` if an allocation fails.
int32_t fs_map_freeze(const struct fs_map *map, uint8_t *buffer, size_t capacity);

// Saves the map to the file at `path` in the frozen format, in O(n) time. The file holds the bytes
// that `fs_map_freeze` writes, and `fs_map_open` reads it. The call writes a piece at a time, and
// needs 32 KB of memory, plus up to 6 bytes for each of the file's blocks, which usually have 30
// keys or more.
//
// It replaces an old file exactly as `fs_map_save` does, by a rename, so the views of the old file
// keep their answers.
//
// Returns `FUSIONSET_OK`, or an error of `fs_map_save` or `fs_map_frozen_size`.
int32_t fs_map_save_frozen(const struct fs_map *map, const char *path);

// Creates a view of the bytes that `fs_map_freeze` wrote, and writes it to `out`, which must not
// be NULL. The caller must end it with `fs_map_release`.
//
// A view is a read-only map that answers from those bytes, without building a tree. Like a
// snapshot, it works with every function that takes a const handle, and any threads may read it at
// once. It has the label of the map that was frozen, but no kind of node. `fs_map_clone` makes a
// writable map of it, with vector nodes. A function that would change it returns
// `FUSIONSET_ERR_UNSUPPORTED`, and `fs_map_clear` leaves it alone.
//
// The `size` bytes at `buffer` must be exactly one frozen map, and need not be aligned. The view
// borrows them and never writes to them. THEY MUST STAY ALIVE AND UNCHANGED UNTIL THE RELEASE.
// `allocator` serves the handle and the maps that are made from it. It may be NULL for the default
// allocator; otherwise the struct is copied.
//
// `flags` is 0 or `FUSIONSET_LAZY`. With 0, the call checks every byte, in time proportional to
// `size`, and the bytes may come from an untrusted source.
//
// Returns `FUSIONSET_OK`, or an error:
// - `FUSIONSET_ERR_FORMAT` if the bytes are not a frozen map, for example if they are a frozen
//   set, or a saved map, which `fs_map_deserialize` reads.
// - `FUSIONSET_ERR_CORRUPT` if the bytes are truncated, padded or damaged.
// - `FUSIONSET_ERR_VERSION` if the bytes are in a newer version of the format.
// - `FUSIONSET_ERR_ARGUMENT` if a flag is unknown, `allocator` has a NULL function, `out` is NULL,
//   or `size` is not 0 and `buffer` is NULL.
// - `FUSIONSET_ERR_MEMORY` if an allocation fails.
int32_t fs_map_view(const uint8_t *buffer,
                    size_t size,
                    uint32_t flags,
                    const struct fs_allocator *allocator,
                    const struct fs_map **out);

// Maps the file that `fs_map_save_frozen` wrote, and writes a view of it to `out`, which must not
// be NULL. The caller must end it with `fs_map_release`. The view, `flags` and `allocator` are as
// for `fs_map_view`. On Windows, `path` must be UTF-8.
//
// The system reads a page of the file when it is first needed, and processes that open the same
// file share its pages. With `FUSIONSET_LAZY` the call takes constant time.
//
// NOTHING MAY WRITE TO THE FILE OR TRUNCATE IT UNTIL THE RELEASE. On POSIX systems, a query kills
// the process with SIGBUS if its page has been cut off or cannot be read. Copying over the file
// with `cp` truncates it. Deleting the file is safe, and so is replacing it by a rename, as
// `fs_map_save_frozen` does.
//
// Returns `FUSIONSET_OK`, or an error:
// - `FUSIONSET_ERR_IO`, with the cause in `errno`, if the file cannot be read. The cause is EISDIR
//   for a directory, and EINVAL for a pipe or a device.
// - `FUSIONSET_ERR_FORMAT` if the file is not a frozen map, for example if it is a frozen set, or
//   a saved map, which `fs_map_load` reads.
// - `FUSIONSET_ERR_CORRUPT` if the file is truncated, padded or damaged.
// - `FUSIONSET_ERR_VERSION` if the file is in a newer version of the format.
// - `FUSIONSET_ERR_ARGUMENT` if a flag is unknown, `path` or `out` is NULL, `allocator` has a NULL
//   function, or on Windows `path` is not UTF-8.
// - `FUSIONSET_ERR_MEMORY` if an allocation fails, or the address space has no room for the file.
int32_t fs_map_open(const char *path,
                    uint32_t flags,
                    const struct fs_allocator *allocator,
                    const struct fs_map **out);

// Creates a plain set with vector nodes from a serialized Roaring bitmap, and writes it to `out`.
// The caller must free the set with `fs_free`. `out` must not be NULL. `allocator` may be NULL for
// the default allocator; otherwise the struct is copied.
//
// The `size` bytes at `buffer` must be exactly one bitmap, in the portable format of the
// RoaringFormatSpec repository. `bits` is 32 or 64, and selects the 32-bit or the 64-bit format,
// because the bytes do not say which they are. The buffer need not be aligned, and may come from
// an untrusted source.
//
// Time and memory are proportional to `size` plus the number of keys. A few bytes can describe
// billions of keys, so `max_keys` sets the most that the caller accepts. It is checked before
// anything is allocated.
//
// Returns `FUSIONSET_OK`, or an error:
// - `FUSIONSET_ERR_FORMAT` if the bytes are not a Roaring bitmap of that format.
// - `FUSIONSET_ERR_CORRUPT` if the bitmap is truncated, inconsistent or followed by more bytes.
// - `FUSIONSET_ERR_LIMIT` if the bitmap has more than `max_keys` keys.
// - `FUSIONSET_ERR_ARGUMENT` if `bits` is neither 32 nor 64, `allocator` has a NULL function,
//   `out` is NULL, or `size` is not 0 and `buffer` is NULL.
// - `FUSIONSET_ERR_MEMORY` if an allocation fails.
int32_t fs_from_roaring(const uint8_t *buffer,
                        size_t size,
                        uint32_t bits,
                        uint64_t max_keys,
                        const struct fs_allocator *allocator,
                        struct fs_set **out);

// Finds how many bytes the Roaring bitmap at the start of `buffer` takes, and writes that to
// `length`, which may be NULL. Anything may follow the bitmap within the `size` bytes, such as
// another bitmap. `bits` is 32 or 64, as for `fs_from_roaring`, which accepts exactly those bytes.
//
// It checks the whole bitmap, in time proportional to its bytes, and never allocates.
//
// Returns `FUSIONSET_OK`, or an error:
// - `FUSIONSET_ERR_FORMAT` if the bytes do not start with a Roaring bitmap of that format.
// - `FUSIONSET_ERR_CORRUPT` if the bitmap is truncated or inconsistent.
// - `FUSIONSET_ERR_ARGUMENT` if `bits` is neither 32 nor 64, or `size` is not 0 and `buffer` is
//   NULL.
int32_t fs_roaring_length(const uint8_t *buffer, size_t size, uint32_t bits, size_t *length);

// Computes the exact number of bytes that `fs_to_roaring` writes for the set, in O(n) time, and
// writes it to `size`, which may be NULL. `bits` is 32 or 64, and selects the 32-bit or the 64-bit
// Roaring format.
//
// Returns `FUSIONSET_OK`, or an error:
// - `FUSIONSET_ERR_UNSUPPORTED` if the set is a multiset.
// - `FUSIONSET_ERR_ARGUMENT` if `bits` is neither 32 nor 64, or if it is 32 and the set has a key
//   of 2^32 or more.
// - `FUSIONSET_ERR_LIMIT` if the number does not fit in a `size_t`.
int32_t fs_roaring_size(const struct fs_set *set, uint32_t bits, size_t *size);

// Writes the keys of a plain set to `buffer` as a Roaring bitmap, in the portable format of the
// RoaringFormatSpec repository. `bits` is 32 or 64, and selects the 32-bit or the 64-bit format.
// Each Roaring container is written as an array, a bitset or runs, whichever is smallest. The
// set's flags and label are not written. It takes O(n) time, and never allocates.
//
// `buffer` must have space for `capacity` bytes. `fs_roaring_size` gives the number written.
//
// Returns `FUSIONSET_OK`, or an error:
// - `FUSIONSET_ERR_UNSUPPORTED` if the set is a multiset.
// - `FUSIONSET_ERR_ARGUMENT` if `bits` is neither 32 nor 64, if it is 32 and the set has a key of
//   2^32 or more, if `buffer` is NULL, or if `capacity` is too small. In the last case, the first
//   `capacity` bytes of the buffer may have been overwritten.
int32_t fs_to_roaring(const struct fs_set *set, uint32_t bits, uint8_t *buffer, size_t capacity);

// Creates an empty trie for keys of up to `key_bits` bits, with the default allocator, and writes
// it to `out`. The caller must free the trie with `fs_trie_free`. `out` must not be NULL. This is
// `fs_trie_create_with` for `FUSIONSET_BRANCH_AUTO`.
//
// Returns `FUSIONSET_OK`, or an error:
// - `FUSIONSET_ERR_ARGUMENT` if `key_bits` is not from 1 to 64, or `out` is NULL.
// - `FUSIONSET_ERR_MEMORY` if an allocation fails.
int32_t fs_trie_create(uint32_t key_bits, struct fs_trie **out);

// Creates an empty trie for keys of up to `key_bits` bits, with the default allocator, and writes
// it to `out`. The caller must free the trie with `fs_trie_free`. `out` must not be NULL.
//
// `branch` is a `FUSIONSET_BRANCH_*` constant, which selects how the trie searches. All give the
// same answers. With `FUSIONSET_BRANCH_FUSION`, the calls on the trie take O(log n) time instead
// of O(log key_bits).
//
// Returns `FUSIONSET_OK`, or an error:
// - `FUSIONSET_ERR_ARGUMENT` if `key_bits` is not from 1 to 64, `branch` is unknown, or `out` is
//   NULL.
// - `FUSIONSET_ERR_MEMORY` if an allocation fails.
int32_t fs_trie_create_with(uint32_t key_bits, uint32_t branch, struct fs_trie **out);

// Frees the trie and all its memory, in at most O(n) time. The handle must not be used again. Does
// nothing if `trie` is NULL.
void fs_trie_free(struct fs_trie *trie);

// Adds `key` to the trie, in O(log key_bits) expected amortised time. Returns 1 if it was added,
// or 0 if it was already there.
//
// An error leaves the keys unchanged:
// - `FUSIONSET_ERR_ARGUMENT` if `key` does not fit in `key_bits` bits.
// - `FUSIONSET_ERR_MEMORY` if an allocation fails.
int32_t fs_trie_insert(struct fs_trie *trie, uint64_t key);

// Removes `key` from the trie, in O(log key_bits) expected amortised time. `key` need not fit in
// `key_bits` bits.
//
// Returns 1 if the key was there, or 0 if not. The only error is `FUSIONSET_ERR_ARGUMENT`, if
// `trie` is NULL.
int32_t fs_trie_remove(struct fs_trie *trie, uint64_t key);

// Returns the number of keys in the trie, in constant time.
uint64_t fs_trie_len(const struct fs_trie *trie);

// Returns true if `key` is in the trie. `key` need not fit in `key_bits` bits. Takes
// O(log key_bits) expected time.
bool fs_trie_contains(const struct fs_trie *trie, uint64_t key);

// Finds the largest key that is less than `key`, which need not fit in `key_bits` bits. Returns
// true and writes the result to `out`, which may be NULL. Returns false if there is no such key.
// Takes O(log key_bits) expected time.
bool fs_trie_pred(const struct fs_trie *trie, uint64_t key, uint64_t *out);

// Finds the smallest key that is greater than OR EQUAL TO `key`, which need not fit in `key_bits`
// bits. Returns true and writes the result to `out`, which may be NULL. Returns false if there is
// no such key. Takes O(log key_bits) expected time.
bool fs_trie_succ(const struct fs_trie *trie, uint64_t key, uint64_t *out);

// Returns the flags that the set was created with, in constant time: 0,
// `FUSIONSET_WORST_CASE`, or one or both of `FUSIONSET_MULTI` and `FUSIONSET_FUSION`. A view has
// at most `FUSIONSET_MULTI`.
uint32_t fs_flags(const struct fs_set *set);

// Returns the number of bytes that the set currently holds from its allocator, unused capacity
// included, in constant time. That includes what its snapshots keep. For a snapshot or a view, it
// is only the size of the handle. A snapshot of a small set also has its own copy of the keys.
size_t fs_memory_usage(const struct fs_set *set);

// Returns true if every internal invariant of the set holds. False means a bug in the library, or
// memory that other code has overwritten. Takes O(n) time. On a view, it checks every byte of the
// frozen file, in time proportional to their number, and false means that the file is damaged.
bool fs_check(const struct fs_set *set);

// Returns an English description of a status code: "success" for any status of 0 or more, and
// "unknown status" for a negative one that is not a `FUSIONSET_ERR_*`. The string is static: it is
// never NULL, and must not be freed.
const char *fs_strerror(int32_t status);

// Returns the version of the library, such as "0.1.0". The string is static, and must not be
// freed.
const char *fs_version(void);

// Returns the name of the instruction set that the library uses: "avx512", "avx2", "neon" or
// "portable". The string is static, and must not be freed.
//
// The library uses the widest instruction set that the CPU supports, unless the environment
// variable FUSIONSET_ISA names a narrower one. It reads the variable once, with `getenv`, during
// the first call that creates or loads a container or asks for the instruction set. No other
// thread may change the environment (with `setenv` or `putenv`, for example) during that call. To
// be safe, call `fs_isa` before starting threads.
const char *fs_isa(void);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* FUSIONSET_H */
