# The whole toolchain and every library, for a machine without root or with an old system:
#   micromamba create -f environment.yml && micromamba activate throng    (or mamba, or conda env)
# `./run` makes its own copy in build/toolchain when the system's tools will not do.
name: throng
channels: [conda-forge, nodefaults]
dependencies:
  - cxx-compiler=1.9  # g++ 13, which every nvcc from 12.4 on accepts; clang on macOS
  - cmake>=3.25
  - ninja
  - pkg-config
  - fmt>=9
  - cli11>=2.1
  - tomlplusplus>=3.3
  - rapidjson
  - pugixml>=1.11
  - libpng
  - zlib
  - hdf5>=1.12.1
  - libmicrohttpd
  - giflib
  - libtiff
  - glm
  - openmpi=4.1  # the tests keep mpirun on the loopback interface, which version 5 refuses
  - gtest
  - gmock
  - benchmark
  - nanoflann
  - python=3.12
