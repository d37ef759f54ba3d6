// Makes the library calls whose instructions `make bench-instructions` counts, and checks every
// answer. count.py runs this program under callgrind and prints the table.
//
//     calls CONTAINER N
//
// To add a row, put a loop of calls between `begin_row()` and `end_row("name")`. The row shows the
// mean over all the calls of fs_* functions in between. If older builds lack the function, declare
// it with `#pragma weak` and skip the row, as the pops do. To add a container, write a function
// like `run_map` and list it in `containers`.

#include <fusionset.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <valgrind/callgrind.h>

#include "../../c-tests/random.h"

// The number of calls in each query row. Containers with fewer keys than this are built several
// times from new keys, so that no figure depends on the shape of one small tree.
#define QUERIES 100000

// The last release has no pops. Callgrind misses the calls of a function whose address is taken, so
// the test for them uses one that no row calls.
#pragma weak fs_pop_min
#pragma weak fs_pop_max
#pragma weak fs_map_pop_min
#pragma weak fs_map_pop_max
#define HAS_POPS (fs_map_pop_max != NULL)

#define CHECK(condition) ((condition) ? (void)0 : fail(__LINE__, #condition))

static void fail(int line, const char *condition) {
  fprintf(stderr, "%s:%d: check failed: %s\n", __FILE__, line, condition);
  exit(1);
}

// Callgrind runs faster until instrumentation starts, which helps while the keys are sorted.
static void begin_row(void) {
  CALLGRIND_START_INSTRUMENTATION;
  CALLGRIND_ZERO_STATS;
}

static void end_row(const char *name) { CALLGRIND_DUMP_STATS_AT(name); }

// The input for one container. A set ignores the values, and a board takes them as scores.
typedef struct {
  size_t n, queries;
  fs_entry *to_insert, *to_remove;  // The n entries, in two independent random orders.
  fs_entry *sorted;                 // The n entries, in the container's order.
} workload;

static size_t random_rank(const workload *w) { return random_below(w->n); }

// Fills an empty set, and then pops as many keys as a query row has calls, half from each end.
static void run_set_pops(const workload *w, fs_set *set) {
  uint64_t key;
  for (size_t i = 0; i < w->n; i++) CHECK(fs_insert(set, w->to_insert[i].key) == 1);

  begin_row();
  for (size_t i = 0; i < w->queries / 2; i++) {
    CHECK(fs_pop_min(set, &key) == 1 && key == w->sorted[i].key);
  }
  end_row("pop_min");

  begin_row();
  for (size_t i = 0; i < w->queries / 2; i++) {
    CHECK(fs_pop_max(set, &key) == 1 && key == w->sorted[w->n - 1 - i].key);
  }
  end_row("pop_max");
}

// Fills an empty map, and then pops as many entries as a query row has calls.
static void run_map_pops(const workload *w, fs_map *map) {
  for (size_t i = 0; i < w->n; i++) {
    CHECK(fs_map_put(map, w->to_insert[i].key, w->to_insert[i].value, NULL) == 1);
  }

  begin_row();
  for (size_t i = 0; i < w->queries; i++) {
    fs_entry first;
    CHECK(fs_map_pop_min(map, &first) == 1 && first.key == w->sorted[i].key);
  }
  end_row("pop_min");
}

static void run_set(const workload *w, uint32_t flags) {
  fs_set *set;
  CHECK(fs_create(flags, NULL, &set) == FUSIONSET_OK);

  begin_row();
  for (size_t i = 0; i < w->n; i++) CHECK(fs_insert(set, w->to_insert[i].key) == 1);
  end_row("insert");

  begin_row();
  for (size_t i = 0; i < w->queries; i++) {
    size_t rank = random_rank(w);
    CHECK(fs_rank(set, w->sorted[rank].key) == rank);
  }
  end_row("rank");

  begin_row();
  for (size_t i = 0; i < w->queries; i++) {
    size_t rank = random_rank(w);
    uint64_t key;
    CHECK(fs_select(set, rank, &key) && key == w->sorted[rank].key);
  }
  end_row("select");

  begin_row();
  for (size_t i = 0; i < w->queries; i++) CHECK(fs_contains(set, w->to_remove[i].key));
  end_row("contains");

  begin_row();
  for (size_t i = 0; i < w->queries; i++) {
    uint64_t key;
    CHECK(fs_pred(set, w->to_remove[i].key + 1, &key) && key == w->to_remove[i].key);
  }
  end_row("pred");

  begin_row();
  for (size_t i = 0; i < w->n; i++) CHECK(fs_remove(set, w->to_remove[i].key) == 1);
  end_row("remove");

  CHECK(fs_len(set) == 0);
  if (HAS_POPS) run_set_pops(w, set);
  fs_free(set);
}

