# shellcheck shell=bash
# Building and running for other systems, from Debian. Source it after scripts/common.sh.

tools=$PWD/build/tools

# conda_tools NAME PACKAGE... installs programs from conda-forge in $tools/NAME.
conda_tools() {
  local folder=$tools/$1
  shift
  [ ! -d "$folder/conda-meta" ] || return 0
  command -v micromamba >/dev/null || { echo "This needs micromamba on the PATH." >&2; return 1; }
  in_turn micromamba create --quiet --yes --prefix "$folder" --channel conda-forge "$@" >/dev/null
}

# Holds the OpenCL driver of $tools/NAME to the digests, with the kernels in both their forms.
driver_digests() {
  local form
  for form in lanes gpu; do
    printf 'half=%d\n' 0 1 | OCL_ICD_VENDORS=$tools/$1/etc/OpenCL/vendors xargs -P 2 -n 1 build/digests opencl "$form"
  done
}

# The libraries and the tests that need nothing else.
plain_build=(-DTWINSTREAM_COMMAND=OFF -DTWINSTREAM_PYTHON=OFF -DTWINSTREAM_WERROR=ON)

# shellcheck disable=SC2034
for_windows=(-DCMAKE_SYSTEM_NAME=Windows -DCMAKE_SYSTEM_PROCESSOR=AMD64 -DCMAKE_C_COMPILER=x86_64-w64-mingw32-gcc-posix)

use_wine() {
  install_packages gcc-mingw-w64-x86-64-posix wine wine64
  # The prefix has a link to the root folder, which would trap any tool that walks the checkout.
  export WINEPREFIX=${TMPDIR:-/tmp}/twinstream-wine-$UID WINEDEBUG=-all LC_ALL=C.UTF-8
  mkdir -p "$WINEPREFIX"
  wine wineboot >/dev/null 2>&1
}

# build_for_macos ARCHITECTURE links the libraries, two tests and the Python package. Zig's compiler
# is Clang with Apple's headers, and like Apple's it has no OpenMP.
build_for_macos() {
  local folder=build/macos-$1 zig=$tools/zig tool
  mkdir -p "$zig"
  python_tools ziglang
  # Zig's linker makes no bundles, so the Python extension is linked as a shared library.
  # shellcheck disable=SC2016
  printf '#!/bin/bash\nexec "%s" -m ziglang cc -target %s-macos "${@/#-bundle/-shared}"\n' "$PWD/build/venv/bin/python" "$1" >"$zig/cc-$1"
  for tool in ar ranlib; do
    printf '#!/bin/sh\nexec "%s" -m ziglang %s "$@"\n' "$PWD/build/venv/bin/python" "$tool" >"$zig/$tool"
  done
  chmod +x "$zig"/{"cc-$1",ar,ranlib}
  export ZIG_GLOBAL_CACHE_DIR=$zig/cache ZIG_LOCAL_CACHE_DIR=$zig/cache
  configure "$folder" "${plain_build[@]}" -DTWINSTREAM_PYTHON=ON -DCMAKE_SYSTEM_NAME=Darwin -DCMAKE_SYSTEM_PROCESSOR="$1" \
    -DCMAKE_C_COMPILER="$zig/cc-$1" -DCMAKE_C_COMPILER_LAUNCHER= -DCMAKE_AR="$zig/ar" -DCMAKE_RANLIB="$zig/ranlib" \
    -DCMAKE_INSTALL_NAME_TOOL=true -DTWINSTREAM_OPENMP=OFF
  build_quietly "$folder" digests test_system twinstream_python
  file -L "$folder"/{libtwinstream.dylib,digests,python/twinstream/_core.abi3.so} | grep -c Mach-O | grep -x 3
}
