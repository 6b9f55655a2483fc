set(generated "${PROJECT_BINARY_DIR}/include/twinstream")
twinstream_draw_header("${PROJECT_SOURCE_DIR}" "${generated}")

# twinstream_library(<name> <export name> <source>...) makes <name> and <name>_static from
# <name>_objects, which are compiled once.
function(twinstream_library name export)
  add_library(${name}_objects OBJECT ${ARGN})
  add_library(${name} SHARED $<TARGET_OBJECTS:${name}_objects>)
  add_library(${name}_static STATIC $<TARGET_OBJECTS:${name}_objects>)
  foreach(suffix "" _static _objects)
    target_include_directories(${name}${suffix} PUBLIC
      "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include;${PROJECT_BINARY_DIR}/include>"
      "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")
  endforeach()
  foreach(suffix "" _static)
    add_library(twinstream::${export}${suffix} ALIAS ${name}${suffix})
    set_target_properties(${name}${suffix} PROPERTIES OUTPUT_NAME ${name} EXPORT_NAME ${export}${suffix})
  endforeach()
  target_compile_definitions(${name}_objects PRIVATE TWS_BUILDING_DLL)
  set_target_properties(${name} PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
endfunction()

# twinstream_core_part(<target>) lets a target compile sources of the core library.
function(twinstream_core_part target)
  target_include_directories(${target} PRIVATE "${PROJECT_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}/src"
                             "${PROJECT_SOURCE_DIR}/include" "${PROJECT_BINARY_DIR}/include")
  target_compile_definitions(${target} PRIVATE TWS_CONTRACTION=$<BOOL:${TWINSTREAM_CONTRACTION}>)
  target_link_libraries(${target} PRIVATE ${TWINSTREAM_THREADS})
  if(MINGW AND TWINSTREAM_HAVE_OPENMP)
    target_compile_options(${target} PRIVATE ${OpenMP_C_FLAGS})
  endif()
endfunction()

# All that needs neither LAPACK nor OpenCL. The Python package shares these objects.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS host/*.c system/*.c)
add_library(twinstream_common OBJECT ${sources} cpu/backend.c cpu/machine.c cpu/threads.c)
target_compile_definitions(twinstream_common PRIVATE TWS_BUILDING_DLL)
twinstream_core_part(twinstream_common)
twinstream_add_kernels(twinstream_common cpu/kernels.c)
twinstream_embed(twinstream_common tws_kernel_source ../include/twinstream/generators.h
                 "${generated}/draw.h" ../kernels/library.h)
twinstream_embed(twinstream_common tws_entry_source opencl/entry.cl)

# The bits of inversion, fits and embeddings depend on the arithmetic of these folders, so no build may fuse it.
list(FILTER sources INCLUDE REGEX "/host/(inversion|optimise|geometry|vecchia|embedding|fields|fit|sparse|gmrf)/[^/]*$")
set_source_files_properties(${sources} PROPERTIES COMPILE_OPTIONS -ffp-contract=off)

file(GLOB sources CONFIGURE_DEPENDS opencl/*.c)
if(TWINSTREAM_OPENCL_AT_RUN_TIME)
  list(FILTER sources EXCLUDE REGEX "/absent\\.c$")
elseif(TWINSTREAM_HAVE_OPENCL)
  list(FILTER sources EXCLUDE REGEX "/(absent|loader)\\.c$")
else()
  set(sources opencl/absent.c)
endif()
twinstream_library(twinstream twinstream ${sources} cpu/$<$<NOT:$<BOOL:${TWINSTREAM_LAPACK}>>:no_>lapack.c)
twinstream_core_part(twinstream_objects)
target_compile_definitions(twinstream_objects PRIVATE $<$<BOOL:${TWINSTREAM_OPENCL_AT_RUN_TIME}>:TWS_OPENCL_AT_RUN_TIME>)
target_include_directories(twinstream_objects SYSTEM PRIVATE ${TWINSTREAM_INCLUDES})
foreach(target twinstream twinstream_static)
  target_sources(${target} PRIVATE $<TARGET_OBJECTS:twinstream_common>)
endforeach()
foreach(target twinstream twinstream_static twinstream_objects)
  target_link_libraries(${target} PRIVATE ${TWINSTREAM_LIBRARIES})
endforeach()
# <twinstream/draw.h> calls sqrt.
target_link_libraries(twinstream INTERFACE m)

add_subdirectory(models)
if(TWINSTREAM_COMMAND OR TWINSTREAM_TESTS OR TWINSTREAM_PYTHON)
  add_subdirectory(crossval)
endif()
if(TWINSTREAM_COMMAND)
  add_subdirectory(cli)
endif()
