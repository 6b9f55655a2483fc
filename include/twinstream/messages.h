// Errors and warnings as data. A program can act on a message's kind and details, and never needs
// to read its text. The wording of a text may change between releases; kinds and details stay.
#ifndef TWINSTREAM_MESSAGES_H
#define TWINSTREAM_MESSAGES_H

#include "status.h"

TWS_BEGIN

// Each comment names the kind's details. Sets, points, rows, groups, penalties and pivots count
// from 1.
typedef enum tws_message_kind {
  TWS_MESSAGE_OTHER = 0, // an error that has only a status and a text

  TWS_MESSAGE_NO_FP64 = 1,
  TWS_MESSAGE_OPTION_CONFLICT = 2,
  TWS_MESSAGE_NEEDS_GRID = 3,
  TWS_MESSAGE_LATITUDE_FIRST = 4,
  TWS_MESSAGE_EQUAL_POINTS = 5,         // set, first, second
  TWS_MESSAGE_SINGULAR_MATRIX = 6,      // matrix (from 0), pivot
  TWS_MESSAGE_SINGULAR_DATA = 7,        // set, and for dense work pivot
  TWS_MESSAGE_SINGULAR_POINTS = 8,      // set, pivot, jitter (that should serve)
  TWS_MESSAGE_SINGULAR_CONDITIONAL = 9, // the same, for draws given data
  TWS_MESSAGE_DENSE_TOO_LARGE = 10,     // points, bytes
  TWS_MESSAGE_TORUS_TOO_LARGE = 11,     // cells, tolerance (that would serve, or NaN)
  TWS_MESSAGE_TOLERANCE_TOO_SMALL = 12, // tolerance (likewise)
  TWS_MESSAGE_NEEDS_THREE_AXES = 13,
  TWS_MESSAGE_THIRD_VARIABLE = 14,     // column
  TWS_MESSAGE_NOT_SYMMETRIC = 15,      // row, column; for a matrix, one_sided
  TWS_MESSAGE_SINGULAR_PRECISION = 16, // set, node
  TWS_MESSAGE_NEW_PATTERN = 17,        // row, column
  TWS_MESSAGE_FACTOR_TOO_LARGE = 18,   // bytes, room

  // Warnings.
  TWS_MESSAGE_FLAT_MAP = 101,     // range, and the data's width and height
  TWS_MESSAGE_POINTS_APART = 102, // the data's west, south and, in three dimensions, bottom
  TWS_MESSAGE_GRID_APART = 103,   // the data's west, south and, in three dimensions, bottom
  TWS_MESSAGE_DEGREES = 104,
  TWS_MESSAGE_DEFAULT_MEAN = 105,  // mean (of the data)
  TWS_MESSAGE_SLOW_DENSE = 106,    // points, seconds (on one core, roughly)
  TWS_MESSAGE_NOT_CONVERGED = 107, // iterations, if known; for shrinkage also penalty
  TWS_MESSAGE_ON_BOUND = 108,      // parameter (a tws_fit_parameter), estimate
  TWS_MESSAGE_FLAT_LIKELIHOOD = 109,
  TWS_MESSAGE_BOX_COX_CAP = 110,      // points
  TWS_MESSAGE_INFINITE_VALUES = 111,  // values
  TWS_MESSAGE_TOTALS = 112,           // row, or column
  TWS_MESSAGE_NOTHING_TO_TEST = 113,  // rows and columns (that hold counts)
  TWS_MESSAGE_INTERPOLATES = 114,     // iterations, penalty
  TWS_MESSAGE_EMPTY_GROUP = 115,      // group, rows (on average)
  TWS_MESSAGE_STRONG_PRIOR = 116,     // column
  TWS_MESSAGE_OFF_CENTRE = 117,       // column
  TWS_MESSAGE_CHAINS_DISAGREE = 118,  // rhat
  TWS_MESSAGE_ZERO_VALUES = 119,      // values
  TWS_MESSAGE_ANGLE_IN_DEGREES = 120, // angle
  TWS_MESSAGE_EXTRAPOLATION = 121,    // covariate
  TWS_MESSAGE_CLUSTERED_POINTS = 122, // clusters, neighbours
  TWS_MESSAGE_DOUBTFUL_FORM = 123,    // form, rival (each a tws_table_form)
  TWS_MESSAGE_NUMBER_LABELS = 124,    // column
  TWS_MESSAGE_REPEATED_SEED = 125,    // earlier (sets with the default seed)
  TWS_MESSAGE_DENOMINATORS = 126,     // column
  TWS_MESSAGE_MISSING_CODE = 127,     // code, rows, covariate (0 for the values)
  TWS_MESSAGE_NEARLY_SINGULAR = 128,  // condition, node
  TWS_MESSAGE_COARSE_GRID = 129,      // set, cells (in a range)
  TWS_MESSAGE_NOTHING_CONSTRAINED = 130,
  TWS_MESSAGE_DATA_OFF_CENTRE = 131, // offset, or slope
  TWS_MESSAGE_ZERO_NEIGHBOUR = 132,

  // A remark on an ordinary result, which is no reason for doubt.
  TWS_MESSAGE_NOTE = 201
} tws_message_kind;

enum { TWS_MAX_DETAILS = 8 };

typedef struct tws_detail {
  const char *name; // NULL after the last detail
  double value;
} tws_detail;

// The name of an option stands in `backticks`, so that a program can spell it in its own way.
typedef struct tws_message {
  tws_message_kind kind;
  const char *finding; // what is wrong or doubtful
  const char *advice;  // what to do about it; may be empty
  tws_detail details[TWS_MAX_DETAILS];
  const char *text; // the finding, and then the advice
  int64_t reserved[4];
} tws_message;

// The kind's name in lower case, such as "flat_map". It is NULL for a number that is no kind.
TWS_API const char *tws_message_kind_name(int64_t kind);

// The detail of this name, or NaN if the message has none.
TWS_API double tws_message_detail(const tws_message *message, const char *name);

// This thread's latest error. Its `text` is tws_error_message(), and it lasts as long.
TWS_API const tws_message *tws_error(void);

// The functions whose names end in _review send their warnings to a listener, on the calling
// thread. A message lasts until the handler returns. A NULL handler ignores all messages.
typedef void (*tws_message_handler)(const tws_message *message, void *user);

typedef struct tws_listener {
  tws_message_handler handler;
  void *user;
} tws_listener;

TWS_END

#endif
