// The forms in which a data frame holds a contingency table, and which of them it has. The command
// and both packages read frames by these rules.
//
//   table form          frequency form       case form
//   arm,ill,well        arm,outcome,n        arm,outcome
//   drug,12,11          drug,ill,12          drug,ill
//   placebo,4,18        drug,well,11         drug,ill
#ifndef TWINSTREAM_FRAME_H
#define TWINSTREAM_FRAME_H

#include "messages.h"

TWS_BEGIN

typedef enum tws_column_kind {
  TWS_COLUMN_NUMBERS,
  TWS_COLUMN_LEVELS,    // text or a factor; equal levels have equal values
  TWS_COLUMN_ROW_NAMES, // labels that differ in every row, and are no variable
  TWS_COLUMN_UNUSED     // such as mere row numbers
} tws_column_kind;

typedef struct tws_column {
  int64_t kind;         // a tws_column_kind
  const char *name;     // "" if it has none
  const double *values; // one for each row, or NaN; only the first two kinds need them
  int64_t reserved[2];
} tws_column;

typedef struct tws_frame {
  const tws_column *columns;
  int64_t column_count, rows;
} tws_frame;

typedef enum tws_table_form { TWS_TABLE_FORM, TWS_FREQUENCY_FORM, TWS_CASE_FORM } tws_table_form;

// Columns count from 0, and -1 stands for none.
typedef struct tws_frame_reading {
  int64_t form;  // a tws_table_form
  int64_t rival; // a form that is nearly as likely, or -1
  const char *rival_reason;

  int64_t variables[2];   // the columns to cross in the frequency and the case form
  int64_t count;          // the column of counts in the frequency form
  int64_t third_variable; // if there is one, the user must choose which two to cross
  int64_t summed;         // a column of codes that the counts are summed over

  // In the table form, the first column of numbers may hold the rows' labels, such as doses.
  int64_t first_numbers;     // that column, if there is any evidence for labels
  int64_t has_number_labels; // whether it is read as labels
  const char *label_doubt;   // the evidence against that reading, if it is unsure; else NULL
  int64_t reserved[4];
} tws_frame_reading;

// `count` is the column that the user named as the counts, or -1.
TWS_API tws_status tws_frame_read(tws_frame frame, int64_t count, tws_frame_reading *reading);

// Refuses a reading that has a third variable, and warns of a reading that is unsure.
TWS_API tws_status tws_frame_review(tws_frame frame, const tws_frame_reading *reading,
                                    tws_listener listener);

// A form in words, such as "a row for each case"; NULL for a number that is no form.
TWS_API const char *tws_table_form_name(int64_t form);

TWS_END

#endif
