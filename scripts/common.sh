# shellcheck shell=bash
# What the scripts share: installing packages, and building. Source it from the project's root.

scripts_folder=$PWD/scripts

build_packages=(gcc libc6-dev cmake ninja-build pkg-config libopenblas-openmp-dev liblapacke-dev
  ocl-icd-opencl-dev pocl-opencl-icd libcairo2-dev fonts-dejavu-core libjansson-dev libcsv-dev
  libtiff-dev libzip-dev libutf8proc-dev libopenmpi-dev openmpi-bin)

# Scripts may run side by side, and package managers cannot.
in_turn() {
  if command -v flock >/dev/null; then flock "$scripts_folder" "$@"; else "$@"; fi
}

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
  in_turn "${as_root[@]}" apt-get update -qq || true
  in_turn "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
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
  in_turn sh -c '[ -x build/venv/bin/pip ] || python3 -m venv build/venv'
  in_turn build/venv/bin/pip install --quiet "$@"
}

install_build_packages() {
  install_packages "${build_packages[@]}" "$@"
}

# The packages compile the same kernels again and again, in folders under $1.
cache_objects_under() {
  install_packages ccache
  export CCACHE_DIR=${CCACHE_DIR:-$PWD/build/ccache} CCACHE_BASEDIR=$1 CCACHE_NOHASHDIR=1 CMAKE_C_COMPILER_LAUNCHER=ccache
  mkdir -p "$CCACHE_DIR"
  echo 'CC = ccache gcc' >"$CCACHE_DIR/Makevars"
  export R_MAKEVARS_USER=$CCACHE_DIR/Makevars
}

# Sets $tree to a minimal Debian of the suite $1, which lasts until the script ends. Needs root.
make_minimal_debian() {
  install_packages debootstrap
  tree=$(mktemp -d)
  trap 'rm -rf --one-file-system "$tree"' EXIT
  chmod 755 "$tree"
  debootstrap --variant=minbase "$1" "$tree" >/dev/null
  # The tree must reach its packages as this machine does.
  cp /etc/resolv.conf /etc/hosts "$tree/etc"
  apt-config dump Acquire | grep -i proxy >"$tree/etc/apt/apt.conf.d/proxy" || true
}

# Runs a line of shell there. The mounts end with their namespace.
in_minimal_debian() {
  # shellcheck disable=SC2016
  unshare --mount bash -ec '
    for folder in proc sys dev; do mount --rbind "/$folder" "$0/$folder"; done
    chroot "$0" /usr/bin/env -i PATH=/usr/sbin:/usr/bin HOME=/root CI=true bash -ec "$1"' "$tree" "$1"
}

# snapshot CHECKOUT FOLDER: a new git repository with the checkout's latest commit, even of a shallow clone.
snapshot() {
  git init --quiet --initial-branch=main "$2"
  git -C "$1" archive HEAD | tar -x -C "$2"
  git -C "$2" add .
  git -C "$2" -c user.name=ci -c user.email=ci@example.invalid commit --quiet -m Snapshot
}
