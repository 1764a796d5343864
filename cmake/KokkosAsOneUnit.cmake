# Debian's Kokkos 3.4 includes this in its own project. As one unit it builds in a third of the time.
# Its start-up code stays apart: its names clash with the rest, and it is slow to optimise.
set(CMAKE_UNITY_BUILD ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)
cmake_language(DEFER CALL set_source_files_properties core/src/impl/Kokkos_Core.cpp
               DIRECTORY core/src PROPERTIES COMPILE_OPTIONS -O1)
