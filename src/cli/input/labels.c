#include "labels.h"

#include <twinstream/labels.h>

#include "label_words.h"

bool is_total(const char *label) {
  return tws_label_meaning(label) == TWS_LABEL_TOTAL;
}

bool is_average(const char *label) {
  return tws_label_is_among(label, " mean average avg ");
}

bool is_unit(const char *label) {
  return (*label && strchr("([%", *label)) || strcmp(label, "-") == 0 ||
         strncmp(label, "°", 2) == 0 ||
         tws_label_is_among(
             label, " unit units m km cm mm ft kg g mg s sec min h ppm ppb mgkg mgl deg degc "
                    "degrees count pcs eur usd ");
}
