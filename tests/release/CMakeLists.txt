# Programs of release 1.0.0, built against its own headers and run on today's libraries. Its
# cross-validation calls nearly every function, and holds each result to the release's digest.
set(release "${CMAKE_CURRENT_BINARY_DIR}/dd856de")
set(archive "${CMAKE_CURRENT_SOURCE_DIR}/dd856de.tar.gz")
# The files keep their times, so unpacking again rebuilds nothing.
file(ARCHIVE_EXTRACT INPUT "${archive}" DESTINATION "${release}")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${archive}")
twinstream_draw_header("${release}" "${release}/include/twinstream")

function(twinstream_old_program name)
  add_executable(${name} ${ARGN})
  # These come before the folders of today's headers, which the libraries' targets add.
  target_include_directories(${name} BEFORE PRIVATE "${release}/include" "${release}/src")
  target_link_libraries(${name} PRIVATE twinstream_models OpenMP::OpenMP_C)
endfunction()

set(cases "${release}/src/crossval")
twinstream_old_program(release_digests "${release}/tests/crossval/digests.c" old_headers.c
                       "${cases}/algebra.c" "${cases}/cases.c" "${cases}/draws.c" "${cases}/models.c")
twinstream_add_kernels(release_digests "${cases}/ridge.c")
twinstream_embed(release_digests crossval_ridge_source "${cases}/ridge.c")
twinstream_embed(release_digests crossval_digests "${cases}/digests.txt")

# Draws in a program's own OpenMP loop and OpenCL kernel depend on how the states are laid out.
if(TWINSTREAM_HAVE_OPENCL)
  twinstream_old_program(release_pi "${release}/examples/pi/pi.c")
  twinstream_embed(release_pi hits_source "${release}/examples/pi/hits.h")
  target_link_libraries(release_pi PRIVATE OpenCL::OpenCL)
endif()
