// What a label's words say about its row or column. Case, spaces and punctuation do not matter.
#ifndef TWS_CLI_INPUT_LABELS_H
#define TWS_CLI_INPUT_LABELS_H

#include <stdbool.h>

bool is_total(const char *label);            // Total, Sum, All
bool is_average(const char *label);          // Mean, Average
bool is_unit(const char *label);             // kg, (m), [ppm]
bool is_binary_level(const char *label);     // yes, FALSE, male
bool names_a_factor(const char *label);      // dose, stage, year: its values are levels
bool names_a_count(const char *label);       // Freq, n
bool names_remarks(const char *label);       // Notes, Comment
bool names_an_index(const char *label);      // id, index
bool names_an_identifier(const char *label); // those, and subject or patient_id

#endif
