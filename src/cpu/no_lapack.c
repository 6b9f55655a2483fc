// A build without OpenBLAS: the library's own kernels serve both modes.
#include <stdio.h>

#include "cpu.h"

void tws_lapack_install(tws_backend_calls *calls, tws_device_info *info) {
  snprintf(info->platform, sizeof info->platform, "no LAPACK");
}
