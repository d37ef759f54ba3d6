# The checks that are too slow for `make test`, or need more tools. They are written for Debian.

FUZZ_SECONDS ?= 600
HOST = $(shell rustc --print host-tuple)
export PATH := $(PATH):$(CURDIR)/build/tools/bin

.PHONY: check-all c-suite check-from-source check-valgrind check-old-cpus check-clang check-old-cmake
.PHONY: check-released check-arm check-32bit check-musl check-windows check-asan check-long fuzz mutants
.PHONY: check-wheel-abi check-redis check-tsan

check-all: test lint lint-tools check-from-source check-valgrind check-old-cpus check-clang \
	check-old-cmake check-released check-redis check-arm check-32bit check-musl check-windows check-asan check-tsan \
	check-long fuzz

check-from-source: lib $(VENV)/installed
	cargo test --locked --all-features --profile dev --test shipped -- $(FROM_SOURCE)
	$(PYTEST) python/tests/test_install.py

c-suite: lib
	$(CC) $(CFLAGS) -g c-tests/*.c $(LINK) -pthread -lm -o build/c-suite

check-valgrind: c-suite
	@.ci/apt-install valgrind
	valgrind --quiet --error-exitcode=1 --leak-check=full build/c-suite

# Runs the C suite on an emulated CPU, and lists the instructions that ran in build/instructions.
# The list goes through a pipe, since some tests limit the size of files.
trace = { FUSIONSET_EXPECT_ISA=avx2 qemu-x86_64 -cpu $(1),check=off -d in_asm build/c-suite 2>&1 >&3 | \
	cat >build/instructions; } 3>&1 | tee build/verdict && grep -q ' 0 failed' build/verdict

# Runs the shipped library on a CPU without AVX, and on one without AVX-512. On Zen 2 it must avoid
# pdep and pext, which are slow there. Zen 3 must run them, which shows that the check can fail.
check-old-cpus: c-suite
	@.ci/apt-install qemu-user
	FUSIONSET_EXPECT_ISA=portable qemu-x86_64 -cpu Nehalem build/c-suite
	FUSIONSET_EXPECT_ISA=avx2 qemu-x86_64 -cpu Haswell,check=off build/c-suite
	$(call trace,EPYC-Rome)
	! grep -E -m 5 '\<(pdep|pext)[lq]?\>' build/instructions
	$(call trace,EPYC-Milan)
	grep -E -q '\<pdep[lq]?\>' build/instructions && grep -E -q '\<pext[lq]?\>' build/instructions

check-clang: lib
	@.ci/apt-install clang
	CC=clang CXX=clang++ cargo test --locked --all-features --profile dev --test shipped -- --skip cargo_users

build/old-cmake/bin/cmake:
	python3 -m venv build/old-cmake
	build/old-cmake/bin/pip install -q 'cmake==3.21.*'

check-old-cmake: build/old-cmake/bin/cmake
	PATH="$(CURDIR)/build/old-cmake/bin:$$PATH" FUSIONSET_BUILD_DIR=build/old-cmake/build \
		cargo test --locked --all-features --profile dev --test shipped -- building:: cmake_users::

# Runs each release's suites on today's shared library. The C++ suite is compiled with that release's
# headers, and again with today's.
#
# Both releases test that fs_create refuses every flag from 4 up. FUSIONSET_WORST_CASE is 4, so that
# one call is skipped.
check-released: lib
	@$(MAKE) --no-print-directory -j2 $(addprefix check-release-,$(RELEASES))

check-release-%:
	rm -rf build/release-$* && mkdir build/release-$*
	git archive $* c-tests include | tar -x -C build/release-$*
	sed -i '/^static void unknown_flags_are_refused/,/^}/s/bit = 4;/bit = flags == 0 ? 8 : 4;/' \
		build/release-$*/c-tests/test_arguments.c
	cd build/release-$* && $(CC) $(CFLAGS) c-tests/*.c $(LINK) -pthread -lm -o c-suite && ./c-suite
	cd build/release-$* && $(CXX) -std=c++17 -O1 -Iinclude c-tests/cpp/*.cpp $(LINK) -o cpp-suite && ./cpp-suite
	cd build/release-$* && $(CXX) -std=c++17 -I../../include c-tests/cpp/*.cpp $(LINK) -o cpp-suite && ./cpp-suite

check-redis: lib $(VENV)/installed
	@.ci/apt-install redis-server
	$(PYTEST) tests/redis

NEWER_PYTHON ?= python3.12
check-wheel-abi: lib
	FUSIONSET_LIBRARY='$(CURDIR)/build/lib/libfusionset.a' python/tests/check_newer_headers.sh '$(NEWER_PYTHON)'

# The Rust tests load the fixtures that were saved on x86-64, and must save the same bytes again.
ARM := aarch64-unknown-linux-gnu
QEMU_ARM := qemu-aarch64 -L /usr/aarch64-linux-gnu
check-arm: cmake
	@.ci/apt-install clang qemu-user gcc-aarch64-linux-gnu libc6-dev-arm64-cross
	FUSIONSET_EXPECT_ISA=neon RUNNER='$(QEMU_ARM)' .ci/check-target $(ARM) -DCMAKE_SYSTEM_NAME=Linux \
		-DCMAKE_C_COMPILER=clang -DCMAKE_C_COMPILER_TARGET=aarch64-linux-gnu
	RUSTC=$$(.ci/rust-for $(ARM)) cargo test --locked --lib --target $(ARM) --target-dir build/$(ARM)/tests \
		--config 'target.$(ARM).linker="aarch64-linux-gnu-gcc"' --config 'target.$(ARM).runner="$(QEMU_ARM)"'

# The package gcc-multilib conflicts with the cross-compilers. All that it adds is a link to the
# headers, so this passes their path instead.
I686 := i686-unknown-linux-gnu
check-32bit: cmake
	@.ci/apt-install gcc-$$(gcc -dumpversion)-multilib
	.ci/check-target $(I686) -DCMAKE_C_FLAGS='-m32 -idirafter /usr/include/x86_64-linux-gnu'
	RUSTC=$$(.ci/rust-for $(I686)) cargo test --locked --lib --target $(I686) --target-dir build/$(I686)/tests

check-musl: cmake
	@.ci/apt-install musl-tools
	.ci/check-target x86_64-unknown-linux-musl -DCMAKE_C_COMPILER=musl-gcc

# Wine's own files stay out of the checkout: they link to /, and Cargo would follow that.
WINDOWS := x86_64-pc-windows-gnu
check-windows: export WINEPATH := $(CURDIR)/build/$(WINDOWS)/prefix/bin;/usr/x86_64-w64-mingw32/lib
check-windows: export WINEDEBUG := -all
check-windows: cmake
	@.ci/apt-install gcc-mingw-w64-x86-64-posix wine wine64
	export WINEPREFIX=$$(mktemp -d) && trap 'wineserver -w; rm -rf "$$WINEPREFIX"' EXIT && \
	RUNNER=wine .ci/check-target $(WINDOWS) -DCMAKE_SYSTEM_NAME=Windows \
		-DCMAKE_C_COMPILER=x86_64-w64-mingw32-gcc-posix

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

build/tools/bin/cargo-%:
	cargo install --locked --root build/tools cargo-$*

fuzz: build/tools/bin/cargo-fuzz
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
