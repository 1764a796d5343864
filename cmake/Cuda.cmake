# What a build with nvcc needs beyond what Kokkos sees to.

# nvcc's own headers know which compilers it supports.
function(throng_check_host_compiler version)
  if(NOT CMAKE_CXX_COMPILER OR CMAKE_CXX_COMPILER MATCHES "nvcc_wrapper$")
    return()
  endif()
  execute_process(COMMAND "${THRONG_NVCC}" -ccbin "${CMAKE_CXX_COMPILER}" -x cu -E /dev/null
                  OUTPUT_QUIET ERROR_VARIABLE said)
  if(said MATCHES "unsupported [A-Za-z]+ version! ([^!\n]*)")
    message(FATAL_ERROR "nvcc ${version} does not support ${CMAKE_CXX_COMPILER}, which is version "
                        "${CMAKE_CXX_COMPILER_VERSION}: ${CMAKE_MATCH_1}. Name another with CXX=PROGRAM, in a new "
                        "build folder. The g++ of environment.yml suits every nvcc from 12.4 on.")
  endif()
endfunction()

# Finds nvcc, also outside the PATH, and sets THRONG_NVCC and THRONG_NVCC_VERSION.
function(throng_find_nvcc)
  cmake_path(SET compiler "$ENV{CUDACXX}")
  cmake_path(GET compiler PARENT_PATH beside_compiler)
  # The toolkit may well be in another conda environment than the libraries.
  set(CMAKE_IGNORE_PREFIX_PATH "")
  find_program(THRONG_NVCC nvcc HINTS ${CUDAToolkit_ROOT} ENV CUDA_ROOT ENV CUDAToolkit_ROOT ${beside_compiler}
               ${THRONG_USERS_PATH} PATH_SUFFIXES bin PATHS ENV CUDA_HOME ENV CUDA_PATH /usr/local/cuda)
  set(version "")
  if(THRONG_NVCC)
    execute_process(COMMAND "${THRONG_NVCC}" --version OUTPUT_VARIABLE banner ERROR_QUIET)
    if(banner MATCHES "release ([0-9]+[.][0-9]+)")
      set(version ${CMAKE_MATCH_1})
    endif()
  endif()
  if(NOT version OR version VERSION_LESS 12.4)
    set(found "none is on the PATH or in /usr/local/cuda")
    if(THRONG_NVCC)
      set(found "${THRONG_NVCC} is version '${version}'")
    endif()
    unset(THRONG_NVCC CACHE)
    message(FATAL_ERROR "A build for CUDA needs nvcc 12.4 or later, but ${found}. Install the CUDA "
                        "toolkit, or pass -DCUDAToolkit_ROOT=FOLDER, or build with -DKokkos_ENABLE_CUDA=OFF.")
  endif()
  throng_check_host_compiler(${version})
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

# Sets Kokkos's option for the GPU of this machine, unless the user has set one.
function(throng_choose_cuda_architecture)
  execute_process(COMMAND "${THRONG_NVCC}" --list-gpu-arch OUTPUT_VARIABLE offered ERROR_QUIET)
  get_directory_property(names VARIABLES)
  list(FILTER names INCLUDE REGEX "^Kokkos_ARCH_(KEPLER|MAXWELL|PASCAL|VOLTA|TURING|AMPERE|ADA|HOPPER|BLACKWELL)[0-9]+$")
  foreach(name IN LISTS names)
    string(REGEX MATCH "[0-9]+$" capability ${name})
    if(${name} AND offered AND NOT offered MATCHES "compute_${capability}\n")
      message(FATAL_ERROR "nvcc ${THRONG_NVCC_VERSION} cannot compile for ${name}. GPUs before Turing need nvcc 12, "
                          "and Blackwell needs 12.8 or later.")
    elseif(${name})
      return()
    endif()
  endforeach()

  # With several GPUs, a build for the oldest runs on all.
  set(query "$ENV{CUDA_ROOT}/bin/__nvcc_device_query")
  execute_process(COMMAND "${query}" OUTPUT_VARIABLE answer ERROR_QUIET RESULT_VARIABLE failed)
  set(found "")
  if(NOT failed AND answer MATCHES "^[0-9]")
    string(REGEX MATCHALL "[0-9]+" found "${answer}")
    list(SORT found COMPARE NATURAL)
    list(GET found 0 found)
  endif()
  set(chosen "")
  set(hints "")
  foreach(entry "MAXWELL50:a GTX 900" "PASCAL60:a P100" "PASCAL61:a GTX 10" "VOLTA70:a V100" "TURING75:a T4 or RTX 20"
                "AMPERE80:an A100" "AMPERE86:an RTX 30" "ADA89:an L40 or RTX 40" "HOPPER90:an H100"
                "BLACKWELL100:a B200" "BLACKWELL120:an RTX 50")
    string(REGEX MATCH "^([A-Z]+([0-9]+)):(.*)" entry "${entry}")
    set(option Kokkos_ARCH_${CMAKE_MATCH_1})
    set(capability ${CMAKE_MATCH_2})
    set(example "${CMAKE_MATCH_3}")
    if(offered MATCHES "compute_${capability}\n")
      string(APPEND hints "\n  -D${option}=ON for ${example}")
      if(found AND capability LESS_EQUAL found)
        set(chosen ${option})
      endif()
    endif()
  endforeach()
  if(chosen)
    message(STATUS "This machine's GPU has compute capability ${found}, so the build takes ${chosen}")
    # Cached, so that the build stays the same when it is next configured on a node without a GPU.
    set(${chosen} ON CACHE BOOL "The architecture of the GPU that was found")
  elseif(found)
    message(FATAL_ERROR "nvcc ${THRONG_NVCC_VERSION} cannot compile for this machine's GPU, whose compute capability "
                        "is ${found}. GPUs before Turing need nvcc 12.")
  elseif(EXISTS "${query}")
    message(FATAL_ERROR "There is no GPU here whose architecture could be detected. Name the one that the "
                        "programs will run on:${hints}")
  else()
    # Kokkos has a query of its own, and looks here for the nvcc to compile it with.
    set(ENV{CUDACXX} "${THRONG_NVCC}")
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
