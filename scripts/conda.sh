# shellcheck shell=bash
# Environments from conda-forge, in folders of the build. They need no root.

conda_tool() {
  command -v micromamba || command -v mamba || command -v conda
}

# make_environment FOLDER FILE: makes it from an environment file, unless that has been done.
make_environment() {
  local tool create=(env create)
  ! cmp -s "$2" "$1/made-from.yml" || return 0
  tool=$(conda_tool) || { echo "There is no micromamba, mamba or conda on the PATH." >&2; return 1; }
  [[ $tool != *micromamba ]] || create=(create)
  echo "Installing packages from conda-forge into $1" >&2
  rm -rf "$1"
  CONDA_ALWAYS_YES=true MAMBA_ALWAYS_YES=true "$tool" "${create[@]}" --quiet --prefix "$1" --file "$2" >&2 || return 1
  cp "$2" "$1/made-from.yml"
}

# Its compiler knows its folders. Activating it would also bring flags that tune for an old CPU.
use_environment() {
  export PATH=$1/bin:$PATH CXX=$1/bin/c++
  [ -e "$CXX" ] || CXX=$1/bin/clang++
}

# make_cuda_toolkit FOLDER VERSION: nvcc and CUDA's runtime, without a host compiler.
make_cuda_toolkit() {
  mkdir -p "${1%/*}"
  cat >"$1.yml" <<END
name: cuda
channels: [conda-forge, nodefaults]
dependencies: [cuda-version=$2, cuda-nvcc-impl, cuda-nvcc-tools, cuda-cudart-dev, cuda-driver-dev, cuda-cccl]
END
  make_environment "$1" "$1.yml"
}
