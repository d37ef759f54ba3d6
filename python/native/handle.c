// The calls that a set, a map and a board all have, under one name each.

#include "core.h"

enum { BLOCK = 256 };

int32_t store_create(const Core *like, Store *store) {
  *store = (Store){0};
  int32_t status = like->store.board ? fs_board_create(NULL, &store->board)
                   : like->store.set ? fs_create(like->flags, NULL, &store->set)
                                     : fs_map_create(0, NULL, &store->map);
  store_label(*store, like->dtype);
  return status;
}

// Leaves a map's values alone.
void store_free(Store store) {
  fs_free(store.set);
  fs_map_free(store.map);
  fs_board_free(store.board);
}

int visit_values(const fs_map *map, visitproc visit, void *arg) {
  fs_entry block[BLOCK];
  size_t n;
  for (uint64_t rank = 0; (n = fs_map_slice(map, rank, BLOCK, block)) > 0; rank += n) {
    for (size_t i = 0; i < n; i++) Py_VISIT(as_object(block[i].value));
  }
  return 0;
}

// Frees a store that no core has any longer, and its values. That may run any Python code.
void release_store(Store store) {
  // Small blocks, since this recurses through maps that hold maps.
  fs_entry block[16];
  size_t n;
  for (uint64_t rank = 0; (n = fs_map_slice(store.map, rank, 16, block)) > 0; rank += n) {
    for (size_t i = 0; i < n; i++) Py_DECREF(as_object(block[i].value));
  }
  store_free(store);
}

void store_label(Store store, int dtype) {
  if (store.set) fs_label_keys(store.set, (uint32_t)dtype);
  if (store.board) fs_board_label_keys(store.board, (uint32_t)dtype);
}

uint64_t store_len(Store store) {
  return store.set ? fs_len(store.set) : fs_map_len(store.map) + fs_board_len(store.board);
}

// How many keys are less than `number` or, if `after`, at most `number`.
uint64_t store_rank(const Core *self, Number number, bool after) {
  Store store = self->store;
  number = as_dtype(number, self->dtype);
  if (passes_key(number, after) && ++number.key == 0) return store_len(store);
  if (store.set) return fs_rank(store.set, number.key);
  return store.map ? fs_map_rank(store.map, number.key) : fs_board_below(store.board, number.key);
}

static void read_map(const fs_map *map, uint64_t rank, size_t n, uint64_t *keys, uint64_t *values) {
  fs_entry block[BLOCK];
  if (n == 1) {
    fs_map_select(map, rank, block);
  } else {
    fs_map_slice(map, rank, n, block);
  }
  for (size_t i = 0; i < n; i++) keys[i] = block[i].key, values[i] = block[i].value;
}

static void read_board(const fs_board *board, uint64_t rank, size_t n, uint64_t *scores,
                       uint64_t *members) {
  fs_standing block[BLOCK];
  fs_board_slice(board, rank, n, block);
  for (size_t i = 0; i < n; i++) scores[i] = block[i].score, members[i] = block[i].member;
}

// Copies `n` entries, which there must be. A set has no `extras`.
void store_read(Store store, uint64_t rank, size_t n, uint64_t *keys, uint64_t *extras) {
  if (store.set) {
    (void)(n == 1 ? fs_select(store.set, rank, keys) : fs_slice(store.set, rank, n, keys));
    return;
  }
  for (size_t done = 0; done < n; done += BLOCK) {
    size_t count = n - done < BLOCK ? n - done : BLOCK;
    if (store.map) {
      read_map(store.map, rank + done, count, keys + done, extras + done);
    } else {
      read_board(store.board, rank + done, count, keys + done, extras + done);
    }
  }
}

// Removes an entry that store_read gave.
void store_remove(Store store, uint64_t key, uint64_t extra) {
  if (store.set) fs_remove(store.set, key);
  if (store.map) fs_map_remove(store.map, key, NULL);
  if (store.board) fs_board_remove(store.board, extra, NULL);
}

// Adds the entries of a batch whose keys are of the dtype. A map's must all be new.
int32_t store_insert(const Core *like, Store store, const Batch *batch) {
  const uint64_t *keys = batch->keys, *extras = batch->extras;
  if (store.map) return fs_map_put_many(store.map, keys, extras, batch->n, NULL);
  int32_t status = store.set ? fs_insert_many(store.set, keys, batch->n, NULL) : FUSIONSET_OK;
  for (size_t i = 0; extras && status >= 0 && i < batch->n; i++) {
    if (store.board) {
      status = fs_board_put(store.board, extras[i], keys[i], NULL);
    } else if (like->flags & FUSIONSET_MULTI) {
      status = fs_insert_copies(store.set, keys[i], extras[i] - 1);
    }
  }
  return status;
}
