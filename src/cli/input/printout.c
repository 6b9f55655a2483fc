#include "printout.h"

#include <stdio.h>
#include <stdlib.h>

#include "alignment.h"
#include "lines.h"

enum { LINES_TRIED = 30 };

static char *skip_erased(char *line) {
  while (line_is_erased(line))
    line = next_line(line);
  return line;
}

static char *end_of_block(char *line) {
  while (*line && (line_is_erased(line) || !line_is_blank(line)))
    line = next_line(line);
  return line;
}

// R prints the name of the columns' variable above the header, and indents it by the width of the
// row labels. It indents those labels too.
static bool names_the_columns(const char *above, const printout *lines) {
  screen_line line;
  const int32_t indent = (int32_t)strspn(above, " ");
  if (indent < 2 || line_is_erased(above)) return false;
  screen_measure(above, lines->by_width, &line);
  if (screen_words(&line, (span){0, line.width}).wide_gap) return false;
  for (char *text = lines->header; text < lines->end; text = next_line(text)) {
    if (line_is_erased(text)) continue;
    screen_measure(text, lines->by_width, &line);
    if (line.width <= indent || !screen_is_space(&line, indent) ||
        (text == lines->header ? *text == ' ' && (int32_t)strspn(text, " ") < indent
                               : !starts_with(text, "  ")))
      return false;
  }
  return true;
}

// Whether the line under the header stops short of the last column, as a line of names does.
static bool has_names(const printout *lines) {
  screen_line header, below;
  screen_measure(lines->header, lines->by_width, &header);
  screen_measure(lines->rows, lines->by_width, &below);
  const span_words words = screen_words(&below, (span){0, below.width});
  return below.width > 0 && below.width < header.width - 1 && words.numbers < words.words;
}

static bool align_from(printout *lines, printed_columns *columns) {
  lines->rows = skip_erased(next_line(lines->header));
  lines->end = end_of_block(lines->rows);
  lines->names = NULL;
  if (align_columns(lines, columns)) return true;
  if (!has_names(lines)) return false;
  lines->names = lines->rows;
  lines->rows = skip_erased(next_line(lines->names));
  return align_columns(lines, columns);
}

// Writes a cell so that the split at spaces keeps it whole. It drops quotes around the cell.
static void write_cell(FILE *out, const screen_line *line, span cell) {
  cell = screen_trim(line, cell);
  if (span_is_empty(cell)) {
    fputs("\"\" ", out);
    return;
  }
  const char *from = line->text + line->bytes[cell.from], *to = line->text + line->bytes[cell.to];
  const bool quoted = to - from > 2 && strchr("\"`", *from) && to[-1] == *from;
  for (const char *at = from + quoted; at < to - quoted; at++)
    fputc(*at == ' ' ? INNER_SPACE : *at == '"' ? '\'' : *at, out);
  fputc(' ', out);
}

static void write_header(FILE *out, const printout *lines, const printed_columns *columns) {
  screen_line header, names;
  screen_measure(lines->header, lines->by_width, &header);
  screen_measure(lines->names ? lines->names : lines->header, lines->by_width, &names);
  // Above mere row numbers, pandas prints the name of the columns' variable.
  const bool skips_corner =
      columns->has_index && columns->at[1].extent.from > columns->at->extent.to + 1 &&
      columns->at->run.first == 0 && counts_up(columns->at->run, columns->rows);
  for (int32_t i = 0; i < columns->count - columns->is_series; i++)
    write_cell(out, i < columns->labels ? &names : &header,
               i == 0 && skips_corner ? (span){0, 0} : columns->at[i].extent);
  if (columns->is_series) fputs("count", out);
}

static void write_lines(FILE *out, char *text, const printout *lines,
                        const printed_columns *columns, const char *name_above) {
  const char *label_lines[WIDEST_SCREEN / 2] = {0}; // the latest line that had each label
  screen_line line, earlier;
  for (; *text; text = next_line(text), fputc('\n', out)) {
    if (text == lines->header) write_header(out, lines, columns);
    if (text == name_above || line_is_erased(text) || (text >= lines->header && text < lines->rows))
      continue;
    if (text < lines->header || text >= lines->end) {
      fwrite(text, 1, line_length(text), out);
      continue;
    }
    screen_measure(text, lines->by_width, &line);
    for (int32_t i = 0; i < columns->count; i++) {
      const bool repeats = span_is_empty(screen_trim(&line, columns->at[i].extent));
      if (repeats) screen_measure(label_lines[i], lines->by_width, &earlier);
      if (!repeats) label_lines[i] = text;
      write_cell(out, repeats ? &earlier : &line, columns->at[i].extent);
    }
  }
}

// Finds the header, and returns its line's number, or 0. `above` receives the line above it.
static int32_t find_header(const dialect *found, printout *lines, printed_columns *columns,
                           const char **above) {
  *above = "";
  lines->header = found->text;
  for (int32_t number = 1; *lines->header && number <= LINES_TRIED; number++) {
    printout below = *lines;
    below.header = next_line(lines->header);
    below.end = end_of_block(below.header);
    const bool is_above_rule = found->first_line + number - 1 == found->header_line;
    const bool may_head = found->header_line
                              ? is_above_rule
                              : !line_is_blank(lines->header) &&
                                    (line_is_blank(below.header) ||
                                     line_length(below.header) == line_length(lines->header) ||
                                     !names_the_columns(lines->header, &below));
    if (may_head && align_from(lines, columns)) return number;
    // No header comes after a row of numbers.
    if (!line_is_blank(lines->header) && line_has_only(lines->header, " 0123456789.-+eE")) break;
    *above = lines->header;
    lines->header = below.header;
  }
  return 0;
}

bool read_printout(dialect *found, bool left_aligned, bool ruled) {
  printout lines = {.by_width = true, .left_aligned = left_aligned};
  printed_columns columns;
  const char *above;
  int32_t number = find_header(found, &lines, &columns, &above);
  lines.by_width = number > 0;
  if (number == 0) number = find_header(found, &lines, &columns, &above);
  if (number == 0) return false;
  const bool named_above = ruled || names_the_columns(above, &lines);
  if (named_above && columns.labels == 0) columns.labels = 1;
  const bool marks_header = columns.labels > 0 || line_is_erased(next_line(lines.header));
  bool has_spaces = columns.was_joined;
  screen_line line;
  for (char *text = lines.header; text < lines.end && !has_spaces; text = next_line(text)) {
    screen_measure(text, lines.by_width, &line);
    has_spaces =
        !line_is_erased(text) && screen_words(&line, (span){0, line.width}).words > columns.count;
  }
  size_t size;
  FILE *out = marks_header || has_spaces ? open_memstream(&found->own_text, &size) : NULL;
  if (!out) return false;
  write_lines(out, found->text, &lines, &columns, named_above ? above : NULL);
  if (fclose(out) != 0) return false;
  found->text = found->own_text;
  found->delimiter = ' ';
  found->name = "a printed table";
  found->header_line = marks_header ? found->first_line + number - 1 : 0;
  found->label_columns = columns.labels;
  return true;
}
