name: build
on: [push, pull_request]
permissions:
  contents: read

jobs:
  cpu:
    runs-on: ubuntu-latest
    container: debian:12
    steps:
      - uses: actions/checkout@v4
      - run: apt-get update && apt-get install -y bzip2 ca-certificates
      - uses: mamba-org/setup-micromamba@v2
      - run: bash .ci/run

  other-machines:
    runs-on: ubuntu-latest
    container: debian:12
    strategy:
      fail-fast: false
      matrix:
        leg: [nvcc-12, conda, arm, libcxx]
    steps:
      - uses: actions/checkout@v4
      - run: apt-get update && apt-get install -y bzip2 ca-certificates
      - uses: mamba-org/setup-micromamba@v2
      - run: ./run matrix ${{ matrix.leg }}

  # Apple silicon. The test suite needs Linux, so this checks the hashes and a user's first steps.
  macos:
    runs-on: macos-14
    env:
      THRONG_TOOLCHAIN: conda
    steps:
      - uses: actions/checkout@v4
      - uses: mamba-org/setup-micromamba@v2
      - run: ./run hashes
      - run: tests/run/fallbacks_test build/bin
      - run: ./run new walkers && ./run walkers/model.cpp --steps 3
      - run: |
          export PATH=$PWD/build/toolchain/bin:$PATH CXX=$PWD/build/toolchain/bin/clang++
          python -m pip install .
          cd walkers && python -c 'import throng; throng.model("model.cpp").run(3)'

  # The device code of the pinned upstream Kokkos, in the PTX interpreter. A skipped leg fails the job.
  simulated-gpu:
    runs-on: ubuntu-latest
    container: nvidia/cuda:12.6.3-devel-ubuntu24.04
    steps:
      - uses: actions/checkout@v4
      - run: ./run matrix simulated-gpu -DTHRONG_KOKKOS=upstream

  # The real CUDA build, on the pinned upstream Kokkos. Hosted runners have no GPU, so it compiles
  # and links; on a runner that has one, set the repository variable GPU_RUNNER to its label.
  cuda:
    runs-on: ${{ vars.GPU_RUNNER || 'ubuntu-latest' }}
    container:
      image: nvidia/cuda:12.6.3-devel-ubuntu24.04
      options: ${{ vars.GPU_RUNNER && '--gpus all' || '--init' }}
    env:
      # Without a GPU to detect, Kokkos has to be told one.
      ARCHITECTURE: ${{ !vars.GPU_RUNNER && '-DKokkos_ARCH_AMPERE80=ON' || '' }}
    steps:
      - uses: actions/checkout@v4
      - run: ./run build -DTHRONG_KOKKOS=upstream -DKokkos_ENABLE_CUDA=ON $ARCHITECTURE
      - if: vars.GPU_RUNNER
        run: ./run hashes && ./run test
