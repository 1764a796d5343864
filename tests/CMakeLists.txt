find_package(GTest REQUIRED)
find_package(PNG REQUIRED)
include(GoogleTest)

# All that the tests need.
add_custom_target(throng-tested)
add_dependencies(throng-tested throng-tests throng-programs throng-tutorial throng-examples parking)

# -O1 halves the build. The programs that the tests run are fully optimised all the same.
set(THRONG_TEST_FLAGS -O1 CACHE STRING "Extra flags for the tests alone")
throng_add_precompiled_header(throng_test_pch HEADERS <throng/throng.hpp> <gtest/gtest.h> <filesystem> <random>
                              FLAGS ${THRONG_TEST_FLAGS} LINK throng_headers GTest::gtest)

function(build_for_tests target)
  target_compile_options(${target} PRIVATE ${THRONG_TEST_FLAGS})
  throng_enable_warnings(${target})
  # The precompiled header has GoogleTest in it, and so needs its definitions.
  target_link_libraries(${target} PRIVATE GTest::gtest)
  throng_build_quickly(${target} throng_test_pch)
endfunction()

file(GLOB sources CONFIGURE_DEPENDS */*_test.cpp support/*.cpp)
if(NOT THRONG_HAS_VIEW)
  list(FILTER sources EXCLUDE REGEX "/view_test.cpp$")
endif()
add_executable(throng-tests ${sources})
target_include_directories(throng-tests PRIVATE . "${PROJECT_SOURCE_DIR}/src")
target_link_libraries(throng-tests PRIVATE throng_models GTest::gtest PNG::PNG Throng::hdf5)
if(THRONG_HAS_GIF)
  find_package(GIF REQUIRED)
  target_link_libraries(throng-tests PRIVATE GIF::GIF)
else()
  target_compile_definitions(throng-tests PRIVATE THRONG_WITHOUT_GIF)
endif()
if(THRONG_HAS_TIFF)
  find_package(TIFF REQUIRED)
  target_link_libraries(throng-tests PRIVATE TIFF::TIFF)
else()
  target_compile_definitions(throng-tests PRIVATE THRONG_WITHOUT_TIFF)
endif()
build_for_tests(throng-tests)
# A few large units, since each one pays for the same templates again.
set_target_properties(throng-tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
foreach(group "models|app|io|xmml|support" "core|agents|lattices|sequential|conflict|distributed" "space|passes|neighbours|networks|messages|moves|schemes|stepping")
  set(members ${sources})
  list(FILTER members INCLUDE REGEX "/tests/(${group})/[^/]*$")
  string(REGEX REPLACE "[|].*" "" group "${group}")
  set_source_files_properties(${members} PROPERTIES UNITY_GROUP ${group})
endforeach()

if(THRONG_HAS_MPI)
  target_compile_definitions(throng-tests PRIVATE THRONG_MPIRUN="${MPIEXEC_EXECUTABLE}")
endif()

# The tutorial's C++ blocks, end to end, are a program.
set(tutorial "${PROJECT_SOURCE_DIR}/docs/tutorial.md")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${tutorial}")
file(READ "${tutorial}" page)
string(REPLACE "```cpp" "*/" page "/*${page}*/")
string(REGEX REPLACE "([;}]\n)```" "\\1/*" page "${page}")
file(CONFIGURE OUTPUT "${PROJECT_BINARY_DIR}/tutorial.cpp" CONTENT "@page@\n" @ONLY)
add_executable(throng-tutorial "${PROJECT_BINARY_DIR}/tutorial.cpp")
target_link_libraries(throng-tutorial PRIVATE Throng::throng)
build_for_tests(throng-tutorial)

include(ManualExamples.cmake)
throng_write_examples("${PROJECT_BINARY_DIR}/examples.cpp")
add_executable(throng-examples "${PROJECT_BINARY_DIR}/examples.cpp")
target_link_libraries(throng-examples PRIVATE Throng::throng)
build_for_tests(throng-examples)

foreach(name mistakes passes)
  add_executable(throng-${name} fixtures/${name}.cpp)
  target_link_libraries(throng-${name} PRIVATE Throng::throng)
  build_for_tests(throng-${name})
  add_dependencies(throng-tested throng-${name})
endforeach()

file(GLOB models CONFIGURE_DEPENDS xmml/models/*/XMLModelFile.xml)
foreach(model IN LISTS models)
  cmake_path(GET model PARENT_PATH folder)
  cmake_path(GET folder FILENAME name)
  throng_add_xmml_model(throng-xmml-${name} "${model}")
  build_for_tests(throng-xmml-${name})
  add_dependencies(throng-tested throng-xmml-${name})
endforeach()

# THRONG_LAUNCHER, as it is when the tests run, comes before each command.
set_target_properties(throng-tests PROPERTIES CROSSCOMPILING_EMULATOR "${PROJECT_SOURCE_DIR}/scripts/launch")

# The tests use more threads than most machines have cores, and spinning ones would be in the way.
gtest_discover_tests(throng-tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60
                     PROPERTIES ENVIRONMENT OMP_WAIT_POLICY=passive TIMEOUT 900)

# The whole suite again, under the checks for what would fail only on a GPU. These tests are about
# files and processes, or merely long.
set(unchecked "Fuzz.*:Manual.*:Published.*:Profile.*:Sweep.*:Shell.*:Config.*:GraphFile.*:Loading.*:Comparison.*:Wealth.*:Starlings.Order*:Axelrod.*:Ants.*:Crowd.*:Fluid.TheFront*:Tumour.TheCore*:SumoFiles.*:Mpirun.*:Tutorial.*:*.TheDefaults*:*.NoFlippedBit*:*Steady*:Oracle.RoundsFamily")
# Closing pages around every launch can be slow, and these make millions on paths that others take too.
string(CONCAT many_launches "Oracle.PriorityFamily:Agreement.*:Fairness.*:*.HashesAgree*:*.AFullCity*"
       ":Sugarscape.AllSugar*:Sugarscape.Falls*:Sugarscape.Replacement*:Traffic.*:Sumo.Heavy*:OutOfMemory.*:Sequential.*")
function(add_checked_run name checks filter)
  add_test(NAME Checked.${name} COMMAND throng-tests --gtest_brief=1 "--gtest_filter=${filter}")
  set_tests_properties(Checked.${name} PROPERTIES COST 1000 TIMEOUT 1800
                       ENVIRONMENT "OMP_WAIT_POLICY=passive;THRONG_CHECK=${checks}")
endfunction()
add_checked_run(MirrorsAndShuffle mirrors,shuffle "*-${unchecked}:${many_launches}")
add_checked_run(Shuffle shuffle "${many_launches}-${unchecked}")

add_test(NAME Hashes.EqualOnEveryBackEnd
         COMMAND "${PROJECT_SOURCE_DIR}/scripts/compare-hashes" "$<TARGET_FILE_DIR:throng-tests>")

add_test(NAME Shell.RunsOnWhatPosixOffers COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/run/fallbacks_test" "$<TARGET_FILE_DIR:throng-tests>")
add_test(NAME OtherCpu.IsNamedInPlaceOfACrash
         COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/run/other_cpu_test" "${PROJECT_BINARY_DIR}" ${Python_EXECUTABLE})
set_tests_properties(OtherCpu.IsNamedInPlaceOfACrash PROPERTIES SKIP_RETURN_CODE 77)

if(PROJECT_IS_TOP_LEVEL)
  add_test(NAME Run.BuildsAndRunsAUsersOwnFile
           COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/run/own_model_test" "${PROJECT_SOURCE_DIR}/scripts/throng-run")
  set_tests_properties(Run.BuildsAndRunsAUsersOwnFile PROPERTIES ENVIRONMENT "THRONG_BUILD=${PROJECT_BINARY_DIR}")
endif()

# Released programs include these. `./run matrix headers` also compiles each of them alone.
file(STRINGS fixtures/headers-0.1.txt released REGEX "^throng/")
list(FILTER released EXCLUDE REGEX "xmml/flame_")  # their macros are only for functions.c
list(TRANSFORM released REPLACE ".+" "#include <\\0>\n")
list(JOIN released "" released)
file(CONFIGURE OUTPUT released_headers.cpp CONTENT "@released@" @ONLY)
add_library(released_headers OBJECT "${CMAKE_CURRENT_BINARY_DIR}/released_headers.cpp")
target_link_libraries(released_headers PRIVATE throng_headers)
build_for_tests(released_headers)
add_dependencies(throng-tested released_headers)

# Configuring with the further arguments must fail, with a message that matches `expected`.
function(add_refusal_test name expected)
  add_test(NAME Configure.${name}
           COMMAND "${CMAKE_COMMAND}" --fresh -G "${CMAKE_GENERATOR}" -S "${PROJECT_SOURCE_DIR}"
                   -B "${CMAKE_CURRENT_BINARY_DIR}/${name}" ${ARGN})
  set_tests_properties(Configure.${name} PROPERTIES PASS_REGULAR_EXPRESSION "CMake Error.*${expected}")
endfunction()
add_refusal_test(CudaOnOldKokkos "4[.]6.*Kokkos_ROOT" -DTHRONG_KOKKOS=debian -DKokkos_ENABLE_CUDA=ON)
add_refusal_test(NoSuchInstalledKokkos "Cannot use an installed" -DTHRONG_KOKKOS=installed
                 -DKokkos_ENABLE_CUDA=ON -DKokkos_ENABLE_HIP=ON)
add_test(NAME Configure.SuitsTheCudaToolkit
         COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/run/cuda_toolkit_test" "${PROJECT_SOURCE_DIR}")
add_test(NAME Configure.ChecksTheMachine
         COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/run/machine_test" "${PROJECT_SOURCE_DIR}")
add_test(NAME Configure.FindsHdf5AndOptimisesWithoutABuildType
         COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/run/cmake_test" "${PROJECT_SOURCE_DIR}/cmake")
set_tests_properties(Configure.FindsHdf5AndOptimisesWithoutABuildType Configure.SuitsTheCudaToolkit Configure.ChecksTheMachine PROPERTIES
                     ENVIRONMENT "CMAKE_GENERATOR=${CMAKE_GENERATOR}")
add_refusal_test(WrongArchive "SHA-256" -DTHRONG_KOKKOS=upstream
                 "-DTHRONG_KOKKOS_ARCHIVE=${PROJECT_SOURCE_DIR}/LICENSE")

# Built here too, so that it is linted and has a hash to compare with the packaged builds'.
add_subdirectory(consumer)
build_for_tests(parking)

# What the CUDA check must refuse has to be good C++, or its refusal would prove nothing.
add_library(cuda_fixture OBJECT fixtures/host_call_in_kernel.cpp)
target_link_libraries(cuda_fixture PRIVATE Throng::throng)
build_for_tests(cuda_fixture)
if(THRONG_USES_NVCC)
  set_target_properties(cuda_fixture PROPERTIES EXCLUDE_FROM_ALL ON)
  add_test(NAME Cuda.AHostCallInAKernelIsAnError
           COMMAND "${CMAKE_COMMAND}" --build "${PROJECT_BINARY_DIR}" --target cuda_fixture)
  set_tests_properties(Cuda.AHostCallInAKernelIsAnError PROPERTIES PASS_REGULAR_EXPRESSION "error.*host_only")

  # The GPU's check of itself, built with the flags that it is there to notice.
  add_executable(careless_build fixtures/careless_build.cpp "${PROJECT_SOURCE_DIR}/src/core/gpu_check.cpp")
  target_include_directories(careless_build PRIVATE "${PROJECT_SOURCE_DIR}/src" "${PROJECT_SOURCE_DIR}/include")
  target_link_libraries(careless_build PRIVATE Kokkos::kokkos throng_system throng_without_kokkos)
  target_compile_options(careless_build PRIVATE --use_fast_math --expt-relaxed-constexpr -DFMT_USE_CONSTEXPR=1)
  set_target_properties(careless_build PROPERTIES CROSSCOMPILING_EMULATOR "${PROJECT_SOURCE_DIR}/scripts/launch")
  add_test(NAME Cuda.ACarelessBuildIsNoticed COMMAND careless_build)
  set_tests_properties(Cuda.ACarelessBuildIsNoticed PROPERTIES PASS_REGULAR_EXPRESSION "--fmad=false.*--ftz=true")
  add_dependencies(throng-tested careless_build)
else()
  add_dependencies(throng-tested cuda_fixture)
endif()
