# The checks that are too slow for `make test`, or need more tools. They are written for Debian.

FUZZ_SECONDS ?= 600
HOST = $(shell rustc --print host-tuple)
export PATH := $(PATH):$(CURDIR)/build/tools/bin

.PHONY: check-all c-suite check-valgrind check-old-cpus check-arm check-asan check-long fuzz mutants

check-all: test lint-tools check-valgrind check-old-cpus check-arm check-asan check-long fuzz

c-suite: lib
	$(CC) $(CFLAGS) -g c-tests/*.c $(LINK) -pthread -lm -o build/c-suite

# valgrind 3.19 runs out of room translating a long block of the AVX2 code, unless blocks are short.
check-valgrind: c-suite
	@.ci/apt-install valgrind
	valgrind --vex-guest-max-insns=25 --quiet --error-exitcode=1 --leak-check=full --child-silent-after-fork=yes build/c-suite

# The one shipped binary, without AVX and then without AVX-512.
check-old-cpus: c-suite
	@.ci/apt-install qemu-user
	FUSIONSET_EXPECT_ISA=portable qemu-x86_64 -cpu Nehalem build/c-suite
	FUSIONSET_EXPECT_ISA=avx2 qemu-x86_64 -cpu Haswell,check=off build/c-suite

check-arm:
	CFLAGS='$(CFLAGS)' .ci/check-arm

check-asan:
	RUSTFLAGS=-Zsanitizer=address cargo +nightly test --locked --lib --target $(HOST) --target-dir build/asan

check-long:
	cargo test --locked --release --lib -- --ignored

build/tools/bin/cargo-%:
	cargo install --locked --root build/tools cargo-$*

fuzz: build/tools/bin/cargo-fuzz
	mkdir -p fuzz/corpus/load
	cargo +nightly fuzz run calls -- -max_total_time=$(FUZZ_SECONDS) -max_len=400
	cargo +nightly fuzz run load fuzz/corpus/load tests/fixtures/v1 -- -max_total_time=$(FUZZ_SECONDS)

# A report to read rather than a check: some survivors change only speed. It takes hours in full.
mutants: build/tools/bin/cargo-mutants
	cargo mutants --shuffle --output build -f 'src/tree/*' -f 'src/leaf/*' -f 'src/fusion/*' -- --lib
