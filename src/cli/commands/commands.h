// The commands, each in the file of its name.
#ifndef TWS_CLI_COMMANDS_COMMANDS_H
#define TWS_CLI_COMMANDS_COMMANDS_H

#include "cli/run.h"

extern const command devices_command, streams_command, sample_command, fisher_command,
    qqnorm_command, matern_command, field_command, loglik_command, fit_command, predict_command,
    gmrf_command, sparse_command, shrink_command, mixture_command, crossval_command,
    compare_command, bench_command;

#endif
