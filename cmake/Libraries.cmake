# The C libraries that have no CMake package of their own. The installed package uses this too.

# Defines Throng::hdf5. CMake's own search needs a C compiler, and many modules have no hdf5.pc.
function(throng_find_hdf5)
  if(TARGET Throng::hdf5)
    return()
  endif()
  set(roots ${HDF5_ROOT} $ENV{HDF5_ROOT} $ENV{HDF5_DIR} $ENV{HDF5_HOME} $ENV{EBROOTHDF5})
  find_package(PkgConfig QUIET)
  if(PKG_CONFIG_FOUND AND NOT roots)
    pkg_check_modules(ThrongHdf5 QUIET hdf5)
  endif()
  find_program(THRONG_HDF5_TOOL NAMES h5cc h5pcc h5dump)
  if(THRONG_HDF5_TOOL)
    cmake_path(GET THRONG_HDF5_TOOL PARENT_PATH tools)
    set(beside_tool "${tools}/..")
  endif()
  find_path(THRONG_HDF5_INCLUDE H5public.h HINTS ${roots} ${ThrongHdf5_INCLUDE_DIRS} ${beside_tool} ENV CPATH
            PATH_SUFFIXES include hdf5/serial include/hdf5/serial)
  find_library(THRONG_HDF5_LIBRARY NAMES hdf5 hdf5_serial NAMES_PER_DIR
               HINTS ${roots} ${ThrongHdf5_LIBRARY_DIRS} "${THRONG_HDF5_INCLUDE}/.." ENV LIBRARY_PATH
               PATH_SUFFIXES lib lib64 hdf5/serial)
  if(NOT THRONG_HDF5_INCLUDE OR NOT THRONG_HDF5_LIBRARY)
    if("QUIET" IN_LIST ARGN)
      return()
    endif()
    message(FATAL_ERROR "HDF5 was not found. Load its module, or pass -DHDF5_ROOT=PREFIX.")
  endif()
  file(STRINGS "${THRONG_HDF5_INCLUDE}/H5public.h" version REGEX "^#define H5_VERS_(MAJOR|MINOR|RELEASE) ")
  list(TRANSFORM version REPLACE "^#define H5_VERS_[A-Z]+ +([0-9]+).*" "\\1")
  list(FILTER version INCLUDE REGEX "^[0-9]+$")
  list(JOIN version . version)
  # For H5Pset_file_locking.
  if(version VERSION_LESS 1.10.7 OR (version VERSION_GREATER_EQUAL 1.11 AND version VERSION_LESS 1.12.1))
    set(found "${THRONG_HDF5_INCLUDE}")
    unset(THRONG_HDF5_INCLUDE CACHE)
    unset(THRONG_HDF5_LIBRARY CACHE)
    message(FATAL_ERROR "Throng needs HDF5 1.10.7, 1.12.1 or later, and ${found} has ${version}. "
                        "Name another with -DHDF5_ROOT=PREFIX.")
  endif()
  add_library(Throng::hdf5 UNKNOWN IMPORTED GLOBAL)
  set_target_properties(Throng::hdf5 PROPERTIES IMPORTED_LOCATION "${THRONG_HDF5_LIBRARY}"
                        INTERFACE_INCLUDE_DIRECTORIES "${THRONG_HDF5_INCLUDE};${ThrongHdf5_INCLUDE_DIRS}")
  if(THRONG_HDF5_LIBRARY MATCHES "[.]a$")
    set_target_properties(Throng::hdf5 PROPERTIES INTERFACE_LINK_LIBRARIES "ZLIB::ZLIB;${CMAKE_DL_LIBS}")
  endif()
endfunction()

# Defines PkgConfig::ThrongHttp, if it is found. The version is the first with MHD_Result.
function(throng_find_http_server)
  find_package(PkgConfig QUIET)
  if(PKG_CONFIG_FOUND AND NOT TARGET PkgConfig::ThrongHttp)
    pkg_check_modules(ThrongHttp ${ARGN} IMPORTED_TARGET GLOBAL libmicrohttpd>=0.9.71)
  endif()
endfunction()
