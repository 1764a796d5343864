# What a build with nvcc needs beyond what Kokkos sees to.

# Finds nvcc, also outside the PATH, and sets THRONG_NVCC and THRONG_NVCC_VERSION.
function(throng_find_nvcc)
  find_program(THRONG_NVCC nvcc HINTS ENV CUDA_ROOT ${CUDAToolkit_ROOT} ENV CUDAToolkit_ROOT PATH_SUFFIXES bin
               PATHS ENV CUDA_HOME ENV CUDA_PATH /usr/local/cuda)
  set(version "")
  if(THRONG_NVCC)
    execute_process(COMMAND "${THRONG_NVCC}" --version OUTPUT_VARIABLE banner ERROR_QUIET)
    if(banner MATCHES "release ([0-9]+[.][0-9]+)")
      set(version ${CMAKE_MATCH_1})
    endif()
  endif()
  if(NOT version OR version VERSION_LESS 12)
    set(found "none is on the PATH or in /usr/local/cuda")
    if(THRONG_NVCC)
      set(found "${THRONG_NVCC} is version '${version}'")
    endif()
    unset(THRONG_NVCC CACHE)
    message(FATAL_ERROR "A build for CUDA needs nvcc 12 or later, for C++20, but ${found}. Install the CUDA "
                        "toolkit, or pass -DCUDAToolkit_ROOT=FOLDER, or build with -DKokkos_ENABLE_CUDA=OFF.")
  endif()
  set(THRONG_NVCC_VERSION ${version} PARENT_SCOPE)
  # Kokkos's nvcc_wrapper looks here, and else on the PATH.
  file(REAL_PATH "${THRONG_NVCC}" nvcc)
  cmake_path(GET nvcc PARENT_PATH folder)
  cmake_path(GET folder PARENT_PATH root)
  set(ENV{CUDA_ROOT} "${root}")
  if(NOT CUDAToolkit_ROOT)
    set(CUDAToolkit_ROOT "${root}" PARENT_SCOPE)
  endif()
endfunction()

# Fails now, with the remedy, where Kokkos would fail to detect the GPU.
function(throng_require_cuda_architecture)
  get_directory_property(names VARIABLES)
  list(FILTER names INCLUDE REGEX "^Kokkos_ARCH_(KEPLER|MAXWELL|PASCAL|VOLTA|TURING|AMPERE|ADA|HOPPER|BLACKWELL)")
  foreach(name IN LISTS names)
    if(${name})
      return()
    endif()
  endforeach()
  set(query "$ENV{CUDA_ROOT}/bin/__nvcc_device_query")
  if(NOT EXISTS "${query}")
    return()
  endif()
  execute_process(COMMAND "${query}" OUTPUT_VARIABLE found ERROR_QUIET RESULT_VARIABLE failed)
  if(failed OR NOT found MATCHES "^[0-9]")
    message(FATAL_ERROR "There is no GPU here whose architecture could be detected. Name the one that the "
                        "programs will run on: -DKokkos_ARCH_AMPERE80=ON for an A100, _HOPPER90 for an H100, "
                        "_ADA89 for an L40 or RTX 40, _AMPERE86 for an RTX 30, or _VOLTA70 for a V100.")
  endif()
endfunction()

# After find_package(Kokkos): lets its launcher find the same nvcc while building.
function(throng_launch_with_nvcc)
  if(THRONG_NVCC_VERSION VERSION_GREATER_EQUAL 12.9 AND Kokkos_VERSION VERSION_LESS 4.7.2)
    message(WARNING "With nvcc ${THRONG_NVCC_VERSION}, a Kokkos before 4.7.02 can lay out a View differently on host "
                    "and GPU. Programs check that, and then refuse the GPU. This is Kokkos ${Kokkos_VERSION}.")
  endif()
  foreach(rule RULE_LAUNCH_COMPILE RULE_LAUNCH_LINK)
    get_property(launcher GLOBAL PROPERTY ${rule})
    if(launcher MATCHES "kokkos_launch_compiler" AND NOT launcher MATCHES "CUDA_ROOT")
      set_property(GLOBAL PROPERTY ${rule} "env CUDA_ROOT=$ENV{CUDA_ROOT} ${launcher}")
    endif()
  endforeach()
endfunction()
