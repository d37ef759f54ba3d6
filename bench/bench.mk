# The benchmarks. They need Linux, and Judy and Abseil, which are fetched where there is apt.

# The release that the benchmark races too. It is built from the history, where there is one.
BASELINE := 032560f
BASELINE_DIR := build/baseline-$(BASELINE)
BASELINE_LIB = $(shell git cat-file -e $(BASELINE) 2>/dev/null && echo $(BASELINE_DIR)/build/lib/libfusionset.so)

RACE = build/bench/release/fusionset-bench --library '$(SHARED)' $(addprefix --released ,$(BASELINE_LIB))
TWINS := 'fusionset,released,fusionset avx2,released avx2'
# Without pb_ds and wabi_tree, which take long and are the fastest at nothing in the full tables.
RIVALS := fusionset,Judy1,expanse-trie,indexset,sweep-bptree,absl,brie-tree,CRoaring

.PHONY: peers bench-programs bench bench-instructions bench-all lint-tools

peers:
	@.ci/apt-install libjudy-dev libabsl-dev

$(BASELINE_DIR)/build/lib/libfusionset.so: | cmake
	mkdir -p $(BASELINE_DIR)
	git archive $(BASELINE) | tar -x -C $(BASELINE_DIR)
	$(MAKE) -C $(BASELINE_DIR) lib

bench-programs: lib peers $(BASELINE_LIB)
	cd bench && cargo build --release --locked --target-dir ../build/bench

bench: bench-programs
	@$(RACE) $${KEYS:+--keys "$$KEYS"} $(BENCH)

# Instructions per call, counted by callgrind. CONTAINERS is any of: set multiset fusion map board.
# AGAINST is the path of the libfusionset.so to compare with, or empty for none.
CONTAINERS := set
AGAINST = $(BASELINE_LIB)
bench-instructions: lib $(AGAINST)
	@.ci/apt-install valgrind
	@mkdir -p build
	$(CC) $(CFLAGS) bench/instructions/calls.c '$(SHARED)' -o build/instruction-calls
	@python3 bench/instructions/count.py --program build/instruction-calls --library '$(SHARED)' \
		$(addprefix --against ,$(AGAINST)) $(CONTAINERS)

# Every table of docs/performance.md and docs/paper.md, and the chart.
bench-all: bench-programs $(VENV)/installed
	$(CXX) -std=c++17 -O2 -DNDEBUG -march=native -Wall -Wextra -Werror -Iinclude bench/cpp/iterators.cpp \
		$(LINK) $$(pkg-config --libs absl_btree) -o build/iterators
	FUSIONSET_LIBRARY='$(SHARED)' $(VENV)/bin/pip install -q --upgrade --target build/python ./python
	@$(RACE) calls --keys random64 --keys mixed --rounds 3
	@$(RACE) calls --keys random32 --keys timestamps --keys dense --rounds 3 --only $(RIVALS)
	@$(RACE) calls --rounds 15 --only $(TWINS)
	@for n in 1e2 1e3 1e4 1e5; do $(RACE) calls --n $$n --keys random64 --rounds 21 --only $(TWINS); done
	@$(RACE) multi --keys random64 --keys repeats --rounds 9 --only $(TWINS)
	@$(RACE) orders --rounds 11
	@$(RACE) small --only fusionset,released,Judy1,absl
	@$(RACE) latency --keys random64 --keys dense --rounds 3 --only $(RIVALS),released
	@$(RACE) scaling --n 1e7 --rounds 3 --chart docs/scaling.svg
	@$(RACE) calls --n 1e7 --keys random64 --only fusionset,released
	@$(RACE) calls --n 1e8 --keys random64 --only fusionset,released,expanse-trie
	@$(RACE) window --rounds 7 --only fusionset,released,Judy1,indexset,sweep-bptree
	@$(RACE) median --rounds 7 --only fusionset,released,pb_ds
	@$(RACE) pauses --n 1e7 --only fusionset,released,Judy1,expanse-trie,absl
	@$(RACE) bulk --rounds 15
	@$(RACE) algebra --keys dense --keys random32 --keys random64 --rounds 7
	@$(RACE) changes --n 1e7 --keys random64 --keys dense
	@$(RACE) ranges --n 2e7 --rounds 7
	@$(RACE) roaring --keys dense --keys random32 --keys random64
	@$(RACE) sampling
	@$(RACE) maps --keys random64 --keys dense --rounds 7
	@$(RACE) boards --keys random64 --rounds 7
	@$(RACE) calls --keys random64 --rounds 9 --only 'fusionset,fusion nodes,released fusion nodes'
	@$(RACE) trie --rounds 3
	@build/bench/release/paper_work
	@build/bench/release/paper_times
	@build/iterators
	@build/bench/release/rust_api
	@PYTHONPATH=build/python $(VENV)/bin/python bench/python.py

# Clippy on the crates that `make lint` leaves out because of what they depend on.
lint-tools: peers
	cd bench && cargo clippy --locked --target-dir ../build/bench -- -D warnings
	cd fuzz && cargo clippy --locked --all-targets -- -D warnings
