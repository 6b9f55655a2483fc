// Tables as R's and pandas' consoles print them: row labels on the left, and columns that line up
// on their right edges. Labels may be numbers or hold spaces, so only the alignment tells the
// cells.
//
//          ill           ill       0   1
//   exposed  0  1        exposed                    0  1
//         0 18  4        0        18   4         0 18  4
//         1 11 12        1        11  12         1 11 12
#ifndef TWS_CLI_INPUT_CONSOLE_H
#define TWS_CLI_INPUT_CONSOLE_H

#include <stdint.h>

// Edits such a table so that spaces divide its cells and nothing else, and erases the names of its
// two variables. Returns the header's line, from 1, or 0 if the text is no such table.
int32_t console_table_unfold(char *text);

#endif
