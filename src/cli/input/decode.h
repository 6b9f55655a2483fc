// From a file's bytes to UTF-8 with Unix line ends.
#ifndef TWS_CLI_INPUT_DECODE_H
#define TWS_CLI_INPUT_DECODE_H

#include <twinstream/status.h>

// *text is the caller's to free. *guess names the encoding if nothing in the file said which it
// was, and is otherwise NULL.
tws_status decode_text(const char *bytes, size_t size, char **text, const char **guess);

#endif
