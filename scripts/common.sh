# shellcheck shell=bash disable=SC2034  # the variables are for the scripts that source this
# What `./run` uses for a model or the tests suits macOS too: bash 3.2, and no GNU tools.
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd -P)
# shellcheck source=scripts/apt.sh
source "$root/scripts/apt.sh"
# shellcheck source=scripts/conda.sh
source "$root/scripts/conda.sh"

libraries=(libfmt-dev libcli11-dev libpng-dev zlib1g-dev libpugixml-dev libhdf5-dev libgif-dev libtiff-dev
  libmicrohttpd-dev rapidjson-dev libtomlplusplus-dev libglm-dev pkgconf libgtest-dev libgmock-dev)
build_packages=(g++ cmake ninja-build ca-certificates "${libraries[@]}" libbenchmark-dev libnanoflann-dev
  libopenmpi-dev openmpi-bin procps)

# The exit status of a check that could not be made.
skipped=77

skip() {
  printf '\n*** SKIPPED: %s ***\n\n' "$1" >&2
  exit $skipped
}

models() {
  local main
  for main in "$root"/apps/*/main.cpp; do basename "$(dirname "$main")"; done
}

generator() {
  if command -v ninja >/dev/null; then echo Ninja; else echo "Unix Makefiles"; fi
}

jobs_that_fit() {
  cmake -P "$root/cmake/Jobs.cmake"
}

cores() {
  nproc 2>/dev/null || getconf _NPROCESSORS_ONLN
}

venv=$root/build/venv

# Makes a Python environment with the tools of the tests, the lint and the manual.
prepare_python() {
  ! cmp -s "$root/python/requirements.txt" "$venv/requirements.txt" || return 0
  # A conda environment's Python has both.
  [ -d "$(dirname "$(command -v python3)")/../conda-meta" ] || install_missing python3-dev python3-venv
  echo "Installing Python's tools into $venv" >&2
  python3 -m venv "$venv"
  "$venv/bin/pip" install --quiet --disable-pip-version-check --no-compile -r "$root/python/requirements.txt" >&2
  cp "$root/python/requirements.txt" "$venv"
}

# Prints the state hash from the JSON on standard input.
state_hash() {
  sed -n 's/.*"state_hash": "\([0-9a-f]*\)".*/\1/p'
}

# write_unit FOLDERS FILE: one source that includes all of some folders', which + joins. Kokkos's headers
# take nvcc and clang-tidy longer than most files do, and this way they are read once.
write_unit() {
  local source number=0
  while read -r source; do
    printf '#define main main_%d\n#include "%s"\n#undef main\n' $((number += 1)) "$root/$source"
  done < <(sources_in "$1") >"$2"
}

# shellcheck disable=SC2086  # one word for each folder
sources_in() {
  (cd "$root" && find ${1//+/ } -name '*.cpp' ! -path 'tests/fixtures/*' ! -path 'tests/simgpu/*' \
    ! -path src/system/posix.cpp | sort)
}

# The longest first. The benchmarks are made of the same kernels as the apps.
source_folders=(tests apps+bench src)
