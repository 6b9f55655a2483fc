# twinstream_draw_header(<source tree> <folder>) writes draw.h, which lists the distributions. It
# finds kernels/ beside itself, as when installed.
function(twinstream_draw_header tree folder)
  file(GLOB distributions CONFIGURE_DEPENDS RELATIVE "${tree}" "${tree}/kernels/distributions/*.h")
  list(TRANSFORM distributions REPLACE "(.+)" "#include \"\\1\"")
  list(JOIN distributions "\n" TWINSTREAM_DRAW_INCLUDES)
  configure_file("${tree}/include/twinstream/draw.h.in" "${folder}/draw.h" @ONLY)
  if(NOT CMAKE_HOST_WIN32)
    file(CREATE_LINK "${tree}/kernels" "${folder}/kernels" SYMBOLIC)
    return()
  endif()
  # On Windows, making a link needs a privilege.
  file(GLOB_RECURSE headers CONFIGURE_DEPENDS RELATIVE "${tree}" "${tree}/kernels/*.h")
  foreach(header IN LISTS headers)
    configure_file("${tree}/${header}" "${folder}/${header}" COPYONLY)
  endforeach()
endfunction()
