// Operations that sets, maps and boards have in common. Each calls the library function for the
// kind of container that the Handle holds.

#include <string.h>

#include "core.h"

// How many entries are read at a time into a buffer on the stack.
enum { BLOCK_SIZE = 256 };

// Creates an empty container with the kind, flags and dtype of `prototype`.
int32_t handle_create_like(const Core *prototype, Handle *handle) {
  *handle = (Handle){0};
  int32_t status = prototype->handle.board ? fs_board_create(NULL, &handle->board)
                   : prototype->handle.set ? fs_create(prototype->flags, NULL, &handle->set)
                                           : fs_map_create(0, NULL, &handle->map);
  handle_set_label(*handle, prototype->dtype);
  return status;
}

// Frees the container or releases the snapshot or view. It does not release a map's values.
void handle_free(Handle handle) {
  fs_free(handle.set);
  fs_map_free(handle.map);
  fs_board_free(handle.board);
}

// Calls `visit` on each value, as tp_traverse does. `map` may be NULL.
int visit_map_values(const fs_map *map, visitproc visit, void *arg) {
  fs_entry block[BLOCK_SIZE];
  size_t n;
  for (uint64_t rank = 0; (n = fs_map_slice(map, rank, BLOCK_SIZE, block)) > 0; rank += n) {
    for (size_t i = 0; i < n; i++) Py_VISIT(payload_to_object(block[i].value));
  }
  return 0;
}

// Releases a map's values, and frees the container. Releasing a value can run any Python code, so
// no core may still point to the container.
void handle_release(Handle handle) {
  // The buffer is small because nested maps make this function recurse.
  fs_entry block[16];
  size_t n;
  for (uint64_t rank = 0; (n = fs_map_slice(handle.map, rank, 16, block)) > 0; rank += n) {
    for (size_t i = 0; i < n; i++) Py_DECREF(payload_to_object(block[i].value));
  }
  handle_free(handle);
}

// Labels a set or a board with its dtype, which is saved with it. Maps are never saved this way.
void handle_set_label(Handle handle, int dtype) {
  if (handle.set) fs_label_keys(handle.set, (uint32_t)dtype);
  if (handle.board) fs_board_label_keys(handle.board, (uint32_t)dtype);
}

uint64_t handle_len(Handle handle) {
  return handle.set ? fs_len(handle.set) : fs_map_len(handle.map) + fs_board_len(handle.board);
}

// Returns the number of entries, with a multiset's keys counted once each.
uint64_t handle_distinct(Handle handle) {
  return handle.set ? fs_distinct(handle.set) : handle_len(handle);
}

// Returns how many keys are less than `number` or, if `inclusive`, at most `number`.
uint64_t rank_of_number(const Core *self, Number number, bool inclusive) {
  Handle handle = self->handle;
  number = convert_number(number, self->dtype);
  if (key_precedes(number, inclusive) && ++number.key == 0) return handle_len(handle);
  if (handle.set) return fs_rank(handle.set, number.key);
  return handle.map ? fs_map_rank(handle.map, number.key)
                    : fs_board_below(handle.board, number.key);
}

// Reads `n` entries, at most BLOCK_SIZE, starting at `rank`.
static void read_map(const fs_map *map, uint64_t rank, size_t n, uint64_t *keys, uint64_t *values) {
  fs_entry block[BLOCK_SIZE];
  if (n == 1) {
    fs_map_select(map, rank, block);
  } else {
    fs_map_slice(map, rank, n, block);
  }
  for (size_t i = 0; i < n; i++) keys[i] = block[i].key, values[i] = block[i].value;
}

// Reads `n` entries, at most BLOCK_SIZE, starting at `rank`.
static void read_board(const fs_board *board, uint64_t rank, size_t n, uint64_t *scores,
                       uint64_t *members) {
  fs_standing block[BLOCK_SIZE];
  fs_board_slice(board, rank, n, block);
  for (size_t i = 0; i < n; i++) scores[i] = block[i].score, members[i] = block[i].member;
}

// Copies `n` entries starting at `rank`, all of which must exist. It takes no references to a map's
// values. For a set or multiset, `payloads` is not used and may be NULL.
void handle_read(Handle handle, uint64_t rank, size_t n, uint64_t *keys, uint64_t *payloads) {
  if (handle.set) {
    size_t read = n == 1 ? fs_select(handle.set, rank, keys) : fs_slice(handle.set, rank, n, keys);
    // The library does not promise that a damaged view yields as many keys as its length says.
    if (read < n) memset(keys + read, 0, (n - read) * sizeof *keys);
    return;
  }
  for (size_t done = 0; done < n; done += BLOCK_SIZE) {
    size_t count = n - done < BLOCK_SIZE ? n - done : BLOCK_SIZE;
    if (handle.map) {
      read_map(handle.map, rank + done, count, keys + done, payloads + done);
    } else {
      read_board(handle.board, rank + done, count, keys + done, payloads + done);
    }
  }
}

// Removes the first or the last entry, which must exist. The caller takes over the reference to a
// map's value. Like every removal, it can run out of memory while the container has a snapshot.
int32_t handle_pop(Handle handle, bool is_last, uint64_t *key, uint64_t *payload) {
  if (handle.set) return (is_last ? fs_pop_max : fs_pop_min)(handle.set, key);
  int32_t status;
  if (handle.map) {
    fs_entry entry = {0};
    status = (is_last ? fs_map_pop_max : fs_map_pop_min)(handle.map, &entry);
    *key = entry.key, *payload = entry.value;
  } else {
    fs_standing standing = {0};
    status = (is_last ? fs_board_pop_max : fs_board_pop_min)(handle.board, &standing);
    *key = standing.score, *payload = standing.member;
  }
  return status;
}

// Removes an entry that handle_read returned. The caller takes over the reference to a map's value.
int32_t handle_remove(Handle handle, uint64_t key, uint64_t payload) {
  if (handle.set) return fs_remove(handle.set, key);
  return handle.map ? fs_map_remove(handle.map, key, NULL)
                    : fs_board_remove(handle.board, payload, NULL);
}

// Inserts a batch whose keys are already in the container's dtype. `prototype` says whether a set
// is a multiset. For a map, every key must be new, since a replaced value would not be released.
int32_t handle_insert_batch(const Core *prototype, Handle handle, const Batch *batch) {
  const uint64_t *keys = batch->keys, *payloads = batch->payloads;
  if (handle.map) return fs_map_put_many(handle.map, keys, payloads, batch->n, NULL);
  if (handle.board) return fs_board_put_many(handle.board, payloads, keys, batch->n, NULL);
  int32_t status = fs_insert_many(handle.set, keys, batch->n, NULL);
  bool has_copies = payloads && (prototype->flags & FUSIONSET_MULTI);
  for (size_t i = 0; has_copies && status >= 0 && i < batch->n; i++) {
    status = fs_insert_copies(handle.set, keys[i], payloads[i] - 1);
  }
  return status;
}
