# Writes one program of the examples that open the manual's pages: `throng-examples PAGE [flags]`.
# Each gets a namespace, so that the headers are read once for all of them.
function(throng_write_examples output)
  file(GLOB pages CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/docs/*.md" "${PROJECT_SOURCE_DIR}/docs/examples/*.md")
  set(code "#include <throng/throng.hpp>\n")
  set(choices "")
  set(count 0)
  foreach(page IN LISTS pages)
    file(READ "${page}" text)
    if(NOT text MATCHES "```cpp\n(#include <throng/throng.hpp>[^`]*int main[^`]*)```")
      continue()
    endif()
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${page}")
    math(EXPR count "${count} + 1")
    cmake_path(GET page STEM name)
    string(APPEND code "namespace page_${count} {\n${CMAKE_MATCH_1}}\n")
    string(APPEND choices "  if (page == \"${name}\") return page_${count}::main(argc - 1, argv + 1);\n")
  endforeach()
  file(CONFIGURE OUTPUT "${output}" @ONLY CONTENT [[@code@
int main(int argc, char** argv) {
  const std::string page = argc > 1 ? argv[1] : "";
@choices@  std::puts("@count@");
  return page == "--count" ? 0 : 2;
}
]])
endfunction()
