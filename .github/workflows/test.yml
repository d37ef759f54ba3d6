name: Test

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

defaults:
  run:
    shell: bash

env:
  # The lints are those of this version.
  RUSTUP_TOOLCHAIN: "1.95"

jobs:
  linux:
    runs-on: ubuntu-24.04
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v5
        with:
          # The checks of the earlier releases read them from the history.
          fetch-depth: 0
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal --component clippy,rustfmt
      - run: .ci/run

  other-systems:
    name: ${{ matrix.target }}
    strategy:
      fail-fast: false
      matrix:
        include:
          - os: macos-15
            target: aarch64-apple-darwin
            suites: c-tests c-tests/cpp
          # The C suite needs POSIX threads and directories, which MinGW has and MSVC lacks.
          - os: windows-2025
            target: x86_64-pc-windows-msvc
            suites: c-tests/cpp
          - os: windows-2025
            target: x86_64-pc-windows-gnu
            suites: c-tests c-tests/cpp
            options: -GNinja -DCMAKE_C_COMPILER=gcc -DCMAKE_CXX_COMPILER=g++
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    env:
      TARGET: ${{ matrix.target }}
      SUITES: ${{ matrix.suites }}
    steps:
      # Otherwise Git on Windows gives the scripts line endings that the shell refuses.
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v5
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal --target "$TARGET"
      - name: Run the Rust tests
        run: cargo test --locked --features serde --target "$TARGET"
      - name: Build the C and C++ suites
        run: .ci/build-suites build "$SUITES" -DFUSIONSET_RUST_TARGET="$TARGET" ${{ matrix.options }}
      - name: Run the C and C++ suites
        run: |
          # Windows looks for the DLL on PATH.
          PATH="$PWD/build/prefix/bin:$PATH"
          for suite in $SUITES; do
            ctest --test-dir "build/$(basename "$suite")" --build-config Debug --output-on-failure --no-tests=error
          done
