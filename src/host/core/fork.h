// Threads in a forked process.
#ifndef TWS_HOST_CORE_FORK_H
#define TWS_HOST_CORE_FORK_H

// `wanted`, or 1 in a forked process whose parent had threads. Those are gone in the child, and
// GNU OpenMP would wait for them for ever.
int tws_threads_allowed(int wanted);

#endif
