// Choosing among a few readings of a table by adding up the evidence for each.
#ifndef TWS_EVIDENCE_H
#define TWS_EVIDENCE_H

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

static inline int32_t leader(const int32_t *scores, const bool *possible, int32_t except) {
  int32_t found = -1;
  for (int32_t reading = 0; reading < MAX_READINGS; reading++)
    if (possible[reading] && reading != except && (found < 0 || scores[reading] > scores[found]))
      found = reading;
  return found;
}

// Readings are numbered from the plainest, which wins a tie. At least one must be possible.
static inline judgement weigh(const clue *clues, int64_t count, const bool possible[MAX_READINGS]) {
  int32_t scores[MAX_READINGS] = {0};
  for (const clue *each = clues; each < clues + count; each++)
    for (int32_t reading = 0; each->holds && reading < MAX_READINGS; reading++)
      scores[reading] += each->weights[reading];
  const int32_t best = leader(scores, possible, -1), second = leader(scores, possible, best);
  judgement found = {best, -1, ""};
  if (best < 0 || second < 0 || scores[best] - scores[second] >= CLEAR_LEAD) return found;
  found.rival = second;
  int32_t strongest = INT32_MIN;
  for (const clue *each = clues; each < clues + count; each++) {
    const int32_t lead = each->weights[second] - each->weights[best];
    if (!each->holds || lead <= strongest) continue;
    strongest = lead;
    found.rival_reason = each->reason;
  }
  return found;
}

#endif
