# The benchmarks. They need Linux, and Judy and Abseil, which are fetched where there is apt.

RACE := build/bench/release/fusionset-bench --library '$(SHARED)'

.PHONY: peers bench-programs bench bench-all lint-tools

peers:
	@.ci/apt-install libjudy-dev libabsl-dev

bench-programs: lib peers
	cd bench && cargo build --release --locked --target-dir ../build/bench

bench: bench-programs
	@$(RACE) $${KEYS:+--keys "$$KEYS"} $(BENCH)

# Every table of docs/performance.md and docs/paper.md, and the chart.
bench-all: bench-programs $(VENV)/installed
	$(CXX) -std=c++17 -O2 -DNDEBUG -march=native -Wall -Wextra -Werror -Iinclude bench/cpp/range_for.cpp \
		$(LINK) $$(pkg-config --libs absl_btree) -o build/range_for
	FUSIONSET_LIBRARY='$(SHARED)' $(VENV)/bin/pip install -q --upgrade --target build/python ./python
	@$(RACE) calls
	@$(RACE) latency --keys random64 --keys dense --rounds 3 --only fusionset,Judy1,expanse-trie,indexset,absl
	@$(RACE) scaling --n 1e7 --rounds 3 --chart docs/scaling.svg
	@$(RACE) calls --n 1e8 --keys random64 --only fusionset,expanse-trie
	@$(RACE) window --rounds 3 --only fusionset,Judy1,expanse-trie,indexset
	@$(RACE) median
	@$(RACE) pauses --n 1e7 --only fusionset,Judy1,expanse-trie,absl
	@$(RACE) bulk
	@$(RACE) trie --n 1e7 --rounds 3
	@build/bench/release/paper
	@build/range_for
	@PYTHONPATH=build/python $(VENV)/bin/python bench/python.py

# Clippy on the crates that `make lint` leaves out because of what they depend on.
lint-tools: peers
	cd bench && cargo clippy --locked --target-dir ../build/bench -- -D warnings
	cd fuzz && cargo clippy --locked --all-targets -- -D warnings
