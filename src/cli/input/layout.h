// Whether a table's top row is a header and its left column row names: four readings, of which the
// evidence chooses one.
#ifndef TWS_CLI_INPUT_LAYOUT_H
#define TWS_CLI_INPUT_LAYOUT_H

#include "body.h"
#include "dialects.h"
#include "evidence.h"

// A reading is a sum of these.
enum { VALUES_ALONE = 0, WITH_HEADER = 1, WITH_ROW_NAMES = 2, WITH_BOTH = 3 };

typedef enum { UNSURE, YES, NO } verdict;

typedef enum {
  MATRIX,     // every number is used
  DATA_FRAME, // the command picks columns
  COUNTS      // whole numbers, whose labels are often numbers too
} content;

typedef struct {
  content holds;
  verdict header, row_names; // what the flags say
} layout_options;

typedef struct {
  judgement reading;
  bool short_header;   // R's header, which has no cell above the row names
  bool numeric_labels; // the reading takes some numbers as labels
} layout;

tws_status layout_find(const cells *table, body block, const dialect *form, layout_options options,
                       layout *found);

// "a header and row names", and the flags that ask for it.
const char *reading_name(int32_t reading);
const char *reading_flags(int32_t reading);

#endif
