# A user's project. It takes Throng from an installed package, or from git if THRONG_GIT is set.
cmake_minimum_required(VERSION 3.25)
project(Parking CXX)

if(THRONG_GIT)
  include(FetchContent)
  FetchContent_Declare(Throng GIT_REPOSITORY "${THRONG_GIT}" GIT_TAG main)
  FetchContent_MakeAvailable(Throng)
elseif(NOT TARGET Throng::throng)
  find_package(Throng 0.1 REQUIRED)
endif()

add_executable(parking parking.cpp)
target_link_libraries(parking PRIVATE Throng::throng)
