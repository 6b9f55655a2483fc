// What a column's name says of its values. Case, spaces and punctuation do not matter.
#ifndef TWS_COLUMN_NAMES_H
#define TWS_COLUMN_NAMES_H

#include "label_words.h"

static inline bool names_a_count(const char *label) {
  return tws_label_is_among(label, " n freq frequency count counts number size weight ");
}

static inline bool names_remarks(const char *label) {
  return tws_label_is_among(label, " note notes remark remarks comment comments description ");
}

static inline bool names_an_index(const char *label) {
  return tws_label_is_among(label, " id index idx ");
}

static inline bool names_an_identifier(const char *label) {
  const size_t length = strlen(label);
  const char *ending = label + (length > 2 ? length - 2 : 0);
  // patient_id and patientID, but not "acid".
  const bool ends_in_id =
      length > 2 && tws_label_is_among(ending, " id ") &&
      (!tws_is_key_character(ending[-1]) || (*ending == 'I' && ending[-1] >= 'a'));
  return ends_in_id || names_an_index(label) ||
         tws_label_is_among(
             label, " fid objectid rowid rownames obs subject patient participant unnamed0 ");
}

// The values of such a column are levels.
static inline bool names_a_factor(const char *label) {
  return names_an_identifier(label) ||
         tws_label_is_among(
             label,
             " row row0 year month week day dose age agegroup group level stage grade "
             "arm class pclass category site centre center region sex gender score "
             "rating rank visit time period wave batch type code exposure var1 outcome treatment "
             "status diagnosis response severity dosage quarter parity education ");
}

#endif
