// Whether the first column of numbers in a table holds the rows' labels, such as doses or years.
#ifndef TWS_HOST_FISHER_NUMBER_LABELS_H
#define TWS_HOST_FISHER_NUMBER_LABELS_H

#include <stdbool.h>
#include <twinstream/frame.h>

// Whether no value is negative or a fraction.
bool tws_holds_counts(const tws_column *column, int64_t rows);

// Sets the reading's `first_numbers`, `has_number_labels` and `label_doubt`.
void tws_judge_number_labels(tws_frame frame, tws_frame_reading *reading);

#endif
