// Jumping ahead in MRG31k3p: a step is a 3 x 3 matrix on each triple, so many steps are a power.
#ifndef TWS_HOST_JUMP_H
#define TWS_HOST_JUMP_H

#include <twinstream/streams.h>

#define TWS_STREAM_POWER 134
#define TWS_SUBSTREAM_POWER 72

typedef struct {
  uint32_t matrices[2][3][3];
} tws_jump;

// multiple * 2^power steps, backwards if negative.
tws_jump tws_jump_of(int64_t multiple, int32_t power);
tws_state tws_jump_apply(const tws_jump *jump, tws_state state);

// `what` names the state in the message, as does `index` unless it is negative.
tws_status tws_state_check(tws_state state, const char *what, int64_t index);

#endif
