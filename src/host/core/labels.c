// The words by which a label names a total or a coordinate.
#include <twinstream/labels.h>

#include "check.h"
#include "label_words.h"

// "ALL" is also a leukaemia, so a label such as "ALL+" or "ALL (adult)" is no total.
static bool names_a_total(const char *text) {
  return tws_label_is_among(text, " total totals sum all grandtotal rowtotal columntotal ") &&
         !strpbrk(text, "([+-");
}

tws_label tws_label_meaning(const char *text) {
  static const struct {
    const char *stem;
    tws_label meaning;
  } stems[] = {{"x", TWS_LABEL_X},
               {"y", TWS_LABEL_Y},
               {"coordsx1", TWS_LABEL_X},
               {"coordsx2", TWS_LABEL_Y},
               {"east", TWS_LABEL_X},
               {"north", TWS_LABEL_Y},
               {"easting", TWS_LABEL_X},
               {"northing", TWS_LABEL_Y},
               {"eastings", TWS_LABEL_X},
               {"northings", TWS_LABEL_Y},
               {"utme", TWS_LABEL_X},
               {"utmn", TWS_LABEL_Y},
               {"lon", TWS_LABEL_LONGITUDE},
               {"lat", TWS_LABEL_LATITUDE},
               {"longitude", TWS_LABEL_LONGITUDE},
               {"latitude", TWS_LABEL_LATITUDE},
               {"long", TWS_LABEL_LONGITUDE},
               {"lng", TWS_LABEL_LONGITUDE}};
  // What may stand before and after a stem. Two spaces together allow nothing to stand there.
  static const char before[] = "  utm point coord coords decimal grid loc pos gps centroid proj ",
                    after[] = "  loc location coord coords coordinate pos position m km ft utm deg "
                              "dd wgs84 ";
  if (!text) return TWS_LABEL_OTHER;
  if (names_a_total(text)) return TWS_LABEL_TOTAL;
  char key[TWS_KEY_SIZE];
  tws_label_key(text, key);
  for (int64_t i = 0; i < TWS_LENGTH(stems); i++) {
    const size_t length = strlen(stems[i].stem);
    for (const char *at = key; (at = strstr(at, stems[i].stem)) != NULL; at++)
      if (tws_word_is_among(key, (size_t)(at - key), before) &&
          tws_word_is_among(at + length, strlen(at + length), after))
        return stems[i].meaning;
  }
  return TWS_LABEL_OTHER;
}
