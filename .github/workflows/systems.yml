# The digests, the wheels and the R package on real Linux, Windows and macOS machines.
name: Systems

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  libraries-and-wheels:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest, macos-latest, macos-15-intel]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - name: Install the build tools
        run: python -m pip install build ninja
      - name: Install the command's libraries
        if: runner.os == 'macOS'
        run: brew install pkg-config cairo jansson libcsv libtiff libzip utf8proc
      - name: Build
        env:
          # On macOS this is Apple's Clang, and on Windows it is MinGW-w64.
          CC: gcc
          COMMAND: ${{ runner.os == 'macOS' }}
        run: |
          cmake -S . -B build -G Ninja -DTWINSTREAM_COMMAND="$COMMAND" -DTWINSTREAM_LAPACK=OFF -DTWINSTREAM_PYTHON=OFF
          cmake --build build
      - name: Run the digests
        run: ctest --test-dir build --output-on-failure --no-tests=error
      - name: Run the command
        if: runner.os == 'macOS'
        run: build/twinstream crossval --backend cpu
      - uses: mamba-org/setup-micromamba@v2
        if: runner.os == 'Linux'
      - name: Build the manylinux2014 wheel
        if: runner.os == 'Linux'
        run: scripts/wheel manylinux2014
      - name: Build the wheel
        if: runner.os != 'Linux'
        env:
          MACOSX_DEPLOYMENT_TARGET: "11.0"
        run: python -m build --wheel --outdir build/dist
      - name: Test the wheel
        run: |
          python -m pip install build/dist/*.whl
          python tests/package/consumer.py cpu
          python -c "import twinstream; assert twinstream.crossval('cpu')"
      - uses: actions/upload-artifact@v4
        with:
          name: wheel-${{ matrix.os }}
          path: build/dist/*.whl

  r-package:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - uses: r-lib/actions/setup-r@v2
      - name: Install
        run: R CMD INSTALL bindings/r
      - name: Run the digests
        run: Rscript -e 'stopifnot(twinstream::tws_crossval("cpu")[["ok"]])'
