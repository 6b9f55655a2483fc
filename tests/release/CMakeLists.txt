# Each release's own programs, built against that release's headers and run on today's libraries.
# The sources come from the git history, so `git show COMMIT:PATH` shows what is built. A release's
# cross-validation calls nearly every function, and holds each result to that release's digest.
file(STRINGS releases.txt releases REGEX "^[0-9a-f]+ ")
list(TRANSFORM releases REPLACE " .*" "")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS releases.txt corrected.txt)
find_package(Git QUIET)

# release_program(<name> <source>...) builds a program of the release that is unpacked in ${tree}.
function(release_program name)
  add_executable(${name} ${ARGN})
  # Today's include folders are left out, so that no header of today's can stand in for an old one.
  target_include_directories(${name} PRIVATE "${tree}/include" "${tree}/src")
  target_link_libraries(${name} PRIVATE "$<TARGET_FILE:twinstream_models>" "$<TARGET_FILE:twinstream>" OpenMP::OpenMP_C m)
  set_target_properties(${name} PROPERTIES BUILD_RPATH "${PROJECT_BINARY_DIR}")
  add_dependencies(${name} twinstream twinstream_models)
endfunction()

# Writes a release's digests to `path`, with today's in place of those that corrected.txt names.
function(write_digests commit path)
  file(READ "${tree}/src/crossval/digests.txt" digests)
  file(STRINGS corrected.txt corrected REGEX "^${commit} ")
  list(TRANSFORM corrected REPLACE "^[^ ]+ ([^ ]+) .*" "\\1")
  foreach(name IN LISTS corrected)
    file(STRINGS "${PROJECT_SOURCE_DIR}/src/crossval/digests.txt" line REGEX "^${name} ")
    string(REGEX REPLACE "\n${name} [0-9a-f]+" "\n${line}" digests "${digests}")
  endforeach()
  file(CONFIGURE OUTPUT "${path}" CONTENT "${digests}" @ONLY)
endfunction()

foreach(commit IN LISTS releases)
  set(tree "${CMAKE_CURRENT_BINARY_DIR}/${commit}")
  execute_process(COMMAND "${GIT_EXECUTABLE}" -C "${PROJECT_SOURCE_DIR}" archive -o "${tree}.tar" ${commit}
                  RESULT_VARIABLE failed ERROR_QUIET)
  if(failed)
    message(WARNING "Release ${commit} is not in this checkout's history, so its programs are not run. "
                    "`git fetch --unshallow` brings it.")
    continue()
  endif()
  # The files keep their times, so unpacking them again rebuilds nothing.
  file(ARCHIVE_EXTRACT INPUT "${tree}.tar" DESTINATION "${tree}")
  twinstream_draw_header("${tree}" "${tree}/include/twinstream")

  file(GLOB cases "${tree}/src/crossval/*.c")
  list(FILTER cases EXCLUDE REGEX "/ridge\\.c$")
  release_program(digests_${commit} "${tree}/tests/crossval/digests.c" ${cases})
  twinstream_add_kernels(digests_${commit} "${tree}/src/crossval/ridge.c")
  twinstream_embed(digests_${commit} crossval_ridge_source "${tree}/src/crossval/ridge.c")
  write_digests(${commit} "${tree}/held-digests.txt")
  twinstream_embed(digests_${commit} crossval_digests "${tree}/held-digests.txt")

  # Draws in a program's own OpenMP loop and OpenCL kernel depend on how the states are laid out.
  if(TWINSTREAM_HAVE_OPENCL)
    release_program(pi_${commit} "${tree}/examples/pi/pi.c")
    twinstream_embed(pi_${commit} hits_source "${tree}/examples/pi/hits.h")
    target_link_libraries(pi_${commit} PRIVATE OpenCL::OpenCL)
  endif()
  list(APPEND built_releases ${commit})
endforeach()
set(built_releases ${built_releases} PARENT_SCOPE)
