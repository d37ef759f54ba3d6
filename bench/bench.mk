# The benchmark targets. They need Linux. Judy, Abseil and valgrind are installed if apt is present.

# The last release. It is built from git history, and left out if the history lacks it.
BASELINE := $(lastword $(RELEASES))
BASELINE_DIR := build/baseline-$(BASELINE)
BASELINE_LIB = $(shell git cat-file -e $(BASELINE) 2>/dev/null && echo $(BASELINE_DIR)/build/lib/libfusionset.so)
# The libfusionset.so that `bench` and `bench-instructions` compare this build with. Empty for none.
AGAINST = $(BASELINE_LIB)

# The folder of Roaring files that the `real` suite reads. Without it, that suite is skipped. It is
# passed through the environment, so that its name needs no quoting here.
export SETS

RUN_BENCH = build/bench/release/fusionset-bench --library '$(SHARED)' $${SETS:+--sets "$$SETS"}
# Leaves out pb_ds and wabi_tree, which take long to run and win no column of the full tables.
FAST_CANDIDATES := fusionset,Judy1,expanse-trie,indexset,sweep-bptree,absl,brie-tree,CRoaring

.PHONY: peers bench-programs bench bench-jobs bench-snapshots bench-frozen bench-instructions bench-all
.PHONY: lint-tools

peers:
	@.ci/apt-install libjudy-dev libabsl-dev

$(BASELINE_DIR)/build/lib/libfusionset.so: | cmake
	mkdir -p $(BASELINE_DIR)
	git archive $(BASELINE) | tar -x -C $(BASELINE_DIR)
	$(MAKE) -C $(BASELINE_DIR) lib

bench-programs: lib peers
	cd bench && cargo build --release --locked --target-dir ../build/bench

bench: bench-programs $(AGAINST)
	@$(RUN_BENCH) $(addprefix --released ,$(AGAINST)) $${KEYS:+--keys "$$KEYS"} $(BENCH)

build/iterators build/jobs: build/%: bench/cpp/%.cpp lib peers
	$(CXX) -std=c++17 -O2 -DNDEBUG -march=native -Wall -Wextra -Werror -Iinclude $< \
		$(LINK) $$(pkg-config --libs absl_btree) -o $@

# Whole jobs. JOB is one of: queues scans intersections boards. Without it, all of them run.
bench-jobs: build/jobs
	@build/jobs $(JOB)

build/snapshots build/frozen: build/%: bench/cpp/%.cpp lib
	$(CXX) -std=c++17 -O2 -Wall -Wextra -Werror -Iinclude $< $(LINK) -pthread -o $@

# The costs of snapshots. TABLE is one of: taking queries updates memory stalls. Without it, all of
# them are printed.
bench-snapshots: build/snapshots
	@build/snapshots $(TABLE)

# Frozen files, and saving and loading. N is a number of keys, to use instead of 2e7 and 1e8.
bench-frozen: build/frozen
	@build/frozen $(N)

# Instructions per call, counted by callgrind. CONTAINERS is any of: set multiset fusion map board,
# and, with AGAINST=, worst-case.
CONTAINERS := set
bench-instructions: lib $(AGAINST)
	@.ci/apt-install valgrind
	@mkdir -p build
	$(CC) $(CFLAGS) bench/instructions/calls.c c-tests/random.c '$(SHARED)' -o build/instruction-calls
	@python3 bench/instructions/count.py --program build/instruction-calls --library '$(SHARED)' \
		$(addprefix --against ,$(AGAINST)) $(CONTAINERS)

# Prints every timed table of docs/performance.md and docs/paper.md, and redraws the charts.
bench-all: bench-programs build/iterators build/jobs build/snapshots build/frozen $(VENV)/installed
	FUSIONSET_LIBRARY='$(SHARED)' $(VENV)/bin/pip install -q --upgrade --target build/python ./python
	@$(RUN_BENCH) calls --keys random64 --keys mixed --rounds 3
	@$(RUN_BENCH) calls --keys random32 --keys timestamps --keys dense --rounds 3 --only $(FAST_CANDIDATES)
	@$(RUN_BENCH) groups --rounds 7 --only $(FAST_CANDIDATES)
	@$(RUN_BENCH) multi --keys random64 --keys repeats --rounds 9 --only fusionset
	@$(RUN_BENCH) orders --rounds 11
	@$(RUN_BENCH) small --only fusionset,Judy1,absl
	@$(RUN_BENCH) latency --keys random64 --keys dense --rounds 3 --only $(FAST_CANDIDATES)
	@$(RUN_BENCH) scaling --n 1e7 --rounds 3 --chart docs/scaling.svg
	@$(RUN_BENCH) calls --n 1e8 --keys random64 --only fusionset,expanse-trie
	@$(RUN_BENCH) window --rounds 7 --only fusionset,Judy1,indexset,sweep-bptree
	@$(RUN_BENCH) median --rounds 7 --only fusionset,pb_ds
	@$(RUN_BENCH) pauses --n 1e7 --only fusionset,Judy1,expanse-trie,absl
	@$(RUN_BENCH) bulk --rounds 15
	@$(RUN_BENCH) batches --n 1e7 --rounds 7
	@$(RUN_BENCH) algebra --keys dense --keys random32 --keys random64 --rounds 7
	@$(RUN_BENCH) real --rounds 15
	@$(RUN_BENCH) changes --n 1e7 --keys random64 --keys dense
	@$(RUN_BENCH) ranges --n 2e7 --rounds 7
	@$(RUN_BENCH) roaring --keys dense --keys random32 --keys random64
	@$(RUN_BENCH) sampling
	@$(RUN_BENCH) maps --keys random64 --keys dense --rounds 7
	@$(RUN_BENCH) boards --keys random64 --rounds 7
	@$(RUN_BENCH) calls --keys random64 --rounds 9 --only 'fusionset,fusion nodes,worst-case'
	@for n in 1e6 1e5 1e4; do $(RUN_BENCH) replays --n $$n --rounds 9 || exit; done
	@$(RUN_BENCH) trie --rounds 3
	@build/bench/release/paper_work docs/costliest-call.svg
	@build/bench/release/paper_times
	@build/jobs
	@build/snapshots
	@build/frozen
	@build/iterators
	@build/bench/release/rust_api
	@PYTHONPATH=build/python $(VENV)/bin/python bench/python.py

# Runs clippy on bench/ and fuzz/, which `make lint` skips because they have extra dependencies.
lint-tools: peers
	cd bench && cargo clippy --locked --target-dir ../build/bench -- -D warnings
	cd fuzz && cargo clippy --locked --all-targets -- -D warnings
