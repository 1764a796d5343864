# The Python package: the whole library as one shared object, the extension, a plugin for each model,
# and what compiling a user's model takes.
find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(COMMAND "${Python_EXECUTABLE}" -m nanobind --cmake_dir OUTPUT_VARIABLE nanobind_ROOT
                OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(nanobind CONFIG REQUIRED)
find_package(fmt REQUIRED)

function(add_to_package target folder)
  set(home "${THRONG_ORIGIN}")
  if(folder)
    set(home "${THRONG_ORIGIN}/..")
  endif()
  # CMake would leave out a toolkit that is inside the checkout.
  if(THRONG_USES_NVCC)
    list(APPEND home "$<TARGET_FILE_DIR:CUDA::cudart>")
  endif()
  set_target_properties(${target} PROPERTIES INSTALL_RPATH "${home}" INSTALL_RPATH_USE_LINK_PATH ON)
  install(TARGETS ${target} DESTINATION "throng/${folder}" COMPONENT python EXCLUDE_FROM_ALL)
  add_dependencies(throng-python ${target})
endfunction()
add_custom_target(throng-python)

# A model may call any part of Kokkos, and all models must share one copy of it.
set(whole "$<TARGET_FILE:throng>")
set(libraries "$<TARGET_FILE:fmt::fmt>")
foreach(library kokkoscore kokkoscontainers kokkoskernels)
  set(type "")
  if(TARGET Kokkos::${library})
    get_target_property(type Kokkos::${library} TYPE)
  endif()
  if(type STREQUAL "STATIC_LIBRARY")
    list(APPEND whole "$<TARGET_FILE:Kokkos::${library}>")
  elseif(type STREQUAL "SHARED_LIBRARY")
    list(APPEND libraries "$<TARGET_FILE:Kokkos::${library}>")
  endif()
endforeach()
file(CONFIGURE OUTPUT empty.cpp CONTENT "")
add_library(throng_shared SHARED "${CMAKE_CURRENT_BINARY_DIR}/empty.cpp")
set_target_properties(throng_shared PROPERTIES OUTPUT_NAME throng SUFFIX .so)
throng_link_whole(throng_shared ${whole})
target_link_libraries(throng_shared PRIVATE Throng::throng)
target_link_options(throng_shared PRIVATE ${THRONG_LIBRARY_LINK_FLAGS})
add_to_package(throng_shared "")

# It has the library's -march, and nothing else of it.
add_library(throng_cpu MODULE src/cpu.cpp)
set_target_properties(throng_cpu PROPERTIES PREFIX "" OUTPUT_NAME cpu_check)
target_link_libraries(throng_cpu PRIVATE throng_system throng_without_kokkos)
target_compile_options(throng_cpu PRIVATE $<FILTER:$<TARGET_PROPERTY:throng_model_flags,COMPILE_OPTIONS>,INCLUDE,^-m>)
throng_enable_warnings(throng_cpu)
add_to_package(throng_cpu "")

nanobind_add_module(_core NB_STATIC NB_SUPPRESS_WARNINGS src/module.cpp src/scripts.cpp)
target_include_directories(_core PRIVATE "${PROJECT_SOURCE_DIR}/src")
target_compile_definitions(_core PRIVATE THRONG_VERSION="${PROJECT_VERSION}")
target_link_libraries(_core PRIVATE throng_shared throng_without_kokkos)
throng_enable_warnings(_core)
add_to_package(_core "")

# The same objects as the programs, with main() as the way in.
foreach(program IN LISTS THRONG_PROGRAMS)
  string(REPLACE "throng-" "" model ${program})
  add_library(${program}-plugin MODULE $<TARGET_OBJECTS:${program}-main>)
  set_target_properties(${program}-plugin PROPERTIES PREFIX "" OUTPUT_NAME ${model} LINKER_LANGUAGE CXX)
  target_link_libraries(${program}-plugin PRIVATE throng_shared throng_headers)
  target_link_options(${program}-plugin PRIVATE "${THRONG_PLUGIN_LINK_FLAGS}${CMAKE_CURRENT_SOURCE_DIR}/src/${THRONG_PLUGIN_EXPORTS}")
  set_target_properties(${program}-plugin PROPERTIES LINK_DEPENDS "${CMAKE_CURRENT_SOURCE_DIR}/src/${THRONG_PLUGIN_EXPORTS}")
  add_to_package(${program}-plugin models)
endforeach()

# Only there to collect the flags that a user's code inherits.
add_library(throng_model_flags OBJECT EXCLUDE_FROM_ALL "${CMAKE_CURRENT_BINARY_DIR}/empty.cpp")
target_link_libraries(throng_model_flags PRIVATE Throng::throng)
set(includes "$<TARGET_PROPERTY:throng_model_flags,INCLUDE_DIRECTORIES>")
string(REGEX REPLACE "([][+.*()^$?|\\])" "\\\\\\1" own "${PROJECT_SOURCE_DIR}/include;${PROJECT_BINARY_DIR}/")
list(JOIN own "|" own)
set(cuda "")
if(THRONG_USES_NVCC)
  set(cuda "$ENV{CUDA_ROOT}")
  list(APPEND libraries "$<TARGET_FILE:CUDA::cudart>")
  find_program(THRONG_NVCC_WRAPPER nvcc_wrapper HINTS "${THRONG_OWN_KOKKOS}/bin" "${Kokkos_DIR}/../../../bin" REQUIRED)
  install(PROGRAMS "${THRONG_NVCC_WRAPPER}" DESTINATION throng COMPONENT python EXCLUDE_FROM_ALL)
endif()
file(GENERATE OUTPUT toolchain.txt CONTENT "compiler=${CMAKE_CXX_COMPILER}
flags=${CMAKE_CXX_FLAGS};$<TARGET_PROPERTY:throng_model_flags,COMPILE_OPTIONS>
definitions=$<TARGET_PROPERTY:throng_model_flags,COMPILE_DEFINITIONS>
includes=include;$<FILTER:${includes},EXCLUDE,^(${own}|/usr/include$)>
libraries=${libraries}
cuda=${cuda}
wrapper=nvcc_wrapper
linking=${THRONG_PLUGIN_LINK_FLAGS}
exports=${THRONG_PLUGIN_EXPORTS}
")

set(headers "${PROJECT_SOURCE_DIR}/include/" "${PROJECT_BINARY_DIR}/include/")
if(THRONG_OWN_KOKKOS)
  list(APPEND headers "${THRONG_OWN_KOKKOS}/include/")
endif()
install(DIRECTORY ${headers} DESTINATION throng/include COMPONENT python EXCLUDE_FROM_ALL)
install(DIRECTORY throng DESTINATION . COMPONENT python EXCLUDE_FROM_ALL PATTERN __pycache__ EXCLUDE)
install(FILES src/${THRONG_PLUGIN_EXPORTS} "${CMAKE_CURRENT_BINARY_DIR}/toolchain.txt" DESTINATION throng COMPONENT python EXCLUDE_FROM_ALL)

if(THRONG_BUILD_TESTS)
  # The tests take the package as pip would lay it out, in build/site-packages.
  add_custom_target(throng-python-staged
                    COMMAND "${CMAKE_COMMAND}" -E rm -rf "${PROJECT_BINARY_DIR}/site-packages"
                    COMMAND "${CMAKE_COMMAND}" --install "${CMAKE_CURRENT_BINARY_DIR}" --component python
                            --prefix "${PROJECT_BINARY_DIR}/site-packages" >staged.log)
  add_dependencies(throng-python-staged throng-python)
  add_dependencies(throng-tested throng-python-staged)
  file(GLOB tests CONFIGURE_DEPENDS tests/test_*.py)
  foreach(test IN LISTS tests)
    string(REGEX REPLACE ".*/test_(.*)[.]py" "\\1" name "${test}")
    add_test(NAME Python.${name} COMMAND "${Python_EXECUTABLE}" -B -m pytest -q -p no:cacheprovider "${test}")
    set_tests_properties(Python.${name} PROPERTIES TIMEOUT 900 COST 100 ENVIRONMENT
                         "PYTHONPATH=${PROJECT_BINARY_DIR}/site-packages;THRONG_BIN=${PROJECT_BINARY_DIR}/bin;OMP_WAIT_POLICY=passive")
  endforeach()
  foreach(part MPI GIF VIEW)
    if(NOT THRONG_HAS_${part})
      set_property(TEST Python.manual APPEND PROPERTY ENVIRONMENT THRONG_WITHOUT_${part}=1)
    endif()
  endforeach()
endif()
