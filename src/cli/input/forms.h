// Which form of a contingency table a file has: by the flags, or else by the library's rules.
#ifndef TWS_CLI_INPUT_FORMS_H
#define TWS_CLI_INPUT_FORMS_H

#include "columns.h"

typedef struct {
  int32_t form;         // a tws_table_form
  int32_t variables[2]; // the columns to cross, unless it is in table form
  int32_t count;        // the column of counts, in frequency form
  int32_t labels;       // a column of numbers that labels the rows, in table form; or -1
  bool is_judged;       // the flags settle the form, or a warning has told of the doubt
} table_form;

// From --tabulate and --count, or else from the evidence, with a warning if that is not clear.
table_form find_form(const input *from);

#endif
