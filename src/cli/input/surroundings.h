// What comes along when a table is pasted from a console, a notebook or a report.
#ifndef TWS_CLI_INPUT_SURROUNDINGS_H
#define TWS_CLI_INPUT_SURROUNDINGS_H

#include <stdbool.h>
#include <twinstream/status.h>

// Erases prompts, code, comment marks, and lines about a table's size and types, and gives box
// characters their plain form. Lines keep their numbers. It refuses a printout that leaves out part
// of its table, and markup such as HTML. `left_aligned` tells whether the printout is a tibble's.
tws_status erase_surroundings(char *text, bool *left_aligned);

#endif
