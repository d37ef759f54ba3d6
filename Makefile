# make            the libraries, in build/lib
# make demo       a short C program on generated keys; KEYS=file runs it on a file of integers
# make test       the tests; `make lint` runs the linters
# make install    the libraries and headers, into PREFIX (/usr/local)
# make dist       an archive and a Python wheel that need no Rust, in build/dist
# make bench      the benchmark; BENCH='--help' shows its options, and KEYS=file runs it on a file
# make bench-instructions   instructions per call, compared with the last release
#
# CONTRIBUTING.md has the other targets. Missing tools are fetched into build/.

# The commits of the releases, oldest first. Their programs must keep working.
RELEASES := da2b203 032560f

VENV := build/venv
TOOLS := $(CURDIR)/build/tools
export PATH := $(PATH):$(TOOLS)/cmake/bin
# KEYS is passed through the environment, so that a file name needs no quoting here.
export KEYS

CFLAGS := -std=c99 -O2 -Wall -Wextra -pedantic -Werror -Iinclude
LINK := -L'$(CURDIR)/build/lib' -lfusionset -Wl,-rpath,'$(CURDIR)/build/lib'
SHARED := $(CURDIR)/build/lib/libfusionset.$(if $(filter Darwin,$(shell uname)),dylib,so)

.PHONY: lib cmake install dist notices demo header lint test test-model test-shipped test-python clean

lib: cmake
	cmake -S . -B build --log-level=WARNING
	MAKEFLAGS=--no-print-directory cmake --build build

cmake:
	@command -v cmake >/dev/null || .ci/fetch-tool cmake

# Installs a tool of .ci/tools.txt into $(TOOLS)/NAME.
tool-%:
	@.ci/fetch-tool $*

$(VENV)/installed: python/requirements-dev.txt
	python3 -m venv $(VENV)
	$(VENV)/bin/pip install -q -r $<
	touch $@

# The PATH of sudo may have neither CMake nor Cargo. So this uses the CMake that configured the
# build, which runs Cargo only if a source has changed.
install: CMAKE = "$$(sed -n 's/^CMAKE_COMMAND:INTERNAL=//p' build/CMakeCache.txt)"
install:
	@test -f build/cmake_install.cmake || $(MAKE) lib
	MAKEFLAGS=--no-print-directory $(CMAKE) --build build
	$(CMAKE) --install build $(if $(PREFIX),--prefix '$(PREFIX)')

DIST := build/dist
dist: lib $(VENV)/installed tool-zig
	packaging/dist '$(DIST)'

notices: $(VENV)/installed tool-rust-source
	$(VENV)/bin/python packaging/notices.py '$(TOOLS)/rust-source' >build/notices
	mv build/notices THIRD-PARTY-NOTICES.txt

demo: lib
	$(CC) $(CFLAGS) examples/demo.c examples/key_file.c $(LINK) -o build/demo
	@build/demo $${KEYS:+"$$KEYS"}

header:
	cargo check --features header
	cp "$$(ls -t $${CARGO_TARGET_DIR:-target}/debug/build/fusionset-*/out/fusionset.h | head -n 1)" include/

lint: $(VENV)/installed
	for crate in . bench fuzz; do cargo fmt --check --manifest-path $$crate/Cargo.toml || exit; done
	cargo clippy --locked --all-targets --all-features -- -D warnings
	$(VENV)/bin/python .ci/layers.py
	$(VENV)/bin/ruff check python bench .ci packaging tests/redis
	$(VENV)/bin/ruff format --check python bench .ci packaging tests/redis
	$(VENV)/bin/mypy --strict --config-file python/pyproject.toml python/src

# The tests that compile the library themselves, as a user would. `make check-from-source` runs them.
FROM_SOURCE := building::the_cargo building::clang crate_builds_against fetch_content
# MAKEFLAGS is cleared because Cargo cannot reach the jobserver that it names.
CARGO_TEST := MAKEFLAGS= cargo test --locked
PYTEST = FUSIONSET_LIBRARY='$(SHARED)' PYTHONPATH=python/src $(VENV)/bin/pytest -q

test:
	@CARGO_INCREMENTAL=0 $(MAKE) --no-print-directory -j3 test-model test-shipped test-python

test-model:
	$(CARGO_TEST) --features serde --lib

test-shipped: lib $(VENV)/installed
	$(CARGO_TEST) --all-features --profile dev --test '*' -- $(addprefix --skip ,$(FROM_SOURCE))
	$(CARGO_TEST) --all-features --profile dev --doc

test-python: lib $(VENV)/installed
	$(PYTEST) python/tests --ignore python/tests/test_install.py

clean:
	rm -rf build target bench/target fuzz/target

include bench/bench.mk
include .ci/checks.mk .ci/platforms.mk .ci/packages.mk
