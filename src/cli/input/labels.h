// What a label's words say about its row or column. Case, spaces and punctuation do not matter.
#ifndef TWS_CLI_INPUT_LABELS_H
#define TWS_CLI_INPUT_LABELS_H

#include "column_names.h"

bool is_total(const char *label);   // Total, Sum, All
bool is_average(const char *label); // Mean, Average
bool is_unit(const char *label);    // kg, (m), [ppm]

#endif
