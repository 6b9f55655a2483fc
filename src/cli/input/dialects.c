#include "dialects.h"

#include <ctype.h>
#include <stdlib.h>

#include "cells.h"
#include "check.h"
#include "lines.h"
#include "printout.h"
#include "surroundings.h"
#include "cli/numbers.h"

typedef struct {
  int32_t all, numbers;
} word_count;

static word_count count_words(const char *line, const char *separators) {
  word_count found = {0};
  const char *end = line + line_length(line);
  for (line += strspn(line, separators); line < end; line += strspn(line, separators)) {
    char word[64] = {0};
    for (size_t i = 0; line < end && !strchr(separators, *line); i++, line++)
      if (i + 1 < sizeof word) word[i] = *line;
    found.all++;
    found.numbers += looks_like_number(word) || is_missing(word);
  }
  return found;
}

// Excel's way to name the delimiter.
static void read_sep_line(dialect *found) {
  const char *text = found->text;
  if (!starts_with(text, "sep=") || !text[4] || text[5] != '\n') return;
  if (!found->delimiter) found->delimiter = text[4];
  line_erase(found->text);
}

// A title, the number of variables, a name on each line, and then rows of that many numbers.
static void read_gslib(dialect *found) {
  char *count_line = next_line(found->text), *names = next_line(count_line), *rows = names;
  const long count = strtol(count_line, NULL, 10);
  if (count < 1 || count > MAX_COLUMNS || !line_has_only(count_line, "0123456789.+-eE \t")) return;
  for (long i = 0; i < count; i++, rows = next_line(rows))
    if (!isalpha((unsigned char)rows[strspn(rows, " \t")]) || count_words(rows, "").numbers) return;
  const word_count first_row = count_words(rows, " \t");
  // With one variable it looks like a column in which the second value is faulty.
  if (count == 1 || first_row.all != count || first_row.numbers != count) return;
  for (char *at = names; at < rows - 1; at++)
    *at = (char)(*at == '\n' ? ' ' : *at == ' ' || *at == '\t' ? INNER_SPACE : *at);
  *found = (dialect){.text = names,
                     .first_line = (int32_t)count + 2,
                     .delimiter = ' ',
                     .name = "a GSLIB file",
                     .header_line = (int32_t)count + 2};
}

static bool is_rule(const char *line) {
  const size_t length = line_length(line);
  if (!line_has_only(line, "|+-=: ") || length < 3) return false;
  for (size_t i = 1; i < length; i++)
    if (line[i] == line[i - 1] && strchr("-=", line[i])) return true;
  return false;
}

// Cells between bars, with a rule under the header. SQL consoles print the same. A rule under every
// row marks no header, unless the first of those rules differs.
static void read_markdown(dialect *found) {
  const char *above = "";
  int32_t number = found->first_line, rows = 0, ruled_rows = 0;
  bool double_rule = false;
  for (char *line = found->text; *line; above = line, line = next_line(line), number++) {
    const bool under_row = memchr(above, '|', line_length(above)) != NULL;
    rows += under_row;
    if (!is_rule(line)) continue;
    ruled_rows += under_row;
    if (under_row && !found->name) {
      double_rule = memchr(line, '=', line_length(line)) != NULL;
      found->name = "a Markdown table";
      found->delimiter = '|';
      found->header_line = number - 1;
    }
    line_erase(line);
  }
  if (rows > 1 && ruled_rows == rows && !double_rule) found->header_line = 0;
  for (char *bold = found->text; found->name && (bold = strstr(bold, "**")) != NULL;)
    memset(bold, ' ', 2);
}

// Stata's bars part only the labels and the totals from the counts, which line up between them.
static bool has_several_counts_between_bars(char *text) {
  for (char *bar = strchr(text, '|'); bar; bar = strchr(bar + 1, '|')) {
    const size_t length = strspn(bar + 1, " 0123456789,.");
    if (!strchr("|\n", bar[length + 1])) continue;
    const char *number = bar + 1 + strspn(bar + 1, " "), *after = number + strcspn(number, " |\n");
    if (starts_with(after, "  ") && isdigit((unsigned char)after[strspn(after, " ")])) return true;
  }
  return false;
}

// numpy.savetxt writes its header as the last comment above the numbers, in any delimiter.
static void read_comment_header(dialect *found) {
  static const char separators[] = " \t,;|";
  char *comment = NULL, *row = found->text;
  int32_t number = found->first_line - 1;
  for (; *row == '#' || (*row && line_is_blank(row)); row = next_line(row), number++)
    comment = *row == '#' ? row : NULL;
  if (!comment) return;
  const char between[] = {found->delimiter, ' ', '\t', 0};
  const word_count names = count_words(comment + 1, separators), values = count_words(row, between);
  if (names.numbers > 0 || names.all != values.all || values.numbers != values.all ||
      values.all < 2)
    return;
  char *out = comment, *end = comment + line_length(comment);
  for (const char *in = comment + 1 + strspn(comment + 1, separators); in < end; in++) {
    if (!strchr(separators, *in))
      *out++ = *in;
    else if (in + 1 < end && !strchr(separators, in[1]))
      *out++ = found->delimiter;
  }
  memset(out, ' ', (size_t)(end - out));
  found->header_line = number;
  found->header_is_comment = true;
}

tws_status dialect_of(char *text, char delimiter, dialect *found) {
  bool left_aligned;
  *found = (dialect){.text = text, .first_line = 1, .delimiter = delimiter};
  read_sep_line(found);
  TWS_TRY(erase_surroundings(text, &left_aligned));
  const bool is_open = !found->delimiter;
  if (is_open || found->delimiter == ' ') read_gslib(found);
  if (!found->name && (is_open || found->delimiter == '|')) read_markdown(found);
  if (is_open && found->delimiter == '|' && has_several_counts_between_bars(text)) {
    for (char *bar = text; (bar = strchr(bar, '|')) != NULL;)
      *bar = ' ';
    TWS_REQUIRE(read_printout(found, false, true),
                "it has several numbers between two bars, and they do not line up as one table of "
                "counts; print the counts alone, without percentages");
  }
  if (!found->delimiter) found->delimiter = cells_evident_delimiter(found->text);
  const bool may_be_printed = !found->delimiter || found->delimiter == ' ';
  if (!found->delimiter) found->delimiter = cells_find_delimiter(found->text);
  if (!found->name) read_comment_header(found);
  if (!found->name && !found->header_line && may_be_printed)
    read_printout(found, left_aligned, false);
  return TWS_OK;
}
