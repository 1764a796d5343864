# A relocatable package for find_package(Throng), with the Kokkos that was built for it, if any.
include(CMakePackageConfigHelpers)

set(config_folder "${CMAKE_INSTALL_LIBDIR}/cmake/Throng")
set(THRONG_KOKKOS_FOLDER "${CMAKE_INSTALL_LIBDIR}/throng/kokkos")

set_target_properties(throng_headers PROPERTIES EXPORT_NAME headers)
install(TARGETS throng throng_headers EXPORT ThrongTargets FILE_SET HEADERS)
install(TARGETS throng-xmml EXPORT ThrongTargets)
set_target_properties(throng-xmml PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(EXPORT ThrongTargets NAMESPACE Throng:: DESTINATION "${config_folder}")
if(THRONG_PROGRAMS)
  set_target_properties(${THRONG_PROGRAMS} PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
  install(TARGETS ${THRONG_PROGRAMS})
endif()
if(THRONG_OWN_KOKKOS)
  install(DIRECTORY "${THRONG_OWN_KOKKOS}/" DESTINATION "${THRONG_KOKKOS_FOLDER}"
          USE_SOURCE_PERMISSIONS)
else()
  set(THRONG_KOKKOS_HINT "${Kokkos_DIR}")
  set(THRONG_KERNELS_HINT "${KokkosKernels_DIR}")
endif()
install(FILES LICENSE README.md TYPE DOC)

# throng-run finds the starter and its own project relative to itself.
file(RELATIVE_PATH to_config "${CMAKE_INSTALL_FULL_BINDIR}" "${CMAKE_INSTALL_FULL_LIBDIR}/cmake/Throng")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS scripts/throng-run)
file(READ "${PROJECT_SOURCE_DIR}/scripts/throng-run" script)
string(REGEX REPLACE "here/[.][.]/(apps|cmake)/" "here/${to_config}/" script "${script}")
file(CONFIGURE OUTPUT package/throng-run CONTENT "@script@" @ONLY)
install(PROGRAMS "${PROJECT_BINARY_DIR}/package/throng-run" TYPE BIN)
configure_file(cmake/Compiler.cmake.in package/Compiler.cmake @ONLY)
install(DIRECTORY apps/starter cmake/runner DESTINATION "${config_folder}")
install(FILES "${PROJECT_BINARY_DIR}/package/Compiler.cmake" cmake/ListedModels.cmake
              cmake/QuickBuilds.cmake cmake/Jobs.cmake DESTINATION "${config_folder}")

set(THRONG_LIBRARY_HINTS "")
foreach(name fmt_DIR pugixml_DIR ZLIB_INCLUDE_DIR ZLIB_LIBRARY_RELEASE PNG_PNG_INCLUDE_DIR PNG_LIBRARY_RELEASE
             GIF_INCLUDE_DIR GIF_LIBRARY TIFF_INCLUDE_DIR TIFF_LIBRARY_RELEASE THRONG_HDF5_INCLUDE THRONG_HDF5_LIBRARY
             PKG_CONFIG_EXECUTABLE MPI_CXX_COMPILER THRONG_NVCC)
  if(${name})
    string(APPEND THRONG_LIBRARY_HINTS "throng_prefer(${name} [[${${name}}]])\n")
  endif()
endforeach()
configure_package_config_file(cmake/ThrongConfig.cmake.in ThrongConfig.cmake
                              INSTALL_DESTINATION "${config_folder}" PATH_VARS THRONG_KOKKOS_FOLDER)
write_basic_package_version_file(ThrongConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES "${PROJECT_BINARY_DIR}/ThrongConfig.cmake"
              "${PROJECT_BINARY_DIR}/ThrongConfigVersion.cmake" cmake/Xmml.cmake cmake/Cuda.cmake
              cmake/BuildType.cmake cmake/Libraries.cmake
        DESTINATION "${config_folder}")

set(CPACK_GENERATOR TGZ)
set(CPACK_PACKAGE_NAME throng)
set(CPACK_RESOURCE_FILE_LICENSE "${PROJECT_SOURCE_DIR}/LICENSE")
set(CPACK_SOURCE_IGNORE_FILES "/build[^/]*/" "/[.]git/")
include(CPack)
