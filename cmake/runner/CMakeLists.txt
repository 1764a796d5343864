# The project in which the installed throng-run builds users' models.
cmake_minimum_required(VERSION 3.25)
include("${Throng_DIR}/Compiler.cmake")
project(ThrongModels CXX)

set(CMAKE_BUILD_TYPE Release)
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
find_package(Throng REQUIRED)
include("${Throng_DIR}/QuickBuilds.cmake")
include("${Throng_DIR}/ListedModels.cmake")
throng_add_precompiled_header(throng_pch HEADERS <throng/throng.hpp> LINK Throng::throng)
throng_add_listed_models(Throng::throng)
