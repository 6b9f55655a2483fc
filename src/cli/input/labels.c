#include "labels.h"

#include <ctype.h>
#include <strings.h>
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

bool is_binary_level(const char *label) {
  return tws_label_is_among(
      label, " yes no y n true false male female m f pos neg positive negative alive "
             "dead died survived success failure present absent ");
}

bool names_a_factor(const char *label) {
  return names_an_identifier(label) ||
         tws_label_is_among(
             label, " row row0 year month week day dose age agegroup group level stage grade "
                    "arm class pclass category site centre center region sex gender score "
                    "rating rank visit time period wave batch type code exposure var1 ");
}

bool names_a_count(const char *label) {
  return tws_label_is_among(label, " n freq frequency count counts number size weight ");
}

bool names_remarks(const char *label) {
  return tws_label_is_among(label, " note notes remark remarks comment comments description ");
}

bool names_an_index(const char *label) {
  return tws_label_is_among(label, " id index idx ");
}

bool names_an_identifier(const char *label) {
  const size_t length = strlen(label);
  const char *ending = label + (length > 2 ? length - 2 : 0);
  // patient_id and patientID, but not "acid".
  const bool ends_in_id = length > 2 && strcasecmp(ending, "id") == 0 &&
                          (!isalnum((unsigned char)ending[-1]) ||
                           (*ending == 'I' && islower((unsigned char)ending[-1])));
  return ends_in_id || names_an_index(label) ||
         tws_label_is_among(
             label, " fid objectid rowid rownames obs subject patient participant unnamed0 ");
}
