cmake_minimum_required(VERSION 3.25)
project(Model CXX)

# Debug checks the indices of Views, and runs many times slower.
if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

find_package(Throng 0.1 REQUIRED)
add_executable(model model.cpp)
target_link_libraries(model PRIVATE Throng::throng)
