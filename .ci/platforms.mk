# The checks on other CPUs, systems and toolchains.

PLATFORM_CHECKS := check-old-cpus check-avx512 check-clang check-old-cmake check-old-rust check-arm check-32bit \
	check-big-endian check-musl check-windows check-msvc check-macos
.PHONY: $(PLATFORM_CHECKS)
check-all: $(PLATFORM_CHECKS)

# Put before a command, this makes it use the Rust of a tool in tools.txt.
with_rust = PATH="$(TOOLS)/$(1)/bin:$$PATH" RUSTC='$(TOOLS)/$(1)/bin/rustc'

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

# The features that `Avx512::detect` and `Avx2::detect` require, as Linux names them. BOCHS=1 uses the emulator even on
# a CPU that has them all.
AVX512_FLAGS := avx512f avx512bw avx512dq avx512vl avx512vbmi avx512_vbmi2 avx2 bmi1 bmi2 abm popcnt fma f16c
MISSING_FLAGS = $(filter-out $(shell grep -m 1 '^flags' /proc/cpuinfo),$(AVX512_FLAGS))
AVX512_RUNNER = $(if $(filter 1,$(BOCHS))$(MISSING_FLAGS),.ci/bochs/run,env)

# The Rust tests use every instruction set that they detect, and the C suite shows that AVX-512 is detected.
check-avx512: c-suite
	FUSIONSET_EXPECT_ISA=avx512 $(AVX512_RUNNER) build/c-suite
	$(CARGO_TEST) --features serde --lib --config 'target.$(HOST).runner="$(AVX512_RUNNER)"' -- sys::simd:: leaf::

check-clang: lib
	@.ci/apt-install clang
	CC=clang CXX=clang++ cargo test --locked --all-features --profile dev --test shipped -- \
		--skip cargo_users --skip dist::

check-old-cmake: tool-old-cmake
	PATH="$(TOOLS)/old-cmake/bin:$$PATH" FUSIONSET_BUILD_DIR=build/old-cmake/build \
		cargo test --locked --all-features --profile dev --test shipped -- building:: cmake_users::

check-old-rust: cmake tool-old-rust
	$(call with_rust,old-rust) rustc --version | grep -F "rustc $$(sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml)."
	$(call with_rust,old-rust) cargo check --locked --all-features --target-dir build/old-rust/check
	$(call with_rust,old-rust) .ci/build-suites build/old-rust c-tests
	ctest --test-dir build/old-rust/c-tests --output-on-failure --no-tests=error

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

# As on ARM, the Rust tests must save and freeze the bytes of the fixtures. They need a standard library that unwinds,
# which .ci/rust-for does not build, so Cargo builds one. Without optimisation, they are too slow under qemu.
S390X := s390x-unknown-linux-gnu
QEMU_S390X := qemu-s390x -L /usr/s390x-linux-gnu
check-big-endian: cmake tool-cross-rust
	@.ci/apt-install qemu-user gcc-s390x-linux-gnu libc6-dev-s390x-cross
	$(call with_rust,cross-rust) RUSTC_BOOTSTRAP=1 cargo test -Zbuild-std --locked --release --lib \
		--target $(S390X) --target-dir build/$(S390X)/tests \
		--config 'profile.release.lto=false' --config 'profile.release.panic="unwind"' \
		--config 'target.$(S390X).linker="s390x-linux-gnu-gcc"' --config 'target.$(S390X).runner="$(QEMU_S390X)"'
	FUSIONSET_EXPECT_ISA=portable RUNNER='$(QEMU_S390X)' .ci/check-target $(S390X) -DCMAKE_SYSTEM_NAME=Linux \
		-DCMAKE_C_COMPILER=s390x-linux-gnu-gcc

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

# Linking needs Microsoft's libraries, and the C++ headers need its standard library. So this only compiles the static
# library, the Rust tests and the C header.
MSVC := x86_64-pc-windows-msvc
check-msvc: tool-cross-rust
	@.ci/apt-install clang
	$(call with_rust,cross-rust) cargo rustc --locked --lib --crate-type staticlib --target $(MSVC) \
		--target-dir build/$(MSVC) -- -D warnings
	$(call with_rust,cross-rust) cargo check --locked --features serde --tests --target $(MSVC) --target-dir build/$(MSVC)
	clang --target=$(MSVC) -ffreestanding -fsyntax-only -Wall -Wextra -Werror -x c include/fusionset.h

check-macos: cmake tool-cross-rust tool-zigbuild
	@.ci/apt-install llvm
	$(call with_rust,cross-rust) .ci/check-macos
