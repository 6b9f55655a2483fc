// The flags that say where streams start: --generator and --seed.
#ifndef TWS_CLI_SEED_H
#define TWS_CLI_SEED_H

#include "cli.h"

const char *generator_name(tws_generator generator);
// What --generator names, or else `usual`.
tws_generator generator_flag(tws_generator usual);
// Refuses a --generator other than that of the file at `path`.
void require_generator(tws_generator generator, const char *path);

// The type in which the generator's words and states are written.
tws_type word_type(tws_generator generator);

// Draws the entropy for --seed random. Every rank must call it, and all get the same.
void prepare_random_seed(void);
bool seed_is_random(void);
// The seed that --seed random has drawn, or NULL.
const tws_state *drawn_seed(void);

// What --seed gives, or else the generator's default; split by any keys of --split.
tws_state seed_flag(tws_generator generator);

#endif
