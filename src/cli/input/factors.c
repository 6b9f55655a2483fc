#include "factors.h"

#include <ctype.h>
#include <utf8proc.h>

#include "labels.h"
#include "cli/numbers.h"

typedef struct {
  int32_t kind; // 0 for a number, 1 for text and 2 for a total
  double value;
  const char *text;
  int32_t place;
} level;

// Unicode has several spellings of one letter, and macOS uses another than the rest.
static const char *normalised(const char *text, utf8proc_option_t options) {
  const char *at = text;
  while (*at && !(*at & 0x80))
    at++;
  utf8proc_uint8_t *mapped;
  if (!*at || utf8proc_map((const utf8proc_uint8_t *)text, 0, &mapped,
                           UTF8PROC_NULLTERM | UTF8PROC_COMPOSE | options) < 0)
    return text;
  text = text_of("%s", (const char *)mapped);
  free(mapped);
  return text;
}

static int compare_levels(const void *left, const void *right) {
  const level *a = left, *b = right;
  if (a->kind != b->kind) return a->kind - b->kind;
  return a->kind == 0 ? (a->value > b->value) - (a->value < b->value) : strcmp(a->text, b->text);
}

factor factor_of(const input *from, int32_t column, row_list rows) {
  level *all = NEW(level, rows.count);
  for (int32_t i = 0; i < rows.count; i++) {
    const char *text = frame_text(&from->data_frame, rows.at[i], column);
    all[i] = (level){.text = normalised(text, 0), .place = i};
    // So 1 and 1.0 are one level.
    if (!number_from_text(text, from->data_frame.decimal == ',' ? ',' : '.', &all[i].value))
      all[i].kind = 1 + is_total(text);
  }
  qsort(all, (size_t)rows.count, sizeof *all, compare_levels);
  factor found = {NEW(const char *, rows.count), 0, NEW(int32_t, rows.count)};
  for (int32_t i = 0; i < rows.count; i++) {
    if (i == 0 || compare_levels(&all[i - 1], &all[i]) != 0)
      found.levels[found.count++] = all[i].text;
    found.codes[all[i].place] = found.count - 1;
  }
  return found;
}

// Signs stay, as A+ is not A-.
static const char *plain_spelling(const char *text) {
  char *key = text_of("%s", normalised(text, UTF8PROC_COMPAT | UTF8PROC_CASEFOLD)), *out = key;
  for (const char *in = key; *in; in++)
    if (!strchr(" ._", *in) || isdigit((unsigned char)in[1]))
      *out++ = (char)tolower((unsigned char)*in);
  *out = 0;
  return key;
}

bool find_twins(const char *const *labels, int32_t count, const char *twins[2]) {
  level *keys = NEW(level, count);
  for (int32_t i = 0; i < count; i++)
    keys[i] = (level){.kind = 1, .text = plain_spelling(labels[i]), .place = i};
  qsort(keys, (size_t)count, sizeof *keys, compare_levels);
  for (int32_t i = 1; i < count; i++) {
    if (compare_levels(&keys[i - 1], &keys[i]) != 0) continue;
    twins[0] = labels[imin(keys[i - 1].place, keys[i].place)];
    twins[1] = labels[imax(keys[i - 1].place, keys[i].place)];
    return true;
  }
  return false;
}

void warn_of_twin_levels(const input *from, int32_t column, const factor *variable) {
  const char *twins[2];
  if (find_twins(variable->levels, variable->count, twins))
    warn("%s: '%s' has both '%s' and '%s', which are counted apart; if they are one level, spell "
         "them alike",
         from->name, column_name(from, column), twins[0], twins[1]);
}
