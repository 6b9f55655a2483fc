// Tables as consoles print them. Labels may be numbers or hold spaces, so only the alignment tells
// the cells.
//
//   R                  pandas              a pandas Series    Stata
//            ill       ill       0   1     arm   ill                  |    ill
//   exposed  0  1      exposed             drug  0      18    exposed |   0    1
//         0 18  4      0        18   4           1       4    --------+---------
//         1 11 12      1        11  12     none  0      11          0 |  18    4
#ifndef TWS_CLI_INPUT_PRINTOUT_H
#define TWS_CLI_INPUT_PRINTOUT_H

#include "dialects.h"

// If the dialect's text is such a table, this replaces the text with one in which spaces divide the
// cells and nothing else. It returns false if plain spaces serve as well, or nothing lines up.
// `left_aligned` says that text is known to line up on the left, and `ruled` that a line parted the
// row labels from the counts.
bool read_printout(dialect *found, bool left_aligned, bool ruled);

#endif
