find_package(benchmark REQUIRED)
find_package(nanoflann REQUIRED)
find_package(OpenMP REQUIRED)

# The yardsticks are built as their authors would build them, without Throng's flags.
file(GLOB yardsticks CONFIGURE_DEPENDS yardsticks/*.cpp)
add_library(throng_yardsticks STATIC ${yardsticks})
target_compile_options(throng_yardsticks PRIVATE -O3 $<$<BOOL:${THRONG_HAS_MARCH_NATIVE}>:-march=native>)
target_link_libraries(throng_yardsticks PRIVATE nanoflann::nanoflann OpenMP::OpenMP_CXX)
throng_enable_warnings(throng_yardsticks)

file(GLOB sources CONFIGURE_DEPENDS *.cpp report/*.cpp)
function(add_bench target)
  add_executable(${target} ${sources})
  target_link_libraries(${target} PRIVATE throng_models benchmark::benchmark throng_yardsticks)
  target_include_directories(${target} PRIVATE "${PROJECT_SOURCE_DIR}/src")
  throng_enable_warnings(${target})
  # As one unit, so that each model's kernels are compiled once.
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  if(THRONG_HAS_MPI)
    target_compile_definitions(${target} PRIVATE THRONG_MPIRUN="${MPIEXEC_EXECUTABLE}")
  endif()
endfunction()

add_bench(throng-bench)
throng_build_quickly(throng-bench throng_pch)
throng_add_xmml_model(throng-bench-xmml xmml/XMLModelFile.xml)
add_dependencies(throng-bench throng-bench-xmml throng-programs)

if(THRONG_BUILD_TESTS)
  # The tests need no true times, and optimising every model once more takes minutes.
  add_bench(throng-bench-unoptimised)
  target_compile_options(throng-bench-unoptimised PRIVATE -O0)
  throng_quick_flags(throng-bench-unoptimised)
  set_target_properties(throng-bench-unoptimised PROPERTIES CROSSCOMPILING_EMULATOR "${PROJECT_SOURCE_DIR}/scripts/launch")
  add_dependencies(throng-tested throng-bench-unoptimised)
  add_test(NAME Bench.ReportsOnEveryModel
           COMMAND throng-bench-unoptimised --agents 1000 --only backends,kernels,sizes
                   --out "${CMAKE_CURRENT_BINARY_DIR}/trial")
endif()
