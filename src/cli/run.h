// The backend and the streams that the flags ask for, and committing a command's work.
#ifndef TWS_CLI_RUN_H
#define TWS_CLI_RUN_H

#include "arguments.h"

tws_context_options context_options(void);
// `name` may be NULL, for the --backend flag's default.
tws_context *open_backend(const char *name, tws_context_options options);
// Tells `auto` the job's size. Call it before the context is opened; without it the job counts as
// small.
void expect_cost(tws_cost cost);
// How many streams --streams asks for, or the default.
int64_t expected_streams(void);
// The context that --backend names. It is opened once.
tws_context *the_context(void);

tws_type real_type(void);

// The streams of --state, if that file exists, or else new ones. All ranks get the same.
tws_streams *the_streams(void);
tws_sample_options stream_layout(void);

// For the `streams` command: the saved set, or NULL; the creator; and the set to save.
tws_streams *saved_streams(void);
tws_creator *the_creator(void);
// Says that a state file, if it exists, is only read.
void only_show_state(void);
void use_streams(tws_streams *set, bool with_own_creator);

// This rank's share of the first `count` streams, or NULL if it has none. Joining brings all the
// shares back into the whole set, and destroys the slice.
tws_streams *streams_divide(int64_t count);
void streams_join(tws_streams *slice, int64_t count);

tws_array *wrap(tws_shape shape, void *values);

// Saves the state and puts the files in place.
void finish(void);

#endif
