// The three forms in which a file holds a contingency table, and which of them it has.
//
//   table form          frequency form       case form
//   arm,ill,well        arm,outcome,n        arm,outcome
//   drug,12,11          drug,ill,12          drug,ill
//   placebo,4,18        drug,well,11         drug,ill
#ifndef TWS_CLI_INPUT_FORMS_H
#define TWS_CLI_INPUT_FORMS_H

#include "columns.h"

enum { TABLE_FORM, FREQUENCY_FORM, CASE_FORM };

typedef struct {
  int32_t form;
  int32_t variables[2]; // the columns to cross, unless it is in table form
  int32_t count;        // the column of counts, in frequency form
} table_form;

// From --tabulate and --count, or else from the evidence, with a warning if that is not clear.
table_form find_form(const input *from);

#endif
