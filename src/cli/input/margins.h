// Reading a table of counts by its totals. A last row labelled Total proves which cells are counts:
// those that add up to it. That settles tables whose labels span rows or columns, as SPSS's do, and
// those that leave zeros blank, as a spreadsheet's pivot table does.
#ifndef TWS_CLI_INPUT_MARGINS_H
#define TWS_CLI_INPUT_MARGINS_H

#include "cells.h"
#include "dialects.h"

// If the totals add up, this replaces the cells with a plain table that has a header and row names,
// and marks both in the dialect. Lines outside the table stay.
tws_status read_by_margins(cells *table, dialect *form);

#endif
