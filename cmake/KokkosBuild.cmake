# Builds and installs Kokkos while Throng is configured. From then on it is an installed copy like
# any other, and the package can take it along as one folder. Kokkos Kernels joins it there.

# Sets `out` to the command that builds and installs one package.
function(throng_package_command name source settings prefix out)
  set(binary "${prefix}-build/${name}")
  file(CONFIGURE OUTPUT "${binary}/settings.cmake" CONTENT "@settings@" @ONLY)
  set(${out} "${CMAKE_COMMAND}" -E env "CUDA_ROOT=$ENV{CUDA_ROOT}" "${CMAKE_COMMAND}" "-DNAME=${name}" "-DSOURCE=${source}" "-DBINARY=${binary}"
             "-DGENERATOR=${CMAKE_GENERATOR}" -P "${CMAKE_CURRENT_FUNCTION_LIST_DIR}/BuildPackage.cmake"
      PARENT_SCOPE)
endfunction()

function(throng_build_now command)
  execute_process(COMMAND ${command} RESULT_VARIABLE failed ERROR_VARIABLE log)
  if(failed)
    message(FATAL_ERROR "${log}")
  endif()
endfunction()

# Stands in for find_package(KokkosKernels), and builds it when a target first needs it.
function(throng_build_kernels_on_demand command prefix)
  set(library "${prefix}/lib/libkokkoskernels.a")
  add_custom_command(OUTPUT "${library}" COMMAND ${command} COMMENT "Building Kokkos Kernels" VERBATIM)
  add_custom_target(throng-kokkos-kernels DEPENDS "${library}")
  add_library(Kokkos::kokkoskernels STATIC IMPORTED GLOBAL)
  set_target_properties(Kokkos::kokkoskernels PROPERTIES IMPORTED_LOCATION "${library}"
                                                         INTERFACE_LINK_LIBRARIES Kokkos::kokkos)
  add_dependencies(Kokkos::kokkoskernels throng-kokkos-kernels)
endfunction()

# Appends the user's value of `name`, else `default` if there is one, to the variable `settings`.
macro(throng_forward name)
  if(DEFINED ${name})
    string(APPEND settings "set(${name} [[${${name}}]] CACHE STRING \"\")\n")
  elseif(${ARGC} GREATER 1)
    string(APPEND settings "set(${name} [[${ARGN}]] CACHE STRING \"\")\n")
  endif()
endmacro()

function(throng_build_kokkos sources prefix)
  list(GET sources 0 kokkos)
  list(GET sources 1 kernels)
  set(CMAKE_BUILD_TYPE Release)
  set(CMAKE_INSTALL_PREFIX "${prefix}")
  set(CMAKE_INSTALL_LIBDIR lib)
  set(CMAKE_POSITION_INDEPENDENT_CODE ON)
  set(settings "")
  foreach(name CMAKE_BUILD_TYPE CMAKE_INSTALL_PREFIX CMAKE_INSTALL_LIBDIR CMAKE_CXX_COMPILER
               CMAKE_POSITION_INDEPENDENT_CODE CMAKE_CXX_FLAGS CMAKE_CXX_STANDARD
               CMAKE_CXX_EXTENSIONS CMAKE_CXX_SCAN_FOR_MODULES CMAKE_MAKE_PROGRAM
               CMAKE_TOOLCHAIN_FILE CMAKE_OSX_ARCHITECTURES CMAKE_OSX_DEPLOYMENT_TARGET
               CMAKE_OSX_SYSROOT OpenMP_ROOT CUDAToolkit_ROOT)
    throng_forward(${name})
  endforeach()
  get_directory_property(names VARIABLES)
  list(FILTER names INCLUDE REGEX "^Kokkos(Kernels)?_(ENABLE|ARCH|INST)_")
  list(REMOVE_DUPLICATES names)
  foreach(name IN LISTS names)
    throng_forward(${name})
  endforeach()
  throng_forward(Kokkos_ENABLE_SERIAL ON)
  if(NOT Kokkos_ENABLE_THREADS AND NOT DEFINED Kokkos_ENABLE_OPENMP)
    find_package(OpenMP QUIET COMPONENTS CXX)
    if(NOT OpenMP_CXX_FOUND)
      message(WARNING "This compiler has no OpenMP, so models will run on one core. Install libomp, and name its "
                      "folder with -DOpenMP_ROOT=PREFIX, or use the environment of environment.yml.")
    else()
      throng_forward(Kokkos_ENABLE_OPENMP ON)
    endif()
  endif()
  if(Kokkos_ENABLE_CUDA)
    throng_forward(Kokkos_ENABLE_CUDA_CONSTEXPR ON)
  endif()
  throng_forward(KokkosKernels_ADD_DEFAULT_ETI OFF)

  foreach(library CUBLAS CUSPARSE CUSOLVER)
    throng_forward(KokkosKernels_ENABLE_TPL_${library} OFF)
  endforeach()

  set(recipe "${sources}\n${THRONG_WITH_KERNELS}\n${settings}")
  set(built "")
  if(EXISTS "${prefix}-build/recipe")
    file(READ "${prefix}-build/recipe" built)
  endif()
  if(NOT built STREQUAL recipe OR NOT EXISTS "${prefix}")
    file(REMOVE_RECURSE "${prefix}" "${prefix}-build")
    set(unity "")
    if(kokkos STREQUAL "${THRONG_DOWNLOADS}/debian/kokkos")
      set(unity "set(CMAKE_PROJECT_Kokkos_INCLUDE [[${CMAKE_CURRENT_FUNCTION_LIST_DIR}/KokkosAsOneUnit.cmake]] CACHE PATH \"\")")
    endif()
    throng_package_command(Kokkos "${kokkos}" "${settings}${unity}" "${prefix}" command)
    throng_build_now("${command}")
    # Installing keeps the sources' old time stamps, which would hide the change from the build.
    file(GLOB_RECURSE headers "${prefix}/include/*")
    file(TOUCH ${headers})
    file(WRITE "${prefix}-build/recipe" "${recipe}")
  endif()
  if(NOT THRONG_WITH_KERNELS)
    return()
  endif()

  set(Kokkos_DIR "${prefix}/lib/cmake/Kokkos")
  throng_forward(Kokkos_DIR)
  throng_package_command(KokkosKernels "${kernels}" "${settings}" "${prefix}" command)
  # A parent project may look for its package, and only that names the libraries that it links.
  if(PROJECT_IS_TOP_LEVEL AND NOT settings MATCHES "KokkosKernels_ENABLE_TPL_[A-Z]+ ..(ON|on|On|1|TRUE|YES)")
    throng_build_kernels_on_demand("${command}" "${prefix}")
  elseif(NOT EXISTS "${prefix}/lib/libkokkoskernels.a")
    throng_build_now("${command}")
  endif()
endfunction()
