// Matching a label against a list of words, whatever its case, spaces and punctuation.
#ifndef TWS_LABEL_WORDS_H
#define TWS_LABEL_WORDS_H

#include <stdbool.h>
#include <stdio.h>
#include <string.h>

enum { TWS_KEY_SIZE = 40 };

static inline bool tws_is_key_character(char c) {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') || c & 0x80;
}

// A label's key is its letters and digits in lower case. It ends at a bracket, which would hold a
// unit. Only ASCII changes case, so that the host program's locale does not matter.
static inline void tws_label_key(const char *label, char key[TWS_KEY_SIZE]) {
  size_t length = 0;
  for (; label && *label && !strchr("([", *label) && length + 1 < TWS_KEY_SIZE; label++) {
    const char lower = (char)(*label >= 'A' && *label <= 'Z' ? *label - 'A' + 'a' : *label);
    if (tws_is_key_character(lower)) key[length++] = lower;
  }
  key[length] = 0;
}

// `list` has a space before and after each word.
static inline bool tws_word_is_among(const char *word, size_t length, const char *list) {
  char spaced[TWS_KEY_SIZE + 2];
  snprintf(spaced, sizeof spaced, " %.*s ", (int)length, word);
  return strstr(list, spaced) != NULL;
}

static inline bool tws_label_is_among(const char *label, const char *list) {
  char key[TWS_KEY_SIZE];
  tws_label_key(label, key);
  return tws_word_is_among(key, strlen(key), list);
}

#endif
