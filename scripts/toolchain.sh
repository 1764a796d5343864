# shellcheck shell=bash disable=SC2154  # common.sh sets root and build_packages
# Where `./run` gets its compiler and libraries: from apt, from the user, or from conda-forge.
toolchain=$root/build/toolchain

# Whether apt offers recent enough ones. cmake/Requirements.cmake has the same versions.
apt_is_recent() {
  local entry offered
  # As whole patterns: before the first update, apt would take g++ for any name with a g in it.
  for entry in 'g[+][+]=4:12' cmake=3.25 libfmt-dev=9; do
    offered=$(LC_ALL=C apt-cache policy "^${entry%=*}\$" | sed -n 's/^ *Candidate: \([0-9]\)/\1/p')
    [ -z "$offered" ] || dpkg --compare-versions "$offered" ge "${entry#*=}" || return 1
  done
}

# An older one stops at CMakePresets.json, before it can say what to do.
cmake_is_recent() {
  [[ $(cmake --version 2>/dev/null) =~ ([0-9]+)[.]([0-9]+) ]] && [ $((BASH_REMATCH[1] * 100 + BASH_REMATCH[2])) -ge 325 ]
}

# A failure is no reason to stop: the user may have modules, and CMake names whatever is missing.
prepare_toolchain() {
  if [ -e "$toolchain/made-from.yml" ] || [ "${THRONG_TOOLCHAIN:-}" = conda ]; then
    make_environment "$toolchain" "$root/environment.yml"
    use_environment "$toolchain"
  elif [[ -z ${CONDA_PREFIX:-} || ${CXX:-} != *conda* ]] && [ -n "$(missing_packages "${build_packages[@]}")" ]; then
    ! apt_is_recent || install_missing "${build_packages[@]}" || true
  fi
}

# configure_with COMMAND...: runs it, and if the system's tools do not do, again with conda-forge's.
configure_with() {
  local log=$root/build/configure.log
  mkdir -p "$root/build"
  if ! cmake_is_recent; then
    echo "run: Throng needs CMake 3.25 or later. environment.yml lists a whole toolchain from conda-forge." >&2
  elif [ -z "${CXX:-}" ] && ! command -v c++ >/dev/null; then
    echo "run: Throng needs a C++ compiler. environment.yml lists a whole toolchain from conda-forge." >&2
  else
    ! "$@" 2>&1 | tee "$log" >&2 || return 0
    grep -qF 'environment.yml &&' "$log" || return 1
  fi
  # A compiler that the user has named, or a build that has worked, is not replaced unasked.
  [[ -z ${CXX:-} && ! -e $root/build/build.ninja && ! -e $root/build/Makefile ]] || return 1
  if ! conda_tool >/dev/null; then
    echo "run: install micromamba, which needs no root, and run this again to get that toolchain." >&2
    return 1
  fi
  rm -rf "$root/build/CMakeCache.txt" "$root/build/CMakeFiles"
  THRONG_TOOLCHAIN=conda prepare_toolchain
  "$@" >&2
}
