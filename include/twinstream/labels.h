// What the label of a row or a column says about it. Reviews and readers of files share this rule.
#ifndef TWINSTREAM_LABELS_H
#define TWINSTREAM_LABELS_H

#include "status.h"

TWS_BEGIN

typedef enum tws_label {
  TWS_LABEL_OTHER,
  TWS_LABEL_TOTAL,     // Total, Sum, All
  TWS_LABEL_X,         // x, Easting, "x (m)"
  TWS_LABEL_Y,         // y, Northing, UTM_N
  TWS_LABEL_LONGITUDE, // lon, Longitude, decimalLongitude
  TWS_LABEL_LATITUDE   // lat, Latitude, lat_dd; but not lateral
} tws_label;

// Case, spaces and punctuation do not matter. `text` is UTF-8, or NULL.
TWS_API tws_label tws_label_meaning(const char *text);

TWS_END

#endif
