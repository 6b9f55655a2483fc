find_package(PkgConfig QUIET)
if(PKG_CONFIG_FOUND)
  pkg_check_modules(TWINSTREAM_CLI QUIET IMPORTED_TARGET GLOBAL cairo jansson libtiff-4 libutf8proc libzip)
endif()
find_library(TWINSTREAM_CSV csv)
find_path(TWINSTREAM_CSV_INCLUDE csv.h)
if(NOT TWINSTREAM_CLI_FOUND OR NOT TWINSTREAM_CSV)
  message(FATAL_ERROR "The command needs pkg-config, Cairo, Jansson, libcsv, libtiff, libzip and utf8proc (libcairo2-dev, "
                      "libjansson-dev, libcsv-dev, libtiff-dev, libzip-dev, libutf8proc-dev; or: brew install pkg-config cairo jansson "
                      "libcsv libtiff libzip utf8proc). For the libraries alone: -DTWINSTREAM_COMMAND=OFF")
endif()

find_package(Threads REQUIRED)
find_package(Iconv REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
list(FILTER sources EXCLUDE REGEX "/ranks_[a-z]+\\.c$")
add_library(twinstream_cli OBJECT ${sources})
target_link_libraries(twinstream_cli PUBLIC twinstream_crossval twinstream_models PkgConfig::TWINSTREAM_CLI "${TWINSTREAM_CSV}" Threads::Threads Iconv::Iconv)
target_include_directories(twinstream_cli SYSTEM PRIVATE "${TWINSTREAM_CSV_INCLUDE}")

add_executable(twinstream_command ranks_single.c)
set_target_properties(twinstream_command PROPERTIES OUTPUT_NAME twinstream)
target_link_libraries(twinstream_command PRIVATE twinstream_cli)

if(MPI_C_FOUND)
  add_executable(twinstream-mpi ranks_mpi.c)
  target_link_libraries(twinstream-mpi PRIVATE twinstream_cli MPI::MPI_C)
endif()

# All that `cmake --install` needs, without the tests.
add_custom_target(commands DEPENDS twinstream_command $<TARGET_NAME_IF_EXISTS:twinstream-mpi>
                                   twinstream_static twinstream_models_static)
