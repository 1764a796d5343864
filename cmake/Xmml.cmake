# throng_add_xmml_model(TARGET XMLModelFile.xml) makes a program of a FLAME GPU 1 model. Its function
# files are left as they are, and may include headers from their folder and ../visualisation.
function(throng_add_xmml_model target model)
  find_path(THRONG_GLM glm/glm.hpp REQUIRED)
  cmake_path(ABSOLUTE_PATH model NORMALIZE)
  cmake_path(GET model PARENT_PATH sources)
  set(generated "${CMAKE_CURRENT_BINARY_DIR}/${target}-generated")
  add_custom_command(OUTPUT "${generated}/main.cpp" "${generated}/model.hpp" "${generated}/header.h"
                     COMMAND Throng::throng-xmml "${model}" -o "${generated}"
                     DEPENDS Throng::throng-xmml "${model}" DEPFILE "${generated}/main.d" VERBATIM)
  add_executable(${target} "${generated}/main.cpp")
  target_include_directories(${target} PRIVATE "${generated}" "${sources}" "${sources}/../visualisation")
  target_include_directories(${target} SYSTEM PRIVATE "${THRONG_GLM}")
  target_link_libraries(${target} PRIVATE Throng::throng)
  # nvcc only warned of narrowing, and FLAME GPU's models have plenty.
  target_compile_options(${target} PRIVATE -Wno-narrowing)
  # CUDA defines these and C does not. Throng reports them, so the sanitizer's library is not linked.
  target_compile_options(${target} PRIVATE -fsanitize=float-cast-overflow -fsanitize=integer-divide-by-zero)
endfunction()
