# Building kernels for both backends. Installed with the package, for users' own kernels too.

# twinstream_embed(<target> <symbol> <file>...) gives the target the files' text as a C string.
function(twinstream_embed target symbol)
  set(output "${CMAKE_CURRENT_BINARY_DIR}/embedded/${target}_${symbol}.c")
  set(sources "")
  foreach(source IN LISTS ARGN)
    cmake_path(ABSOLUTE_PATH source)
    list(APPEND sources "${source}")
  endforeach()
  set(script "${CMAKE_CURRENT_FUNCTION_LIST_DIR}/embed.cmake")
  add_custom_command(
    OUTPUT "${output}"
    COMMAND "${CMAKE_COMMAND}" "-DSOURCES=${sources}" "-DSYMBOL=${symbol}" "-DOUTPUT=${output}"
            "-DDEPFILE=${output}.d" -P "${script}"
    DEPENDS ${sources} "${script}"
    DEPFILE "${output}.d"
    VERBATIM)
  set_source_files_properties("${output}" PROPERTIES COMPILE_OPTIONS -w)
  target_sources(${target} PRIVATE "${output}")
endfunction()

# twinstream_add_kernels(<target> <file>) compiles the file's kernels into the target for each
# instruction set and precision, as TWS_DECLARE_KERNEL expects.
function(twinstream_add_kernels target file)
  set(processor ${CMAKE_SYSTEM_PROCESSOR})
  if(APPLE AND CMAKE_OSX_ARCHITECTURES MATCHES ";")
    message(FATAL_ERROR "twinstream builds for one processor at a time; join the builds with lipo.")
  elseif(APPLE AND CMAKE_OSX_ARCHITECTURES)
    set(processor ${CMAKE_OSX_ARCHITECTURES})
  endif()
  set(isas scalar)
  if(processor MATCHES "^(x86_64|AMD64|amd64)$")
    list(APPEND isas avx2 avx512)
  elseif(processor MATCHES "^(aarch64|arm64|ARM64)$")
    list(APPEND isas neon)
  endif()
  set(scalar_flags "")
  set(avx2_flags -DTWS_VECTOR_BITS=256 -mavx2 -mfma)
  set(avx512_flags -DTWS_VECTOR_BITS=512 -mavx512f -mavx512dq -mavx512vl -mavx512bw -mfma)
  set(neon_flags -DTWS_VECTOR_BITS=128)
  if(NOT TWINSTREAM_CONTRACTION)
    set(contraction -ffp-contract=off)
  endif()
  # GCC then spreads the slow divisions and roots among the other work.
  if(CMAKE_C_COMPILER_ID STREQUAL GNU)
    list(APPEND avx512_flags -fschedule-insns -fsched-pressure)
    # Without these it copies vectors in halves, and each whole load that follows stalls.
    if(CMAKE_C_COMPILER_VERSION VERSION_GREATER_EQUAL 12)
      list(APPEND avx2_flags -mmove-max=256)
    endif()
    if(CMAKE_C_COMPILER_VERSION VERSION_GREATER_EQUAL 12 AND CMAKE_C_COMPILER_VERSION VERSION_LESS 16)
      list(APPEND avx2_flags -mstore-max=256)
    endif()
    # On Windows GCC cannot align the stack for wide vectors, and yet it moves them as aligned.
    if(WIN32)
      list(APPEND avx2_flags -Wa,-muse-unaligned-vector-move)
      list(APPEND avx512_flags -Wa,-muse-unaligned-vector-move)
    endif()
  endif()
  cmake_path(ABSOLUTE_PATH file)
  cmake_path(GET file STEM stem)
  foreach(isa IN LISTS isas)
    foreach(bits 64 32)
      set(unit "${CMAKE_CURRENT_BINARY_DIR}/kernel-units/${target}_${stem}_${bits}_${isa}.c")
      file(CONFIGURE OUTPUT "${unit}" CONTENT "#include \"${file}\"\n")
      set(flags -DTWS_ISA_NAME=${isa} -DTWS_REAL_BITS=${bits} ${${isa}_flags} ${contraction}
                -fno-math-errno -fno-tree-vectorize -fno-tree-slp-vectorize -Wno-psabi -fno-strict-aliasing)
      # UBSan takes many minutes to compile a vector unit. It checks the same source on one lane.
      if(TWINSTREAM_SANITIZED AND NOT isa STREQUAL scalar)
        list(APPEND flags -fno-sanitize=undefined -g0 -O2)
      endif()
      set_source_files_properties("${unit}" PROPERTIES COMPILE_OPTIONS "${flags}")
      target_sources(${target} PRIVATE "${unit}")
    endforeach()
  endforeach()
endfunction()
