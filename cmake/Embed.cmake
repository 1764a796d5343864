# A script: writes the text of FILES into the header OUTPUT. view.css becomes the constant view_css.
set(header "#pragma once\n\nnamespace throng::detail {\n\n")
foreach(file IN LISTS FILES)
  cmake_path(GET file FILENAME name)
  string(MAKE_C_IDENTIFIER "${name}" name)
  file(READ "${file}" text)
  string(APPEND header "inline constexpr const char* ${name} = R\"embedded(${text})embedded\";\n\n")
endforeach()
file(WRITE "${OUTPUT}" "${header}}  // namespace throng::detail\n")
