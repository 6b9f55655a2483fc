#include "dialects.h"

#include <ctype.h>
#include <stdlib.h>

#include "cells.h"
#include "console.h"
#include "lines.h"
#include "cli/numbers.h"

static bool starts_with(const char *line, const char *start) {
  return strncmp(line, start, strlen(start)) == 0;
}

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

// "(2 rows)" from SQL, or "[2 rows x 3 columns]" from pandas.
static bool is_row_count(const char *line) {
  return (*line == '(' || *line == '[') && isdigit((unsigned char)line[1]) &&
         starts_with(line + 1 + strspn(line + 1, "0123456789"), " row");
}

// What comes along when a table is pasted: code fences, the prompt with its command, its size, and
// the "##" that knitr puts before every line of output.
static void erase_surroundings(char *text) {
  bool knitted = true, opening = true;
  for (char *line = text; *line; line = next_line(line)) {
    const bool command = (starts_with(line, "> ") && memchr(line, '(', line_length(line))) ||
                         starts_with(line, ">>> ") || starts_with(line, "In [") ||
                         starts_with(line, "Out[");
    const bool prompt = *line == '>' && line_has_only(line, "> ");
    if (is_row_count(line) || starts_with(line, "```") || starts_with(line, "~~~") || prompt ||
        (opening && command))
      line_erase(line);
    if (line_is_blank(line)) continue;
    opening = false;
    knitted = knitted && starts_with(line, "##");
  }
  for (char *line = text; knitted && *line; line = next_line(line))
    if (*line == '#') memset(line, INNER_SPACE, 2);
  // The marks are closed up, so that the columns start where R printed them.
  char *out = text;
  for (const char *in = text; knitted && *in; in++)
    if (*in != INNER_SPACE && (in == text || in[-1] != INNER_SPACE || *in != ' ')) *out++ = *in;
  if (knitted) *out = 0;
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

// Cells between bars, with a rule of dashes under the header. SQL consoles print the same.
static void read_markdown(dialect *found) {
  const char *above = "";
  int32_t number = found->first_line;
  for (char *line = found->text; *line; above = line, line = next_line(line), number++) {
    const size_t length = line_length(line);
    if (!line_has_only(line, "|+-=: ") || length < 3) continue;
    const char *dashes = strstr(line, "--");
    if (!dashes || dashes >= line + length) continue;
    line_erase(line);
    if (found->header_line || !memchr(above, '|', line_length(above))) continue;
    found->name = "a Markdown table";
    found->delimiter = '|';
    found->header_line = number - 1;
  }
  for (char *bold = found->text; found->header_line && (bold = strstr(bold, "**")) != NULL;)
    memset(bold, ' ', 2);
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

dialect dialect_of(char *text, char delimiter) {
  dialect found = {.text = text, .first_line = 1, .delimiter = delimiter};
  read_sep_line(&found);
  erase_surroundings(text);
  if (!found.delimiter || found.delimiter == ' ') read_gslib(&found);
  if (!found.name && (!found.delimiter || found.delimiter == '|')) read_markdown(&found);
  if (!found.delimiter) found.delimiter = cells_find_delimiter(found.text);
  if (!found.header_line) read_comment_header(&found);
  if (!found.header_line && found.delimiter == ' ') {
    found.header_line = console_table_unfold(found.text);
    found.row_names = found.header_line > 0;
    if (found.row_names) found.name = "a printed table";
  }
  return found;
}
