# A script: configures, builds and installs the package NAME from SOURCE in BINARY, where its
# settings.cmake is. It prints the log only if that fails.
include("${CMAKE_CURRENT_LIST_DIR}/Jobs.cmake")
throng_jobs_that_fit(jobs AVAILABLE)
message(STATUS "Building ${NAME} from ${SOURCE}")
set(configure -G "${GENERATOR}" -C "${BINARY}/settings.cmake" -S "${SOURCE}" -B "${BINARY}")
set(build --build "${BINARY}" --config Release --parallel ${jobs})
set(install --install "${BINARY}" --config Release)
foreach(stage configure build install)
  execute_process(COMMAND "${CMAKE_COMMAND}" -E env --unset=DESTDIR "${CMAKE_COMMAND}" ${${stage}}
                  RESULT_VARIABLE failed OUTPUT_VARIABLE log ERROR_VARIABLE log)
  if(failed)
    message(FATAL_ERROR "Could not ${stage} ${NAME}:\n${log}")
  endif()
endforeach()
