# Makes a program of each model that throng-run has listed. A model's folder under models/ in the
# build has a file `source`, whose text is its path, and a file `whole` if the library `lean` will
# not do for it.
function(throng_add_listed_models lean)
  file(GLOB entries CONFIGURE_DEPENDS "${CMAKE_BINARY_DIR}/models/*/source" "${CMAKE_BINARY_DIR}/models/*/whole")
  list(FILTER entries INCLUDE REGEX "/source$")
  # Kokkos's nvcc_wrapper splits its arguments at blanks.
  if("CUDA" IN_LIST Kokkos_DEVICES)
    file(WRITE "${CMAKE_BINARY_DIR}/models/no-blanks" "")
  endif()
  foreach(entry IN LISTS entries)
    file(READ "${entry}" source)
    cmake_path(GET entry PARENT_PATH folder)
    cmake_path(GET folder FILENAME target)
    # Marked as generated, a model that has been removed is in no other's way.
    set_source_files_properties("${source}" PROPERTIES GENERATED ON LANGUAGE CXX)
    add_executable(${target} EXCLUDE_FROM_ALL "${source}")
    set_target_properties(${target} PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${folder}" OUTPUT_NAME program)
    if(EXISTS "${folder}/beside")
      target_compile_options(${target} PRIVATE "-iquote${folder}/beside")
    endif()
    if(EXISTS "${folder}/whole")
      target_link_libraries(${target} PRIVATE Throng::throng)
    else()
      target_link_libraries(${target} PRIVATE ${lean})
    endif()
    throng_build_quickly(${target} throng_pch)
  endforeach()
endfunction()
