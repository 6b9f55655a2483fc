# Each parser is compiled again here, with libFuzzer's instrumentation.
set(cli "${PROJECT_SOURCE_DIR}/src/cli")
file(GLOB_RECURSE readers CONFIGURE_DEPENDS "${cli}/input/*.c")
list(FILTER readers EXCLUDE REGEX "/sites\\.c$")
add_library(fuzzed STATIC ${readers} ${cli}/arguments.c ${cli}/words.c ${cli}/numbers.c ${cli}/synonyms.c ${cli}/text.c
            ${cli}/ranks_single.c ../../src/host/streams/state_file.c ../../src/host/streams/generators.c)
target_include_directories(fuzzed PUBLIC "${PROJECT_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}/src")
target_compile_options(fuzzed PUBLIC -fsanitize=fuzzer)
target_link_options(fuzzed PUBLIC -fsanitize=fuzzer)
target_link_libraries(fuzzed PUBLIC twinstream_static PkgConfig::TWINSTREAM_CLI "${TWINSTREAM_CSV}")

foreach(parser commands data_frame npy numbers saved_fit state)
  add_executable(fuzz_${parser} ${parser}.c)
  target_link_libraries(fuzz_${parser} PRIVATE fuzzed)
endforeach()
target_link_options(fuzz_commands PRIVATE LINKER:--wrap=frame_parse)

# The formats of graphs are many, and one reader alone gets through far more inputs.
add_executable(fuzz_graphs commands.c)
target_compile_definitions(fuzz_graphs PRIVATE GRAPHS_ALONE)
target_link_libraries(fuzz_graphs PRIVATE fuzzed)
target_link_options(fuzz_graphs PRIVATE LINKER:--wrap=frame_parse)
