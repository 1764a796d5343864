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
      - run: bash .ci/run

  # The device code of the pinned upstream Kokkos, in the PTX interpreter. A skipped leg fails the job.
  simulated-gpu:
    runs-on: ubuntu-latest
    container: nvidia/cuda:13.0.0-devel-ubuntu24.04
    steps:
      - uses: actions/checkout@v4
      - run: ./run matrix simulated-gpu -DTHRONG_KOKKOS=upstream

  # The real CUDA build, on the pinned upstream Kokkos. Hosted runners have no GPU, so it compiles
  # and links; on a runner that has one, set the repository variable GPU_RUNNER to its label.
  cuda:
    runs-on: ${{ vars.GPU_RUNNER || 'ubuntu-latest' }}
    container:
      image: nvidia/cuda:13.0.0-devel-ubuntu24.04
      options: ${{ vars.GPU_RUNNER && '--gpus all' || '--init' }}
    env:
      # Without a GPU to detect, Kokkos has to be told one.
      ARCHITECTURE: ${{ !vars.GPU_RUNNER && '-DKokkos_ARCH_AMPERE80=ON' || '' }}
    steps:
      - uses: actions/checkout@v4
      - run: ./run build -DTHRONG_KOKKOS=upstream -DKokkos_ENABLE_CUDA=ON $ARCHITECTURE
      - if: vars.GPU_RUNNER
        run: ./run hashes && ./run test
