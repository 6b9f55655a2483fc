// What the files of the CPU backend share.
#ifndef TWS_CPU_CPU_H
#define TWS_CPU_CPU_H

#include "host/core/handles.h"

// Adds OpenBLAS and LAPACK to the table, if the build has them, and names them in `info`.
void tws_lapack_install(tws_backend_calls *calls, tws_device_info *info);

// Resolves TWS_ISA_AUTO, and refuses what the processor lacks.
tws_status tws_isa_choose(tws_isa wanted, tws_isa *chosen);
const char *tws_isa_name(tws_isa isa);
int64_t tws_isa_lanes(tws_isa isa);

// How many of `wanted` threads to use for a region of so many seconds' work on one core.
int tws_threads_for(int wanted, double seconds);
// Tells how a region went: its time, and the most processor time that one thread spent on its work.
void tws_threads_review(int threads, double elapsed, double busiest);

// Sets the memory and the number of threads that this process may use.
void tws_machine_share(tws_device_info *info);
void tws_machine_name(char *name, size_t size);

#endif
