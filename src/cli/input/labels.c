#include "labels.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "check.h"

enum { LONGEST = 40 };

// The label's letters and digits in lower case, up to a bracket, which would hold its unit.
static void key_of(const char *label, char key[LONGEST]) {
  size_t length = 0;
  for (; *label && !strchr("([", *label) && length + 1 < LONGEST; label++)
    if (isalnum((unsigned char)*label) || *label & 0x80)
      key[length++] = (char)tolower((unsigned char)*label);
  key[length] = 0;
}

// `list` has a space before and after each word.
static bool is_listed(const char *word, size_t length, const char *list) {
  char spaced[LONGEST + 2];
  snprintf(spaced, sizeof spaced, " %.*s ", (int)length, word);
  return strstr(list, spaced) != NULL;
}

static bool is_among(const char *label, const char *list) {
  char key[LONGEST];
  key_of(label ? label : "", key);
  return is_listed(key, strlen(key), list);
}

// "ALL" is also a leukaemia, so nothing but a colon may follow.
bool is_total(const char *label) {
  return is_among(label, " total totals sum all grandtotal rowtotal columntotal ") &&
         !strpbrk(label, "([+-");
}

bool is_average(const char *label) {
  return is_among(label, " mean average avg ");
}

bool is_unit(const char *label) {
  return (*label && strchr("([%", *label)) || strcmp(label, "-") == 0 ||
         strncmp(label, "°", 2) == 0 ||
         is_among(label, " unit units m km cm mm ft kg g mg s sec min h ppm ppb mgkg mgl deg degc "
                         "degrees count pcs eur usd ");
}

bool is_binary_level(const char *label) {
  return is_among(label, " yes no y n true false male female m f pos neg positive negative alive "
                         "dead died survived success failure present absent ");
}

bool names_a_factor(const char *label) {
  return names_an_identifier(label) ||
         is_among(label, " row row0 year month week day dose age agegroup group level stage grade "
                         "arm class pclass category site centre center region sex gender score "
                         "rating rank visit time period wave batch type code exposure var1 ");
}

bool names_a_count(const char *label) {
  return is_among(label, " n freq frequency count counts number size weight ");
}

bool names_remarks(const char *label) {
  return is_among(label, " note notes remark remarks comment comments description ");
}

bool names_an_index(const char *label) {
  return is_among(label, " id index idx ");
}

bool names_an_identifier(const char *label) {
  const size_t length = strlen(label);
  const char *ending = label + (length > 2 ? length - 2 : 0);
  // patient_id and patientID, but not "acid".
  const bool ends_in_id = length > 2 && strcasecmp(ending, "id") == 0 &&
                          (!isalnum((unsigned char)ending[-1]) ||
                           (*ending == 'I' && islower((unsigned char)ending[-1])));
  return ends_in_id || names_an_index(label) ||
         is_among(label, " fid objectid rowid rownames obs subject patient participant unnamed0 ");
}

coordinate_name coordinate_named(const char *label) {
  static const struct {
    const char *stem;
    coordinate_name name;
  } stems[] = {
      {"x", {AXIS_X, false}},         {"y", {AXIS_Y, false}},        {"coordsx1", {AXIS_X, false}},
      {"coordsx2", {AXIS_Y, false}},  {"east", {AXIS_X, false}},     {"north", {AXIS_Y, false}},
      {"easting", {AXIS_X, false}},   {"northing", {AXIS_Y, false}}, {"eastings", {AXIS_X, false}},
      {"northings", {AXIS_Y, false}}, {"utme", {AXIS_X, false}},     {"utmn", {AXIS_Y, false}},
      {"lon", {AXIS_X, true}},        {"lat", {AXIS_Y, true}},       {"longitude", {AXIS_X, true}},
      {"latitude", {AXIS_Y, true}},   {"long", {AXIS_X, true}},      {"lng", {AXIS_X, true}}};
  // Two spaces together stand for nothing before or after the stem.
  static const char before[] = "  utm point coord coords decimal grid loc pos gps centroid proj ",
                    after[] = "  loc location coord coords coordinate pos position m km ft utm deg "
                              "dd wgs84 ";
  char key[LONGEST];
  key_of(label, key);
  for (int64_t i = 0; i < TWS_LENGTH(stems); i++) {
    const size_t length = strlen(stems[i].stem);
    for (const char *at = key; (at = strstr(at, stems[i].stem)) != NULL; at++)
      if (is_listed(key, (size_t)(at - key), before) &&
          is_listed(at + length, strlen(at + length), after))
        return stems[i].name;
  }
  return (coordinate_name){NO_AXIS, false};
}
