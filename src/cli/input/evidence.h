// Choosing among a few readings of a file by adding up the evidence for each.
#ifndef TWS_CLI_INPUT_EVIDENCE_H
#define TWS_CLI_INPUT_EVIDENCE_H

#include <stdbool.h>
#include <stdint.h>

enum { MAX_READINGS = 4 };

// A reading needs this lead over every other to be taken without a warning. So a weight of 2 raises
// a doubt, 6 changes the reading but leaves the doubt, and 10 or more settles the matter.
enum { CLEAR_LEAD = 4 };

typedef struct {
  const char *reason; // ends the sentence "It is read so, as ..."
  bool holds;
  int32_t weights[MAX_READINGS];
} clue;

typedef struct {
  int32_t best;
  int32_t rival;            // a reading that is nearly as likely, or -1
  const char *rival_reason; // the strongest clue for the rival
} judgement;

// Readings are numbered from the plainest, which wins a tie. At least one must be possible.
judgement weigh(const clue *clues, int64_t count, const bool possible[MAX_READINGS]);

#endif