static void run_map(const workload *w, uint32_t flags) {
  fs_map *map;
  CHECK(fs_map_create(flags, NULL, &map) == FUSIONSET_OK);

  begin_row();
  for (size_t i = 0; i < w->n; i++) {
    CHECK(fs_map_put(map, w->to_insert[i].key, w->to_insert[i].value, NULL) == 1);
  }
  end_row("put");

  begin_row();
  for (size_t i = 0; i < w->queries; i++) {
    size_t rank = random_rank(w);
    CHECK(fs_map_rank(map, w->sorted[rank].key) == rank);
  }
  end_row("rank");

  begin_row();
  for (size_t i = 0; i < w->queries; i++) {
    size_t rank = random_rank(w);
    fs_entry found;
    CHECK(fs_map_select(map, rank, &found));
    CHECK(found.key == w->sorted[rank].key && found.value == w->sorted[rank].value);
  }
  end_row("select");

  begin_row();
  for (size_t i = 0; i < w->queries; i++) {
    uint64_t value;
    CHECK(fs_map_get(map, w->to_remove[i].key, &value) && value == w->to_remove[i].value);
  }
  end_row("get");

  begin_row();
  for (size_t i = 0; i < w->queries; i++) {
    CHECK(fs_map_put(map, w->to_remove[i].key, ~w->to_remove[i].value, NULL) == 0);
    CHECK(fs_map_put(map, w->to_remove[i].key, w->to_remove[i].value, NULL) == 0);
  }
  end_row("replace");

  begin_row();
  for (size_t i = 0; i < w->n; i++) {
    uint64_t old;
    CHECK(fs_map_remove(map, w->to_remove[i].key, &old) == 1 && old == w->to_remove[i].value);
  }
  end_row("remove");

  CHECK(fs_map_len(map) == 0);
  if (HAS_POPS) run_map_pops(w, map);
  fs_map_free(map);
}

static void run_board(const workload *w, uint32_t flags) {
  (void)flags;
  fs_board *board;
  CHECK(fs_board_create(NULL, &board) == FUSIONSET_OK);

  begin_row();
  for (size_t i = 0; i < w->n; i++) {
    CHECK(fs_board_put(board, w->to_insert[i].key, w->to_insert[i].value, NULL) == 1);
  }
  end_row("put");

  begin_row();
  for (size_t i = 0; i < w->queries; i++) {
    size_t rank = random_rank(w);
    uint64_t found;
    CHECK(fs_board_rank(board, w->sorted[rank].key, &found) && found == rank);
  }
  end_row("rank");

  begin_row();
  for (size_t i = 0; i < w->queries; i++) {
    size_t rank = random_rank(w);
    fs_standing found;
    CHECK(fs_board_select(board, rank, &found));
    CHECK(found.member == w->sorted[rank].key && found.score == w->sorted[rank].value);
  }
  end_row("select");

  // Each member gets another's score, and then its own again.
  begin_row();
  for (size_t i = 0; i < w->queries; i++) {
    CHECK(fs_board_put(board, w->to_remove[i].key, w->to_insert[i].value, NULL) == 0);
    CHECK(fs_board_put(board, w->to_remove[i].key, w->to_remove[i].value, NULL) == 0);
  }
  end_row("replace");

  begin_row();
  for (size_t i = 0; i < w->n; i++) {
    uint64_t old;
    CHECK(fs_board_remove(board, w->to_remove[i].key, &old) == 1 && old == w->to_remove[i].value);
  }
  end_row("remove");

  CHECK(fs_board_len(board) == 0);
  fs_board_free(board);
}

static int compare(uint64_t a, uint64_t b) { return (a > b) - (a < b); }

static int by_key(const void *a, const void *b) {
  return compare(((const fs_entry *)a)->key, ((const fs_entry *)b)->key);
}

static int by_value_then_key(const void *a, const void *b) {
  int order = compare(((const fs_entry *)a)->value, ((const fs_entry *)b)->value);
  return order ? order : by_key(a, b);
}

typedef struct {
  const char *name;
  void (*run)(const workload *, uint32_t flags);
  uint32_t flags;
  int (*order)(const void *, const void *);
} container;

static const container containers[] = {
    {"set", run_set, 0, by_key},
    {"multiset", run_set, FUSIONSET_MULTI, by_key},
    {"fusion", run_set, FUSIONSET_FUSION, by_key},
    {"worst-case", run_set, FUSIONSET_WORST_CASE, by_key},
    {"map", run_map, 0, by_key},
    {"board", run_board, 0, by_value_then_key},
};
static const size_t container_count = sizeof containers / sizeof *containers;

// Draws new keys, which are distinct because `random_word` never repeats a value. There are about
// n / 10 distinct values, so that a board has ties.
static void draw_entries(workload *w, const container *c) {
  for (size_t i = 0; i < w->n; i++) {
    fs_entry entry;
    entry.key = random_word();
    entry.value = random_below(w->n / 10 + 1);
    w->to_insert[i] = w->sorted[i] = w->to_remove[i] = entry;
    size_t other = random_below(i + 1);  // One step of a Fisher-Yates shuffle.
    w->to_remove[i] = w->to_remove[other];
    w->to_remove[other] = entry;
  }
  qsort(w->sorted, w->n, sizeof *w->sorted, c->order);
}

static void run(const container *c, size_t n) {
  seed_random(1);
  fs_entry *entries = calloc(n, 3 * sizeof *entries);
  CHECK(entries);
  workload w = {n, n < QUERIES ? n : QUERIES, entries, entries + n, entries + 2 * n};
  for (size_t done = 0; done < QUERIES; done += w.queries) {
    draw_entries(&w, c);
    c->run(&w, c->flags);
  }
  free(entries);
}

int main(int argc, char **argv) {
  size_t n = argc == 3 ? strtoul(argv[2], NULL, 10) : 0;
  for (size_t i = 0; n > 0 && i < container_count; i++) {
    if (strcmp(argv[1], containers[i].name) == 0) {
      run(&containers[i], n);
      puts(fs_isa());
      return 0;
    }
  }
  fputs("usage: calls CONTAINER N\nThe containers are:", stderr);
  for (size_t i = 0; i < container_count; i++) fprintf(stderr, " %s", containers[i].name);
  fputs("\n", stderr);
  return 2;
}
