# Defines Kokkos::kokkos (and THRONG_KERNELS_TARGET) from an installed copy, else the pinned
# upstream release, else Debian's source. THRONG_OWN_KOKKOS is the prefix of a copy built here.
set(THRONG_KOKKOS auto CACHE STRING "Where Kokkos comes from: auto, installed, upstream or debian")
set_property(CACHE THRONG_KOKKOS PROPERTY STRINGS auto installed upstream debian)
if(NOT THRONG_KOKKOS MATCHES "^(auto|installed|upstream|debian)$")
  message(FATAL_ERROR
          "THRONG_KOKKOS is '${THRONG_KOKKOS}'; use auto, installed, upstream or debian.")
endif()

include("${CMAKE_CURRENT_LIST_DIR}/Cuda.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/KokkosInstalled.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/KokkosSources.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/KokkosBuild.cmake")

function(throng_choose_kokkos out_prefix)
  set(${out_prefix} "" PARENT_SCOPE)
  if(THRONG_KOKKOS MATCHES "auto|installed")
    throng_check_installed_kokkos(objection)
    if(NOT objection)
      return()
    elseif(THRONG_KOKKOS STREQUAL "installed")
      message(FATAL_ERROR "Cannot use an installed Kokkos: ${objection}. Point -DKokkos_ROOT at "
                          "another copy, or let Throng build one with -DTHRONG_KOKKOS=auto.")
    endif()
    message(STATUS "Building Kokkos, because ${objection}")
  endif()

  set(gpu "")
  foreach(backend CUDA HIP SYCL)
    if(Kokkos_ENABLE_${backend})
      set(gpu ${backend})
    endif()
  endforeach()
  # A build that fell back on Debian's source does not wait for the network at every configure.
  set(settled OFF)
  if(THRONG_KOKKOS STREQUAL "auto" AND EXISTS "${THRONG_DOWNLOADS}/debian" AND NOT gpu
     AND NOT THRONG_KOKKOS_ARCHIVE)
    set(settled ON)
  endif()

  set(sources "")
  if(THRONG_KOKKOS MATCHES "auto|upstream" AND NOT settled)
    if(Kokkos_ENABLE_CUDA AND NOT CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
      throng_find_nvcc()
      throng_choose_cuda_architecture()
      if(THRONG_NVCC_VERSION VERSION_GREATER_EQUAL 12.9 AND NOT THRONG_KOKKOS_ARCHIVE)
        message(WARNING "nvcc ${THRONG_NVCC_VERSION} needs Kokkos ${throng_kokkos_for_new_nvcc}, with which Throng has "
                        "never been built. nvcc 12.4 to 12.8 get the tested Kokkos ${throng_kokkos_release}.")
        set(throng_kokkos_release ${throng_kokkos_for_new_nvcc})
      endif()
    endif()
    throng_upstream_sources(sources failure)
    if(NOT sources AND THRONG_KOKKOS STREQUAL "upstream")
      message(FATAL_ERROR "${failure}. Without internet, pass -DTHRONG_KOKKOS_ARCHIVE=FILE and "
                          "-DTHRONG_KERNELS_ARCHIVE=FILE.")
    elseif(NOT sources)
      message(STATUS "${failure}; trying Debian's source")
    endif()
  endif()
  if(NOT sources)
    if(gpu)
      message(FATAL_ERROR
        "Kokkos_ENABLE_${gpu}=ON needs Kokkos 4.6 or later, but only Debian's Kokkos 3.4 can be "
        "had here. Either install Kokkos with ${gpu} and pass -DKokkos_ROOT=PREFIX, or copy the "
        "${throng_kokkos_release} release archives to this machine and pass "
        "-DTHRONG_KOKKOS=upstream -DTHRONG_KOKKOS_ARCHIVE=FILE -DTHRONG_KERNELS_ARCHIVE=FILE, or "
        "build for the CPU with -DKokkos_ENABLE_${gpu}=OFF.")
    endif()
    throng_debian_sources(sources)
  endif()
  throng_build_kokkos("${sources}" "${PROJECT_BINARY_DIR}/kokkos")
  set(${out_prefix} "${PROJECT_BINARY_DIR}/kokkos" PARENT_SCOPE)
endfunction()

set(THRONG_OWN_KOKKOS "")
set(throng_search "")
# A parent project that has Kokkos already decides for us.
if(NOT TARGET Kokkos::kokkos)
  throng_choose_kokkos(THRONG_OWN_KOKKOS)
  foreach(package Kokkos KokkosKernels)
    cmake_path(IS_PREFIX PROJECT_BINARY_DIR "${${package}_DIR}" was_built_here)
    if(THRONG_OWN_KOKKOS OR was_built_here)
      unset(${package}_DIR CACHE)
    endif()
  endforeach()
  if(THRONG_OWN_KOKKOS)
    set(throng_search PATHS "${THRONG_OWN_KOKKOS}" NO_DEFAULT_PATH)
  endif()
  find_package(Kokkos REQUIRED GLOBAL ${throng_search})
  message(STATUS "Throng uses Kokkos ${Kokkos_VERSION} (${Kokkos_DEVICES}) from ${Kokkos_DIR}")
endif()

set(THRONG_USES_NVCC OFF)
if("CUDA" IN_LIST Kokkos_DEVICES AND NOT Kokkos_CXX_COMPILER_ID STREQUAL "Clang")
  set(THRONG_USES_NVCC ON)
  throng_find_nvcc()
  throng_launch_with_nvcc()
endif()

set(THRONG_KERNELS_TARGET "")
if(THRONG_WITH_KERNELS)
  if(NOT TARGET Kokkos::kokkoskernels AND NOT TARGET KokkosKernels::all_libs)
    find_package(KokkosKernels REQUIRED GLOBAL ${throng_search})
  endif()
  if(TARGET Kokkos::kokkoskernels)
    set(THRONG_KERNELS_TARGET Kokkos::kokkoskernels)
  else()
    set(THRONG_KERNELS_TARGET KokkosKernels::all_libs)  # its name inside Trilinos
  endif()
endif()
