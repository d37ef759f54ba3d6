# The checks of the ways to install fusionset.

PACKAGE_CHECKS := check-from-source check-size check-crate check-old-glibc check-pythons check-wheel-abi check-conan \
	check-vcpkg check-workflow
.PHONY: $(PACKAGE_CHECKS)
check-all: $(PACKAGE_CHECKS)

check-from-source: lib $(VENV)/installed
	cargo test --locked --all-features --profile dev --test shipped -- $(FROM_SOURCE)
	$(PYTEST) python/tests/test_install.py

# The size depends on the version of Rust, so this is not part of `make test`.
check-size: lib
	strip -o build/stripped.so '$(SHARED)'
	size=$$(wc -c <build/stripped.so) && echo "$$size bytes" && test "$$size" -lt 2000000

# The crate is unpacked outside the checkout, so that it can reach none of the checkout's files.
check-crate:
	rm -rf build/crate/package
	cargo package --locked --allow-dirty --no-verify --target-dir build/crate
	cd "$$(mktemp -d)" && trap 'rm -rf "$$PWD"' EXIT && \
		tar -xmz --strip-components=1 -f '$(CURDIR)'/build/crate/package/fusionset-*.crate && \
		CARGO_TARGET_DIR='$(CURDIR)/build/crate' cargo test

check-old-glibc: dist tool-old-glibc tool-python3.11
	.ci/check-old-glibc '$(DIST)'

check-pythons: check-python3.11 check-python3.15

check-python%: dist tool-python%
	.ci/check-wheel '$(TOOLS)/python$*/bin/python' '$(DIST)'/fusionset-*.whl

NEWER_PYTHON ?= $(TOOLS)/python3.12/bin/python
check-wheel-abi: lib tool-python3.11 $(if $(filter $(TOOLS)/%,$(NEWER_PYTHON)),tool-python3.12)
	FUSIONSET_LIBRARY='$(CURDIR)/build/lib/libfusionset.a' python/tests/check_newer_headers.sh '$(NEWER_PYTHON)' \
		'$(TOOLS)/python3.11/bin/python'

check-conan check-vcpkg: check-%: cmake tool-%
	.ci/check-package-manager $*

# actionlint passes the workflow's commands to shellcheck, if that is on PATH.
check-workflow: tool-actionlint
	PATH="$(TOOLS)/actionlint/bin:$$PATH" actionlint .github/workflows/*.yml
