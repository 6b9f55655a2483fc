#include "numbers.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { LONGEST = 400 };

static size_t digits_at(const char *text) {
  size_t count = 0;
  while (text[count] >= '0' && text[count] <= '9')
    count++;
  return count;
}

static bool is_among(const char *text, const char *const *words) {
  while (*words && strcasecmp(text, *words) != 0)
    words++;
  return *words != NULL;
}

static void copy(const char **from, char **to, size_t count) {
  memcpy(*to, *from, count);
  *from += count;
  *to += count;
}

// Writes the number as strtod reads it.
static bool plain_form(const char *text, char mark, char plain[LONGEST]) {
  if (strlen(text) >= LONGEST) return false;
  copy(&text, &plain, *text == '-' || *text == '+');
  size_t digits = digits_at(text);
  const char separator = text[digits];
  const bool groups = digits >= 1 && digits <= 3 && *text != '0' && separator &&
                      separator != mark && strchr(".,' ", separator);
  copy(&text, &plain, digits);
  bool grouped = false;
  for (; groups && *text == separator && digits_at(text + 1) == 3; grouped = true) {
    text++;
    copy(&text, &plain, 3);
  }
  if (*text == mark) {
    *plain++ = '.';
    digits += digits_at(++text);
    copy(&text, &plain, digits_at(text));
  }
  if ((*text == 'e' || *text == 'E') && !grouped) {
    copy(&text, &plain, text[1] == '-' || text[1] == '+' ? 2 : 1);
    if (digits_at(text) == 0) return false;
    copy(&text, &plain, digits_at(text));
  }
  *plain = 0;
  return digits > 0 && !*text;
}

static bool is_infinity(const char *text) {
  return is_among(text + (*text == '-' || *text == '+'),
                  (const char *const[]){"inf", "infinity", NULL});
}

bool number_from_text(const char *text, char mark, double *value) {
  char plain[LONGEST];
  const bool finite = plain_form(text, mark, plain);
  if (!finite && !is_infinity(text)) return false;
  if (value) *value = strtod(finite ? plain : text, NULL);
  return true;
}

bool looks_like_number(const char *text) {
  return number_from_text(text, '.', NULL) || number_from_text(text, ',', NULL);
}

bool is_missing(const char *text) {
  return is_among(text, (const char *const[]){"", "NA", "N/A", "#N/A", "NaN", "<NA>", "NULL", "-",
                                              ".", "?", NULL});
}

bool whole_from_text(const char *text, int64_t *value) {
  char plain[LONGEST];
  if (strpbrk(text, ",' ") || !plain_form(text, '.', plain)) return false;
  // The digits are taken one by one, as a double would round those past 2^53.
  const char *digit = plain + !isdigit((unsigned char)*plain) - (*plain == '.'),
             *exponent = strpbrk(plain, "eE");
  const double before_point =
      (double)digits_at(digit) + (exponent ? strtod(exponent + 1, NULL) : 0);
  const uint64_t limit = (uint64_t)INT64_MAX + (*plain == '-');
  uint64_t size = 0;
  for (int32_t place = 0; place < 2 * LONGEST; place++) {
    digit += *digit == '.';
    const uint64_t next = isdigit((unsigned char)*digit) ? (uint64_t)(*digit++ - '0') : 0;
    if (place >= before_point ? next != 0 : size > (limit - next) / 10) return false;
    if (place < before_point) size = 10 * size + next;
  }
  *value = (int64_t)(*plain == '-' ? -size : size);
  return true;
}
