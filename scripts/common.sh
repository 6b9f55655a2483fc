# shellcheck shell=bash
# What the scripts share: installing packages, and building. Source it from the project's root.

build_packages=(gcc libc6-dev cmake ninja-build pkg-config libopenblas-openmp-dev liblapacke-dev
  ocl-icd-opencl-dev pocl-opencl-icd libcairo2-dev fonts-dejavu-core libjansson-dev libcsv-dev
  libtiff-dev libutf8proc-dev libopenmpi-dev openmpi-bin)

# Installs what is missing of these Debian packages. Elsewhere it can only list them.
install_packages() {
  if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian or Ubuntu. If the build fails, install your system's equivalents of:" >&2
    printf '  %s\n' "$@" >&2
    return
  fi
  local missing=() package as_root=()
  for package in "$@"; do
    dpkg-query -W -f '${Status}\n' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  echo "Installing ${missing[*]}" >&2
  [ "$(id -u)" = 0 ] || as_root=(sudo)
  # One unreachable source need not stop the install.
  "${as_root[@]}" apt-get update -qq || true
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

# configure FOLDER [CMAKE OPTION...]; a folder that exists keeps its generator.
configure() {
  local folder=$1 generator=()
  shift
  if [ ! -f "$folder/CMakeCache.txt" ] && command -v ninja >/dev/null; then generator=(-G Ninja); fi
  cmake -S . -B "$folder" "${generator[@]}" --log-level=WARNING "$@"
}

cores() {
  getconf _NPROCESSORS_ONLN
}

# build FOLDER [TARGET...]
build() {
  local folder=$1
  shift
  cmake --build "$folder" --parallel "$(cores)" ${1:+--target} "$@"
}

# The same, with output only if it fails.
build_quietly() {
  build "$@" >"$1/build.log" 2>&1 || { grep -v '^\[' "$1/build.log"; return 1; }
}

# Makes build/venv, for tools that come from PyPI.
python_tools() {
  install_packages python3 python3-venv
  [ -x build/venv/bin/pip ] || python3 -m venv build/venv
  build/venv/bin/pip install --quiet "$@"
}

install_build_packages() {
  install_packages "${build_packages[@]}" "$@"
}
