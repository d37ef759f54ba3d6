# make            the libraries, in build/lib
# make demo       a short C program on generated keys; KEYS=file runs it on a file of integers
# make test       the lints and the tests
# make bench      the benchmark; BENCH='--help' shows its options, and KEYS=file races on a file
#
# CONTRIBUTING.md has the other targets. Missing tools are fetched into build/.

VENV := build/venv
export PATH := $(PATH):$(CURDIR)/build/cmake/bin
# So that a file name needs no quoting here.
export KEYS

CFLAGS := -std=c99 -O2 -Wall -Wextra -pedantic -Werror -Iinclude
LINK := -Lbuild/lib -lfusionset -Wl,-rpath,'$(CURDIR)/build/lib'
SHARED := $(CURDIR)/build/lib/libfusionset.$(if $(filter Darwin,$(shell uname)),dylib,so)

.PHONY: lib cmake demo header lint test clean

lib: cmake
	cmake -S . -B build --log-level=WARNING
	MAKEFLAGS=--no-print-directory cmake --build build

cmake:
	@command -v cmake >/dev/null || { python3 -m venv build/cmake && build/cmake/bin/pip install -q cmake; }

$(VENV)/installed: python/requirements-dev.txt
	python3 -m venv $(VENV)
	$(VENV)/bin/pip install -q -r $<
	touch $@

demo: lib
	$(CC) $(CFLAGS) examples/demo.c examples/key_file.c $(LINK) -o build/demo
	@build/demo $${KEYS:+"$$KEYS"}

header:
	cargo check --features header
	cp "$$(ls -t $${CARGO_TARGET_DIR:-target}/debug/build/fusionset-*/out/fusionset.h | head -n 1)" include/

lint: $(VENV)/installed
	for crate in . bench fuzz; do cargo fmt --check --manifest-path $$crate/Cargo.toml || exit; done
	cargo clippy --locked --all-targets --features header -- -D warnings
	$(VENV)/bin/ruff check python bench
	$(VENV)/bin/ruff format --check python bench
	$(VENV)/bin/mypy --strict --config-file python/pyproject.toml python/src

test: lint lib
	cargo test --locked --features header
	FUSIONSET_LIBRARY='$(SHARED)' PYTHONPATH=python/src $(VENV)/bin/pytest -q python/tests

clean:
	rm -rf build target bench/target fuzz/target

include bench/bench.mk
include .ci/checks.mk
