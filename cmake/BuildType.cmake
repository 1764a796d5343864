# Without a build type CMake does not optimise, and a model runs many times slower. So what links
# `target` is optimised then, unless the project has chosen a level in its own flags. `scope` is the
# generator expression to put the flag in.
function(throng_optimise_without_build_type target scope)
  if(CMAKE_BUILD_TYPE OR CMAKE_CONFIGURATION_TYPES OR CMAKE_CXX_FLAGS MATCHES "(^| )-O")
    return()
  endif()
  message(STATUS "No CMAKE_BUILD_TYPE is set, so code that links Throng gets -O3. Choose Release or Debug.")
  set_property(TARGET ${target} APPEND PROPERTY INTERFACE_COMPILE_OPTIONS
               "$<${scope}:$<$<AND:$<CONFIG:>,$<COMPILE_LANGUAGE:CXX>>:-O3>>")
endfunction()
