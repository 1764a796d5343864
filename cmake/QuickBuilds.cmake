# What shortens the way from an edit to a running program. None of it changes a kernel's code.
include(CheckLinkerFlag)

foreach(linker mold lld gold)
  if(NOT THRONG_LINKER_FLAG AND NOT "CUDA" IN_LIST Kokkos_DEVICES AND NOT CMAKE_EXE_LINKER_FLAGS MATCHES "-fuse-ld|-flto"
     AND NOT CMAKE_CXX_FLAGS MATCHES "-flto" AND NOT CMAKE_INTERPROCEDURAL_OPTIMIZATION)
    check_linker_flag(CXX -fuse-ld=${linker} THRONG_HAS_LINKER_${linker})
    if(THRONG_HAS_LINKER_${linker})
      set(THRONG_LINKER_FLAG -fuse-ld=${linker})
    endif()
  endif()
endforeach()

# The flags of a precompiled header and of all that uses it have to agree.
function(throng_quick_flags target)
  target_compile_options(${target} PRIVATE -fPIC)
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE OFF)
  target_link_options(${target} PRIVATE ${THRONG_LINKER_FLAG})
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 13)
    # g++ guesses what a virtual call leads to, which may be in a part that a model leaves out.
    target_compile_options(${target} PRIVATE -fno-devirtualize-speculatively)
  endif()
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND NOT "CUDA" IN_LIST Kokkos_DEVICES)
    # g++ spends a quarter of its time collecting garbage in a heap that would have fitted.
    target_compile_options(${target} PRIVATE --param=ggc-min-heapsize=1048576 -Wno-error=invalid-pch)
  endif()
endfunction()

# Adds the target `name`, which precompiles HEADERS with the FLAGS and the usage requirements of LINK.
function(throng_add_precompiled_header name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "HEADERS;FLAGS;LINK")
  # Parsing Kokkos and Throng takes longer than compiling most sources. nvcc cannot keep the result.
  if("CUDA" IN_LIST Kokkos_DEVICES OR "HIP" IN_LIST Kokkos_DEVICES OR "SYCL" IN_LIST Kokkos_DEVICES
     OR NOT CMAKE_CXX_COMPILER_ID MATCHES "^(GNU|Clang)$" OR CMAKE_DISABLE_PRECOMPILE_HEADERS)
    return()
  endif()
  file(CONFIGURE OUTPUT "${CMAKE_CURRENT_BINARY_DIR}/empty.cpp" CONTENT "")
  add_library(${name} OBJECT EXCLUDE_FROM_ALL "${CMAKE_CURRENT_BINARY_DIR}/empty.cpp")
  target_link_libraries(${name} PRIVATE ${arg_LINK})
  target_compile_options(${name} PRIVATE ${arg_FLAGS})
  throng_quick_flags(${name})
  target_precompile_headers(${name} PRIVATE ${arg_HEADERS})
endfunction()

# Builds a target quickly, with the precompiled header `header` if there is one.
function(throng_build_quickly target header)
  throng_quick_flags(${target})
  if(TARGET ${header})
    target_precompile_headers(${target} REUSE_FROM ${header})
  endif()
endfunction()
