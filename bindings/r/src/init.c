// Registers the routines.
#include "glue.h"

#include <R_ext/Visibility.h>

#define REGISTER(name) {#name, (DL_FUNC)(void (*)(void))(name), 1},

attribute_visible void R_init_twinstream(DllInfo *library);

void R_init_twinstream(DllInfo *library) {
  static const R_CallMethodDef routines[] = {
      ROUTINES(REGISTER){"draw_items", (DL_FUNC)(void (*)(void))draw_items, 7}, {NULL, NULL, 0}};
  R_registerRoutines(library, NULL, routines, NULL, NULL);
  R_useDynamicSymbols(library, FALSE);
  R_forceSymbols(library, TRUE);
  prepare_calls();
  prepare_streams(library);
}
