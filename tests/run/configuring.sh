# shellcheck shell=bash
# For tests that configure a small project, in a temporary folder, with Throng's CMake modules.
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work" || exit

fail() {
  echo "FAILED: $1"
  cat log
  exit 1
}

configure() {
  rm -f build/CMakeCache.txt
  CXXFLAGS='' CMAKE_BUILD_TYPE='' cmake -S . -B build -DCMAKE_EXPORT_COMPILE_COMMANDS=ON "$@" >log 2>&1
}

# Whether the log matches, however CMake has broken its lines.
says() {
  [[ $(tr -s ' \n' ' ' <log) =~ $1 ]]
}

# refuses WHAT PATTERN CMAKE_OPTION...
refuses() {
  ! configure "${@:3}" || fail "$1 is taken"
  says "CMake Error.*$2" || fail "$1 is refused without the reason"
}
