# What the build does differently on Linux and on macOS. src/system/ has the same for the code.
option(THRONG_POSIX_ONLY "Use the fallbacks of other systems on Linux too, to test them" OFF)

set(THRONG_UNUSED_SYSTEM linux)
if(CMAKE_SYSTEM_NAME STREQUAL "Linux" AND NOT THRONG_POSIX_ONLY)
  set(THRONG_UNUSED_SYSTEM posix)
endif()

# For the code that finds out whether this CPU can run the rest. They undo a user's -march too.
set(THRONG_ANY_CPU_FLAGS "")
if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64|amd64)$")
  set(THRONG_ANY_CPU_FLAGS -march=x86-64 -mno-sse3 -mno-bmi -mno-bmi2 -mno-lzcnt -mno-movbe)
endif()

# The Python package's shared objects: where one finds the others, how the library is linked, and how a
# plugin is. The plugin's last flag ends in the path of the list of its exports.
if(APPLE)
  set(THRONG_ORIGIN @loader_path)
  set(THRONG_LIBRARY_LINK_FLAGS "")
  set(THRONG_PLUGIN_LINK_FLAGS -Wl,-exported_symbols_list,)
  set(THRONG_PLUGIN_EXPORTS plugin.exports)
else()
  set(THRONG_ORIGIN "$ORIGIN")
  set(THRONG_LIBRARY_LINK_FLAGS -Wl,-Bsymbolic-functions -Wl,--no-undefined)
  set(THRONG_PLUGIN_LINK_FLAGS -Wl,--no-undefined -Wl,--version-script=)
  set(THRONG_PLUGIN_EXPORTS plugin.map)
endif()

# Links all of the further arguments, which are archives, into `target`.
function(throng_link_whole target)
  if(APPLE)
    list(TRANSFORM ARGN PREPEND -Wl,-force_load, OUTPUT_VARIABLE flags)
  else()
    # As one word, since nvcc_wrapper sorts flags and archives apart.
    list(JOIN ARGN , archives)
    set(flags "-Wl,--whole-archive,${archives},--no-whole-archive")
  endif()
  target_link_options(${target} PRIVATE ${flags})
endfunction()
