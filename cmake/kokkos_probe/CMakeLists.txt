# Reports an installed Kokkos. A project of its own, because find_package cannot be undone if the
# copy turns out to lack what was asked for.
cmake_minimum_required(VERSION 3.25)
project(KokkosProbe CXX)
find_package(Kokkos QUIET)
if(Kokkos_FOUND)
  find_package(KokkosKernels QUIET)
endif()
file(WRITE "${PROJECT_BINARY_DIR}/found.cmake"
     "set(found [[${Kokkos_FOUND}]])\n"
     "set(found_version [[${Kokkos_VERSION}]])\n"
     "set(found_devices [[${Kokkos_DEVICES}]])\n"
     "set(found_options [[${Kokkos_OPTIONS}]])\n"
     "set(found_kernels [[${KokkosKernels_FOUND}]])\n")
