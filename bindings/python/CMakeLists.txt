# The extension module, and beside it in the build a copy of the package that the tests can import.
find_package(Python3 3.11 QUIET COMPONENTS Interpreter Development.Module)
if(NOT Python3_FOUND AND SKBUILD)
  message(FATAL_ERROR "Python's headers were not found. On Debian they are in python3-dev.")
elseif(NOT Python3_FOUND)
  message(STATUS "twinstream: no headers of Python 3.11 or later, so the Python package is not built")
  return()
endif()

# It needs nothing on the machine: our own kernels do the linear algebra, and OpenCL is found at run time.
set(core "${PROJECT_SOURCE_DIR}/src")
file(GLOB sources CONFIGURE_DEPENDS extension/*.c "${core}/opencl/*.c")
list(FILTER sources EXCLUDE REGEX "/absent\\.c$")
add_library(twinstream_python MODULE ${sources} "${core}/cpu/no_lapack.c"
            $<TARGET_OBJECTS:twinstream_common> $<TARGET_OBJECTS:twinstream_models_objects>)
twinstream_core_part(twinstream_python)
target_include_directories(twinstream_python SYSTEM PRIVATE ${Python3_INCLUDE_DIRS})
target_compile_definitions(twinstream_python PRIVATE TWS_OPENCL_AT_RUN_TIME)
target_link_libraries(twinstream_python PRIVATE twinstream_crossval Python3::Module m ${CMAKE_DL_LIBS})
if(NOT APPLE)
  # Another copy of the library in the same process must not take the place of this one.
  target_link_options(twinstream_python PRIVATE "LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/extension/exports.map")
endif()

set(package "${PROJECT_BINARY_DIR}/python/twinstream")
set_target_properties(twinstream_python PROPERTIES
  OUTPUT_NAME _core PREFIX "" SUFFIX .abi3.so LIBRARY_OUTPUT_DIRECTORY "${package}")
if(SKBUILD)
  install(TARGETS twinstream_python DESTINATION twinstream)
  return()
endif()
file(GLOB modules CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}/twinstream" twinstream/*.py)
file(MAKE_DIRECTORY "${package}")
foreach(module IN LISTS modules)
  file(CREATE_LINK "${CMAKE_CURRENT_SOURCE_DIR}/twinstream/${module}" "${package}/${module}" SYMBOLIC)
endforeach()
