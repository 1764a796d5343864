# The flags that users' code inherits from Throng::throng, and the warnings for Throng's own code.
include(CheckCXXCompilerFlag)
include("${CMAKE_CURRENT_LIST_DIR}/BuildType.cmake")

function(throng_export_flags target)
  # A fused multiply-add rounds once where other machines round twice. The other two flags change
  # no result: they let loops with square roots and selects vectorise.
  set(flags -ffp-contract=off -fno-math-errno -fno-trapping-math)
  # A plain char is unsigned on ARM, and a model would compute other values with it.
  list(APPEND flags -fsigned-char)
  # Nor do these. g++ vectorises neither the `switch` that it would make of a chain of `if`s, nor
  # a rule's small loop that it has not unrolled. A package's user may have another compiler.
  foreach(flag -fno-bit-tests -fno-jump-tables --param=max-completely-peeled-insns=800)
    list(APPEND flags "$<$<CXX_COMPILER_ID:GNU>:${flag}>")
  endforeach()
  if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(aarch64|arm64)$")
    # These two passes move loads and stores into a rule's branch, and NEON has no masks for them.
    # Without the second, g++ takes many a checked std::optional for uninitialised.
    foreach(flag -fno-tree-sink -fno-thread-jumps -Wno-maybe-uninitialized)
      list(APPEND flags "$<$<CXX_COMPILER_ID:GNU>:${flag}>")
    endforeach()
  endif()
  if(THRONG_USES_NVCC)
    # A kernel that calls a function without THRONG_FUNCTION would be left empty, with a mere warning.
    list(APPEND flags --expt-relaxed-constexpr --Werror=cross-execution-space-call)
    foreach(warning 20011 20014 20015)
      list(APPEND flags "SHELL:-Xcudafe --diag_error=${warning}")
    endforeach()
    # nvcc does not look at -fsigned-char.
    list(APPEND flags "SHELL:-Xcudafe --signed_chars")
    # So that a program starts without the driver; see src/core/cuda_driver.cpp.
    target_link_options(${target} INTERFACE -Wl,--as-needed)
    target_link_libraries(${target} INTERFACE ${CMAKE_DL_LIBS})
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
      # g++ shuns gathers on some x86 CPUs, and then a rule that looks up a table in a branch stays scalar.
      list(APPEND flags "$<$<CXX_COMPILER_ID:GNU>:-mtune-ctrl=use_gather>")
    endif()
  endif()
  # A Debug build of a model checks the indices of Views.
  target_compile_definitions(${target} INTERFACE "$<$<CONFIG:Debug>:KOKKOS_ENABLE_DEBUG_BOUNDS_CHECK=>")
  throng_optimise_without_build_type(${target} BUILD_INTERFACE)
  target_compile_features(${target} INTERFACE cxx_std_20)
  target_compile_options(${target} INTERFACE "$<$<COMPILE_LANGUAGE:CXX>:${flags}>")
endfunction()

function(throng_enable_warnings target)
  # Agents are aggregates, and leaving fields to their defaults is what they are for.
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wshadow -Wno-missing-field-initializers)
  # These compilers see unset members in the Views and the SpMV of that Kokkos, system headers though they are.
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 13
     AND Kokkos_VERSION VERSION_LESS 4)
    target_compile_options(${target} PRIVATE -Wno-maybe-uninitialized)
  endif()
  if(THRONG_WERROR)
    target_compile_options(${target} PRIVATE -Werror)
  endif()
endfunction()
