# The checks of behaviour that are too slow for `make test`, or need more tools. They are written for Debian, as are
# those in platforms.mk and packages.mk.

FUZZ_SECONDS ?= 600
HOST = $(shell rustc --print host-tuple)

CHECKS := check-valgrind check-released check-semver check-redis check-asan check-tsan check-long fuzz
.PHONY: check-all c-suite mutants $(CHECKS)

# The other two files add their checks to this target.
check-all: test lint lint-tools $(CHECKS)

c-suite: lib
	$(CC) $(CFLAGS) -g c-tests/*.c $(LINK) -pthread -lm -o build/c-suite

check-valgrind: c-suite
	@.ci/apt-install valgrind
	valgrind --quiet --error-exitcode=1 --leak-check=full build/c-suite

# Runs each release's suites on today's shared library. The C++ suite is compiled with that release's
# headers, and again with today's.
#
# Both releases test that fs_create refuses every flag from 4 up. FUSIONSET_WORST_CASE is 4, so that
# one call is skipped. They also test that fs_version agrees with the header, so their headers get
# today's version.
check-released: lib
	@$(MAKE) --no-print-directory -j2 $(addprefix check-release-,$(RELEASES))

check-release-%:
	rm -rf build/release-$* && mkdir build/release-$*
	git archive $* c-tests include | tar -x -C build/release-$*
	sed -i '/^static void unknown_flags_are_refused/,/^}/s/bit = 4;/bit = flags == 0 ? 8 : 4;/' \
		build/release-$*/c-tests/test_arguments.c
	sed -n 's|^\(#define FUSIONSET_VERSION_[A-Z]* \).*|s/^\1.*/&/|p' include/fusionset.h | \
		sed -i -f - build/release-$*/include/fusionset.h
	cd build/release-$* && $(CC) $(CFLAGS) c-tests/*.c $(LINK) -pthread -lm -o c-suite && ./c-suite
	cd build/release-$* && $(CXX) -std=c++17 -O1 -Iinclude c-tests/cpp/*.cpp $(LINK) -o cpp-suite && ./cpp-suite
	cd build/release-$* && $(CXX) -std=c++17 -I../../include c-tests/cpp/*.cpp $(LINK) -o cpp-suite && ./cpp-suite

# Left to itself, the tool would allow every break as soon as the version number announced one.
check-semver: tool-semver-checks
	CARGO_TARGET_DIR=build/semver $(TOOLS)/semver-checks/bin/cargo-semver-checks semver-checks \
		--baseline-rev $(lastword $(RELEASES)) --release-type minor --all-features

check-redis: lib $(VENV)/installed
	@.ci/apt-install redis-server
	$(PYTEST) tests/redis

check-asan:
	RUSTFLAGS=-Zsanitizer=address cargo +nightly test --locked --lib --target $(HOST) --target-dir build/asan

# Clang instruments the suite, and both it and the library use Rust's runtime. Rust's standard library
# is not instrumented, so the threads are the C suite's.
TSAN_RUNTIME = $(shell rustc +nightly --print target-libdir)/librustc-nightly_rt.tsan.a
check-tsan:
	@.ci/apt-install clang
	RUSTFLAGS='-Zsanitizer=thread -Cunsafe-allow-abi-mismatch=sanitizer' cargo +nightly rustc --locked --release \
		--lib --crate-type staticlib --target $(HOST) --target-dir build/tsan
	cd build/tsan && clang -std=c99 -O1 -g -fsanitize=thread -I../../include -c ../../c-tests/*.c
	clang build/tsan/*.o build/tsan/$(HOST)/release/libfusionset.a \
		-Wl,--whole-archive '$(TSAN_RUNTIME)' -Wl,--no-whole-archive -pthread -lm -ldl -o build/tsan/c-suite
	TSAN_OPTIONS=halt_on_error=1 build/tsan/c-suite

check-long:
	cargo test --locked --release --lib -- --ignored

fuzz: export PATH := $(PATH):$(TOOLS)/fuzz/bin
fuzz: tool-fuzz
	mkdir -p fuzz/corpus/load fuzz/corpus/frozen
	cargo +nightly fuzz run set_calls -- -max_total_time=$(FUZZ_SECONDS) -max_len=400
	cargo +nightly fuzz run map_and_board_calls -- -max_total_time=$(FUZZ_SECONDS) -max_len=300
	cargo +nightly fuzz run cursors -- -max_total_time=$(FUZZ_SECONDS) -max_len=300
	cargo +nightly fuzz run load fuzz/corpus/load tests/fixtures/v* -- -max_total_time=$(FUZZ_SECONDS)
	cargo +nightly fuzz run frozen fuzz/corpus/frozen tests/fixtures/frozen-v* -- -max_total_time=$(FUZZ_SECONDS)
	cargo +nightly fuzz run roaring -- -max_total_time=$(FUZZ_SECONDS) -max_len=300

build/mutants/installed:
	python3 -m venv build/mutants/venv
	build/mutants/venv/bin/pip install -q 'tree-sitter>=0.25' 'tree-sitter-rust>=0.24'
	touch $@

# This prints a report to read, and does not fail on survivors. MUTANTS='--help' shows the options.
mutants: build/mutants/installed
	build/mutants/venv/bin/python .ci/mutants.py $(MUTANTS)
