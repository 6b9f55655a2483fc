# What the core library links: TWINSTREAM_LIBRARIES, and the sources that need them.
find_package(OpenMP REQUIRED COMPONENTS C)
set(TWINSTREAM_LIBRARIES OpenMP::OpenMP_C m)
set(TWINSTREAM_INCLUDES "")

if(TWINSTREAM_LAPACK)
  # OpenBLAS's pthread build fights OpenMP, so look first where Debian keeps the OpenMP one.
  find_library(TWINSTREAM_OPENBLAS NAMES openblaso openblas PATH_SUFFIXES openblas-openmp)
  find_path(TWINSTREAM_OPENBLAS_INCLUDE openblas_config.h PATH_SUFFIXES openblas-openmp openblas)
  find_library(TWINSTREAM_LAPACKE NAMES lapacke openblas)
  find_path(TWINSTREAM_LAPACKE_INCLUDE lapacke.h PATH_SUFFIXES openblas)
  if(NOT TWINSTREAM_OPENBLAS OR NOT TWINSTREAM_OPENBLAS_INCLUDE OR NOT TWINSTREAM_LAPACKE_INCLUDE)
    message(FATAL_ERROR "OpenBLAS and LAPACKE were not found. Install libopenblas-openmp-dev and "
                        "liblapacke-dev, or build without them: -DTWINSTREAM_LAPACK=OFF")
  endif()
  list(APPEND TWINSTREAM_LIBRARIES "${TWINSTREAM_OPENBLAS}" "${TWINSTREAM_LAPACKE}")
  list(APPEND TWINSTREAM_INCLUDES "${TWINSTREAM_OPENBLAS_INCLUDE}" "${TWINSTREAM_LAPACKE_INCLUDE}")
endif()

set(TWINSTREAM_HAVE_OPENCL OFF)
if(TWINSTREAM_OPENCL)
  find_package(OpenCL QUIET)
  if(OpenCL_FOUND)
    set(TWINSTREAM_HAVE_OPENCL ON)
    list(APPEND TWINSTREAM_LIBRARIES OpenCL::OpenCL)
  else()
    message(STATUS "twinstream: no OpenCL headers or loader, so only the CPU backend is built")
  endif()
endif()
