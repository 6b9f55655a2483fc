// Finding the table among a file's titles, comments and footnotes.
#ifndef TWS_CLI_INPUT_BODY_H
#define TWS_CLI_INPUT_BODY_H

#include "cells.h"

// A rectangle of the cells. Its top row may be a header, and its left column row names.
typedef struct {
  int32_t top, end, left, right;
  int32_t second; // the row after the top, or after the units that stand under it
} body;

// `header_line` is a line known to be the header, or 0.
tws_status body_find(const cells *table, int32_t header_line, body *found);

#endif
