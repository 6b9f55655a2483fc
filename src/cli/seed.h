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

// A word of a state. R shows those from 2^31 on as negative numbers. `what` names it in a refusal.
uint32_t state_word(tws_generator generator, double value, const char *what);
// Whether this is the code that R's .Random.seed starts with, for MRG32k3a.
bool is_r_code(tws_generator generator, double value);

// What --seed gives, or else the generator's default.
tws_state seed_flag(tws_generator generator);

#endif
