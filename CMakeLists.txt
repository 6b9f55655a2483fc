cmake_minimum_required(VERSION 3.21)

file(STRINGS include/twinstream/status.h version REGEX "#define TWS_VERSION")
string(REGEX MATCH "[0-9.]+" version "${version}")
project(twinstream VERSION ${version} LANGUAGES C
        DESCRIPTION "Reproducible Monte Carlo with the same bits on CPUs and OpenCL devices")

if(CMAKE_C_COMPILER_FRONTEND_VARIANT STREQUAL MSVC OR MSVC)
  message(FATAL_ERROR "twinstream's kernels need the vector types of GCC or Clang, and MSVC has none. "
                      "Use MinGW-w64: put its gcc on the PATH, and pass -G Ninja -DCMAKE_C_COMPILER=gcc")
endif()
include(CMakeDependentOption)

option(TWINSTREAM_OPENMP "Use OpenMP's threads if the compiler has them" ON)
option(TWINSTREAM_OPENCL "Build the OpenCL backend; on Linux, only if its headers are found" ON)
# TWINSTREAM_LAPACK is in cmake/dependencies.cmake.
cmake_dependent_option(TWINSTREAM_COMMAND "Build the command" ${PROJECT_IS_TOP_LEVEL} "NOT WIN32" OFF)
option(TWINSTREAM_MPI "Build twinstream-mpi if MPI is found" ON)
option(TWINSTREAM_TESTS "Build the tests and examples" ${PROJECT_IS_TOP_LEVEL})
option(TWINSTREAM_PYTHON "Build the Python package if Python's headers are found" ${TWINSTREAM_TESTS})
option(TWINSTREAM_INSTALL "Make the install rules" ${PROJECT_IS_TOP_LEVEL})
option(TWINSTREAM_WERROR "Treat warnings as errors" OFF)
option(TWINSTREAM_SANITIZED "CMAKE_C_FLAGS turn on Clang's sanitizers: build the fuzzers too" OFF)
option(TWINSTREAM_CONTRACTION "Let compilers fuse products, to test that no bit depends on it" OFF)

if(PROJECT_IS_TOP_LEVEL)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "The build type" FORCE)
  endif()
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
endif()

# These hold in this folder and below, never in a parent project.
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS ON)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
set(CMAKE_ARCHIVE_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
add_compile_options(
  -Wall -Wextra -Wno-unused-parameter -Wshadow -Wconversion -Wno-sign-conversion -Wdouble-promotion
  -Wstrict-prototypes -Wmissing-prototypes -fno-fast-math
  # Our named whole numbers are enum constants, which in C are plain ints. Clang warns as for C++.
  -Wno-enum-float-conversion
  # A square root is then always the processor's instruction, and never the C library's.
  -fno-math-errno
  -ffp-contract=$<IF:$<BOOL:${TWINSTREAM_CONTRACTION}>,fast,off>
  $<$<BOOL:${TWINSTREAM_WERROR}>:-Werror>
  # Kernels without optimisation are too slow to use.
  $<$<CONFIG:>:-O2>)
if(MINGW)
  # Each DLL and program then carries its own OpenMP and threads, and needs only Windows' own DLLs.
  add_link_options(-static)
  # MinGW's isnan and isfinite name their argument as a float, in a branch that is never taken.
  add_compile_options(-Wno-float-conversion)
  add_compile_definitions(__USE_MINGW_ANSI_STDIO=1)
endif()

include(GNUInstallDirs)
include(cmake/dependencies.cmake)
include(cmake/draw-header.cmake)
include(cmake/twinstream-kernels.cmake)

if(TWINSTREAM_MPI AND TWINSTREAM_COMMAND)
  find_package(MPI QUIET COMPONENTS C)
endif()

add_subdirectory(src)
if(TWINSTREAM_PYTHON)
  add_subdirectory(bindings/python)
endif()
if(TWINSTREAM_TESTS)
  enable_testing()
  add_subdirectory(examples)
  add_subdirectory(tests)
endif()
if(TWINSTREAM_INSTALL)
  include(cmake/install.cmake)
endif()
