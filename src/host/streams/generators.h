// What the host knows of a generator: its seeds, the spacing of its streams, and how to jump.
#ifndef TWS_HOST_STREAMS_GENERATORS_H
#define TWS_HOST_STREAMS_GENERATORS_H

#include <stdbool.h>
#include <twinstream/streams.h>

// Many steps at once, in the form that the generator's kind needs.
typedef union {
  uint32_t matrices[2][3][3]; // recurrences: one for each triple
  uint32_t images[4][32];     // shift registers: where each bit of each word goes
  uint64_t counts[2];         // counters: what to add to the steps and to the subsequence
} tws_jump;

typedef struct tws_generator_row tws_generator_row;

// Generators of one kind share their jumps and their rules for a state.
typedef struct {
  // multiple * 2^power steps, backwards if negative, in logarithmic time.
  tws_jump (*jump_of)(const tws_generator_row *row, int64_t multiple, int32_t power);
  tws_state (*apply)(const tws_generator_row *row, const tws_jump *jump, tws_state state);
  // Writes why the state is invalid, or returns false.
  bool (*find_fault)(const tws_generator_row *row, tws_state state, char *fault, size_t size);
} tws_generator_kind;

extern const tws_generator_kind tws_recurrences, tws_shift_registers, tws_counter;

struct tws_generator_row {
  tws_generator_info info;
  const tws_generator_kind *kind;
  uint32_t (*step)(uint32_t *terms); // the kernel's own, from which the jumps are worked out
  tws_status (*seed)(const tws_generator_row *row, uint64_t number, tws_state *seed);
  int32_t highest_power;  // of a jump
  uint32_t moduli[2];     // of recurrences
  uint32_t spare_bits[4]; // of shift registers: the low bits that are not part of the register
};

// The generator must be valid.
const tws_generator_row *tws_generator_row_of(tws_generator generator);
tws_status tws_generator_check(int64_t generator);

// `what` names the state in the message, as does `index` unless it is negative.
tws_status tws_state_check(tws_generator generator, tws_state state, const char *what,
                           int64_t index);

// Refuses two different generators, naming both and whose they are.
tws_status tws_generators_agree(const char *first_owner, tws_generator first,
                                const char *second_owner, tws_generator second);

#endif
