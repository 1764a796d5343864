# The flags that users' code inherits from Throng::throng, and the warnings for Throng's own code.
include(CheckCXXCompilerFlag)

function(throng_export_flags target)
  # A fused multiply-add rounds once where other machines round twice. The other two flags change
  # no result: they let loops with square roots and selects vectorise.
  set(flags -ffp-contract=off -fno-math-errno -fno-trapping-math)
  if("CUDA" IN_LIST Kokkos_DEVICES AND NOT Kokkos_CXX_COMPILER_ID STREQUAL "Clang")
    # Under nvcc, fmt 9 drops the constexpr that its own checks of format strings need.
    list(APPEND flags --fmad=false -DFMT_USE_CONSTEXPR=1)
  endif()
  if(CMAKE_CXX_COMPILER_ID STREQUAL "IntelLLVM")
    list(PREPEND flags -fp-model=precise)
  endif()
  if("SYCL" IN_LIST Kokkos_DEVICES)
    list(APPEND flags -fsycl-fp32-prec-sqrt)
  endif()
  if(NOT THRONG_PORTABLE AND NOT CMAKE_CROSSCOMPILING)
    check_cxx_compiler_flag(-march=native THRONG_HAS_MARCH_NATIVE)
    check_cxx_compiler_flag(-mprefer-vector-width=512 THRONG_HAS_VECTOR_WIDTH)
    if(THRONG_HAS_MARCH_NATIVE)
      list(APPEND flags -march=native)
    endif()
    if(THRONG_HAS_VECTOR_WIDTH)
      list(APPEND flags -mprefer-vector-width=512)
    endif()
  endif()
  target_compile_features(${target} PUBLIC cxx_std_20)
  target_compile_options(${target} PUBLIC "$<$<COMPILE_LANGUAGE:CXX>:${flags}>")
endfunction()

function(throng_enable_warnings target)
  # Agents are aggregates, and leaving fields to their defaults is what they are for.
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wshadow -Wno-missing-field-initializers)
  if(THRONG_WERROR)
    target_compile_options(${target} PRIVATE -Werror)
  endif()
endfunction()

# Compiles each folder of a target as one unit: Kokkos's headers take longer than most files do.
function(throng_group_by_folder target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    cmake_path(ABSOLUTE_PATH source)
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(GET folder FILENAME group)
    set_source_files_properties("${source}" PROPERTIES UNITY_GROUP ${group})
  endforeach()
endfunction()

# Parsing Kokkos and Throng takes longer than compiling most sources. The library has a precompiled
# header, and all of Throng's own programs share another. Only g++ takes one made with other -O flags.
function(throng_precompile target)
  if(NOT CMAKE_CXX_COMPILER_ID STREQUAL "GNU" OR Kokkos_ENABLE_CUDA OR "CUDA" IN_LIST Kokkos_DEVICES
     OR CMAKE_DISABLE_PRECOMPILE_HEADERS)
    return()
  endif()
  # Newer ones tie it to -m flags that -O implies, and the tests have an -O of their own.
  if(CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 13
     AND CMAKE_CURRENT_SOURCE_DIR STREQUAL "${PROJECT_SOURCE_DIR}/tests")
    return()
  endif()
  target_compile_options(${target} PRIVATE -Wno-error=invalid-pch)
  if(target MATCHES "^throng(_header)?$")
    target_precompile_headers(${target} PRIVATE <throng/throng.hpp> <filesystem> <fstream> <map>)
    return()
  endif()
  if(NOT TARGET throng_header)
    file(CONFIGURE OUTPUT "${PROJECT_BINARY_DIR}/empty.cpp" CONTENT "")
    add_library(throng_header OBJECT EXCLUDE_FROM_ALL "${PROJECT_BINARY_DIR}/empty.cpp")
    target_link_libraries(throng_header PRIVATE Throng::throng)
    throng_precompile(throng_header)
  endif()
  target_precompile_headers(${target} REUSE_FROM throng_header)
endfunction()
