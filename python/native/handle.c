// The calls that a set, a map and a board all have, under one name each.

#include "core.h"

enum { BLOCK_SIZE = 256 };

int32_t handle_create_like(const Core *prototype, Handle *handle) {
  *handle = (Handle){0};
  int32_t status = prototype->handle.board ? fs_board_create(NULL, &handle->board)
                   : prototype->handle.set ? fs_create(prototype->flags, NULL, &handle->set)
                                           : fs_map_create(0, NULL, &handle->map);
  handle_set_label(*handle, prototype->dtype);
  return status;
}

// Leaves a map's values alone.
void handle_free(Handle handle) {
  fs_free(handle.set);
  fs_map_free(handle.map);
  fs_board_free(handle.board);
}

int visit_map_values(const fs_map *map, visitproc visit, void *arg) {
  fs_entry block[BLOCK_SIZE];
  size_t n;
  for (uint64_t rank = 0; (n = fs_map_slice(map, rank, BLOCK_SIZE, block)) > 0; rank += n) {
    for (size_t i = 0; i < n; i++) Py_VISIT(payload_to_object(block[i].value));
  }
  return 0;
}

// Frees a store that no core has any longer, and its values. That may run any Python code.
void handle_release(Handle handle) {
  // Small blocks, since this recurses through maps that hold maps.
  fs_entry block[16];
  size_t n;
  for (uint64_t rank = 0; (n = fs_map_slice(handle.map, rank, 16, block)) > 0; rank += n) {
    for (size_t i = 0; i < n; i++) Py_DECREF(payload_to_object(block[i].value));
  }
  handle_free(handle);
}

void handle_set_label(Handle handle, int dtype) {
  if (handle.set) fs_label_keys(handle.set, (uint32_t)dtype);
  if (handle.board) fs_board_label_keys(handle.board, (uint32_t)dtype);
}

uint64_t handle_len(Handle handle) {
  return handle.set ? fs_len(handle.set) : fs_map_len(handle.map) + fs_board_len(handle.board);
}

// How many keys are less than `number` or, if `after`, at most `number`.
uint64_t rank_of_number(const Core *self, Number number, bool inclusive) {
  Handle handle = self->handle;
  number = convert_number(number, self->dtype);
  if (counts_own_key(number, inclusive) && ++number.key == 0) return handle_len(handle);
  if (handle.set) return fs_rank(handle.set, number.key);
  return handle.map ? fs_map_rank(handle.map, number.key)
                    : fs_board_below(handle.board, number.key);
}

static void read_map(const fs_map *map, uint64_t rank, size_t n, uint64_t *keys, uint64_t *values) {
  fs_entry block[BLOCK_SIZE];
  if (n == 1) {
    fs_map_select(map, rank, block);
  } else {
    fs_map_slice(map, rank, n, block);
  }
  for (size_t i = 0; i < n; i++) keys[i] = block[i].key, values[i] = block[i].value;
}

static void read_board(const fs_board *board, uint64_t rank, size_t n, uint64_t *scores,
                       uint64_t *members) {
  fs_standing block[BLOCK_SIZE];
  fs_board_slice(board, rank, n, block);
  for (size_t i = 0; i < n; i++) scores[i] = block[i].score, members[i] = block[i].member;
}

// Copies `n` entries, which there must be. A set has no `extras`.
void handle_read(Handle handle, uint64_t rank, size_t n, uint64_t *keys, uint64_t *payloads) {
  if (handle.set) {
    (void)(n == 1 ? fs_select(handle.set, rank, keys) : fs_slice(handle.set, rank, n, keys));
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

// Removes an entry that store_read gave.
void handle_remove(Handle handle, uint64_t key, uint64_t payload) {
  if (handle.set) fs_remove(handle.set, key);
  if (handle.map) fs_map_remove(handle.map, key, NULL);
  if (handle.board) fs_board_remove(handle.board, payload, NULL);
}

// Adds the entries of a batch whose keys are of the dtype. A map's must all be new.
int32_t handle_insert_batch(const Core *prototype, Handle handle, const Batch *batch) {
  const uint64_t *keys = batch->keys, *payloads = batch->payloads;
  if (handle.map) return fs_map_put_many(handle.map, keys, payloads, batch->n, NULL);
  int32_t status = handle.set ? fs_insert_many(handle.set, keys, batch->n, NULL) : FUSIONSET_OK;
  for (size_t i = 0; payloads && status >= 0 && i < batch->n; i++) {
    if (handle.board) {
      status = fs_board_put(handle.board, payloads[i], keys[i], NULL);
    } else if (prototype->flags & FUSIONSET_MULTI) {
      status = fs_insert_copies(handle.set, keys[i], payloads[i] - 1);
    }
  }
  return status;
}
