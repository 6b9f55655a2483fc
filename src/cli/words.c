// Numbers on the command line, and the nearest name to a mistyped one.
#include <ctype.h>
#include <errno.h>

#include "arguments.h"
#include "numbers.h"

int64_t parse_whole(const char *text, const char *what, int64_t lowest) {
  int64_t value;
  if (!whole_from_text(text, &value))
    refuse("%s is '%s'; it must be a whole number that fits in 64 bits", what, text);
  if (value < lowest) refuse("%s is %s; it must be at least %" PRId64, what, text, lowest);
  return value;
}

double parse_real(const char *text, const char *what) {
  char *end;
  const double value = strtod(text, &end);
  if (end == text || *end) refuse("%s is '%s'; it must be a number", what, text);
  return value;
}

static bool scan_list(const char *text, double *values) {
  for (char *end;; text = end + 1) {
    const double value = strtod(text, &end);
    if (values) *values++ = value;
    if (end == text || *end != ',') return end != text && !*end;
  }
}

bool is_list(const char *text) {
  return scan_list(text, NULL);
}

double *parse_list(const char *text, const char *what, int64_t *count) {
  *count = 1;
  for (const char *at = text; *at; at++)
    *count += *at == ',';
  double *values = NEW(double, *count);
  if (!scan_list(text, values))
    refuse("%s is '%s'; it must be numbers with commas between them", what, text);
  return values;
}

int32_t parse_size(const char *text, const char *what, int64_t lowest, int64_t size[2]) {
  const int length = (int)strcspn(text, "xX");
  size[0] = parse_whole(text_of("%.*s", length, text), what, lowest);
  size[1] = text[length] ? parse_whole(text + length + 1, what, lowest) : 1;
  if ((double)size[0] * (double)size[1] > 1e18)
    refuse("%s is %s; the limit is 1e18 in all", what, text);
  return text[length] ? 2 : 1;
}

enum { LONGEST = 32 };

// Edits that turn one word into the other; swapping neighbours is one.
static int64_t distance(const char *a, const char *b) {
  const int64_t rows = (int64_t)strnlen(a, LONGEST), columns = (int64_t)strnlen(b, LONGEST);
  int64_t cost[LONGEST + 1][LONGEST + 1] = {0};
  for (int64_t i = 0; i <= rows; i++) {
    for (int64_t j = 0; j <= columns; j++) {
      cost[i][j] = i + j;
      if (i == 0 || j == 0) continue;
      const bool same = tolower((unsigned char)a[i - 1]) == tolower((unsigned char)b[j - 1]);
      cost[i][j] = imin(imin(cost[i - 1][j], cost[i][j - 1]) + 1, cost[i - 1][j - 1] + !same);
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
        cost[i][j] = imin(cost[i][j], cost[i - 2][j - 2] + 1);
    }
  }
  return cost[rows][columns];
}

const char *suggestion(const char *word, const char *const *names) {
  const char *nearest = NULL, *all = "";
  int64_t best = imax((int64_t)strlen(word) / 3, 1) + 1;
  for (const char *const *name = names; *name; name++) {
    const int64_t edits =
        strlen(word) > 2 && strncmp(*name, word, strlen(word)) == 0 ? 1 : distance(word, *name);
    if (edits < best) nearest = *name;
    best = imin(best, edits);
    if (name - names < 24)
      all = text_of("%s%s%s", all, name == names ? "; there are: " : ", ", *name);
  }
  return nearest ? text_of("; did you mean '%s'?", nearest) : all;
}
