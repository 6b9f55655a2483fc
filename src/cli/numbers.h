// Numbers as people and spreadsheets write them: 1e3, 12.0, 1,234.5, 1.234,5, 1 234 or 1'234.
#ifndef TWS_CLI_NUMBERS_H
#define TWS_CLI_NUMBERS_H

#include <stdbool.h>
#include <stdint.h>

// The value of `text` if `mark` is the decimal mark. The other of '.' and ',' may group thousands.
// `value` may be NULL.
bool number_from_text(const char *text, char mark, double *value);

// Under either mark.
bool looks_like_number(const char *text);

// Empty, NA and the like.
bool is_missing(const char *text);

// A whole number, exactly, from digits or a form such as 1e6 or 2.5e3.
bool whole_from_text(const char *text, int64_t *value);

#endif
