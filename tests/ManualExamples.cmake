# Writes one program of all C++ blocks of the manual: `throng-examples PAGE [flags]` runs the first
# block of a page, and `throng-examples PAGE+` runs it with the later blocks put in their places.
# Each page gets a namespace, so that the headers are read once for all of them.

# Moves the text from `heading` on out of `block`, and appends it to `out` between `open` and `close`.
macro(throng_take_part heading out open close)
  string(FIND "${block}" "${heading}" at)
  if(at GREATER_EQUAL 0)
    string(SUBSTRING "${block}" ${at} -1 part)
    string(SUBSTRING "${block}" 0 ${at} block)
    string(APPEND ${out} "${open}${part}${close}\n")
  endif()
endmacro()

# Sets `out` to what follows the page's first program: its later blocks, and a second main().
function(throng_extended_example first text out)
  foreach(name declarations members set_up stepping extended)
    set(${name} "")
  endforeach()
  while(text MATCHES "```cpp\n([^`]*)```(.*)")
    set(block "${CMAKE_MATCH_1}")
    set(text "${CMAKE_MATCH_2}")
    if(block MATCHES "int main")
      set(extended "${block}")
      continue()
    endif()
    throng_take_part("// In step():" stepping "{\n" "}")
    throng_take_part("// In the constructor:" set_up "{\n" "}")
    throng_take_part("// In the model:" members "" "")
    string(APPEND declarations "${block}")
  endwhile()
  if(NOT extended AND first MATCHES "\n(struct [A-Za-z]+ : ModelWith.*)")
    string(REPLACE "  explicit " "${members}  explicit " extended "${CMAKE_MATCH_1}")
    string(REPLACE "ModelWith(setup) {" "ModelWith(setup) {\nfirst_set_up();\n${set_up}}\nvoid first_set_up() {"
                   extended "${extended}")
    string(REPLACE "step() override {" "step() override {\nfirst_step();\n${stepping}}\nvoid first_step() {"
                   extended "${extended}")
  endif()
  set(${out} "${declarations}namespace extended {\n${extended}}\n" PARENT_SCOPE)
endfunction()

function(throng_write_examples output)
  file(GLOB_RECURSE pages CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/docs/*.md")
  # The tutorial's blocks are the parts of a program of its own.
  list(FILTER pages EXCLUDE REGEX "/tutorial[.]md$")
  set(code "#include <throng/throng.hpp>\n")
  set(choices "")
  foreach(page IN LISTS pages ITEMS "${PROJECT_SOURCE_DIR}/README.md")
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${page}")
    file(READ "${page}" text)
    if(NOT text MATCHES "```cpp\n([^`]*)```(.*)")
      continue()
    endif()
    set(first "${CMAKE_MATCH_1}")
    set(text "${CMAKE_MATCH_2}")
    if(NOT first MATCHES "^#include <throng/throng.hpp>.*int main")
      message(FATAL_ERROR "The first C++ block of ${page} must be a whole program.")
    endif()
    cmake_path(GET page STEM name)
    string(MAKE_C_IDENTIFIER "page_${name}" space)
    string(APPEND choices "    {\"${name}\", ${space}::main},\n")
    set(more "")
    if(text MATCHES "```cpp")
      throng_extended_example("${first}" "${text}" more)
      string(APPEND choices "    {\"${name}+\", ${space}::extended::main},\n")
    endif()
    string(APPEND code "namespace ${space} {\n${first}${more}}\n")
  endforeach()
  file(CONFIGURE OUTPUT "${output}" @ONLY CONTENT [[@code@
int main(int argc, char** argv) {
  const std::pair<std::string, int (*)(int, char**)> examples[] = {
@choices@  };
  for (const auto& [name, start] : examples) {
    if (argc == 1) std::puts(name.c_str());
    else if (name == argv[1]) return start(argc - 1, argv + 1);
  }
  return argc == 1 ? 0 : 2;
}
]])
endfunction()
