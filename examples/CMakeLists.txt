set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}")

# The README's first C block is a whole program.
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/README.md")
file(READ "${PROJECT_SOURCE_DIR}/README.md" readme)
string(REGEX MATCH "```c\n([^`]*)```" block "${readme}")
file(CONFIGURE OUTPUT readme.c CONTENT "${CMAKE_MATCH_1}" @ONLY)
add_executable(readme "${CMAKE_CURRENT_BINARY_DIR}/readme.c")
target_link_libraries(readme PRIVATE twinstream::twinstream)

add_executable(interweaving interweaving.c)
target_link_libraries(interweaving PRIVATE twinstream::models OpenMP::OpenMP_C)

add_library(tempering_targets STATIC)
foreach(target five_modes ripples)
  twinstream_add_kernels(tempering_targets tempering/${target}.c)
  twinstream_embed(tempering_targets ${target}_source tempering/${target}.c)
endforeach()
target_include_directories(tempering_targets PRIVATE "$<TARGET_PROPERTY:twinstream,INTERFACE_INCLUDE_DIRECTORIES>")
add_executable(example_tempering tempering/tempering.c)
set_target_properties(example_tempering PROPERTIES OUTPUT_NAME tempering)
target_link_libraries(example_tempering PRIVATE tempering_targets twinstream::models)

if(TWINSTREAM_HAVE_OPENCL)
  add_executable(pi pi/pi.c)
  twinstream_embed(pi hits_source pi/hits.h)
  target_link_libraries(pi PRIVATE twinstream::twinstream OpenMP::OpenMP_C OpenCL::OpenCL)
endif()

if(MPI_C_FOUND)
  add_executable(mpi_fisher mpi_fisher.c)
  target_link_libraries(mpi_fisher PRIVATE twinstream::twinstream MPI::MPI_C)
endif()
