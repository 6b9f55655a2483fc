#include "alignment.h"

#include <stdio.h>
#include <stdlib.h>

#include "cli/numbers.h"
#include "lines.h"

static bool find_gutters(const printout *lines, printed_columns *columns) {
  bool used[WIDEST_SCREEN + 1] = {0};
  screen_line line;
  for (char *text = lines->header; text < lines->end; text = next_line(text)) {
    if (line_is_erased(text)) continue;
    screen_measure(text, lines->by_width, &line);
    if (line.width < 0) return false;
    for (int32_t i = 0; i < line.width; i++)
      used[i] = used[i] || !screen_is_space(&line, i);
  }
  columns->count = 0;
  for (int32_t i = 0; i < WIDEST_SCREEN; i++) {
    if (used[i] && (i == 0 || !used[i - 1])) columns->at[columns->count++].extent.from = i;
    if (used[i]) columns->at[columns->count - 1].extent.to = i + 1;
  }
  return columns->count >= 2;
}

static bool holds_value(const screen_line *line, span cell) {
  char text[64];
  snprintf(text, sizeof text, "%.*s", line->bytes[cell.to] - line->bytes[cell.from],
           line->text + line->bytes[cell.from]);
  return !strchr(text, ' ') && (looks_like_number(text) || is_missing(text));
}

typedef struct {
  span place;
  const char *text;
} first_cell;

static void look_at_row(const screen_line *line, printed_columns *columns, first_cell *firsts) {
  span previous = {0, 0};
  for (int32_t i = 0; i < columns->count; i++) {
    printed_column *column = &columns->at[i];
    const span cell = screen_trim(line, column->extent);
    if (!span_is_empty(cell)) {
      const char *text = line->text + line->bytes[cell.from];
      const size_t size = (size_t)(line->bytes[cell.to] - line->bytes[cell.from]);
      const bool is_value = holds_value(line, cell);
      if (is_value) run_add(&column->run, strtod(text, NULL));
      if (column->filled++ == 0) firsts[i] = (first_cell){cell, text};
      column->numbers += is_value;
      column->cells_end = cell.to;
      column->same_left = column->same_left && cell.from == firsts[i].place.from;
      column->same_right = column->same_right && cell.to == firsts[i].place.to;
      column->constant = column->constant && column->same_left && column->same_right &&
                         firsts[i].text && strncmp(text, firsts[i].text, size) == 0;
      if (!span_is_empty(previous) && cell.from > previous.to + 1) column[-1].tight = false;
    }
    previous = cell;
  }
}

// Describes each column, from its extent.
static void look_at_columns(const printout *lines, printed_columns *columns) {
  first_cell firsts[WIDEST_SCREEN / 2] = {0};
  screen_line line;
  screen_measure(lines->header, lines->by_width, &line);
  for (printed_column *at = columns->at; at < columns->at + columns->count; at++)
    *at = (printed_column){.extent = at->extent,
                           .heading = screen_trim(&line, at->extent),
                           .same_left = true,
                           .same_right = true,
                           .constant = true,
                           .tight = at + 1 < columns->at + columns->count &&
                                    at[1].extent.from == at->extent.to + 1};
  columns->rows = 0;
  for (char *text = lines->rows; text < lines->end; text = next_line(text)) {
    if (line_is_erased(text)) continue;
    screen_measure(text, lines->by_width, &line);
    look_at_row(&line, columns, firsts);
    columns->rows++;
  }
}

static bool is_headed(const printed_column *column) {
  return !span_is_empty(column->heading);
}

static bool is_values(const printed_column *column) {
  return column->filled > 0 && column->numbers == column->filled;
}

static void remove_column(printed_columns *columns, int32_t i) {
  memmove(&columns->at[i], &columns->at[i + 1],
          (size_t)(--columns->count - i) * sizeof *columns->at);
}

// Makes one column of column i and the next.
static void join(const printout *lines, printed_columns *columns, int32_t i) {
  columns->at[i].extent.to = columns->at[i + 1].extent.to;
  remove_column(columns, i + 1);
  columns->was_joined = true;
  look_at_columns(lines, columns);
}

// Under a line of names, each name starts a column of labels. The header's words above those
// columns name the columns' variable. R's ftable prints that name just after the labels.
static bool join_under_names(const printout *lines, printed_columns *columns) {
  screen_line names;
  screen_measure(lines->names, lines->by_width, &names);
  int32_t values = 0;
  while (values < columns->count &&
         (columns->at[values].extent.from < names.width || !is_values(&columns->at[values]) ||
          !is_headed(&columns->at[values])))
    values++;
  if (values == 0 || values == columns->count) return false;
  // The words of the first column's heading are not among the labels.
  int32_t labels = values;
  while (labels > 1 && columns->at[labels - 1].filled == 0 &&
         columns->at[labels - 1].extent.from >= names.width)
    labels--;
  if (labels < values && columns->at[labels - 1].tight) labels++;
  for (int32_t i = labels - 1; i > 0; i--) {
    const printed_column *column = &columns->at[i];
    if (column->filled > 0 && column->same_left && !screen_is_space(&names, column->extent.from) &&
        screen_is_space(&names, column->extent.from - 1))
      continue;
    join(lines, columns, i - 1);
    labels--;
  }
  columns->labels = labels;
  return true;
}

static bool text_is_left_aligned(const printout *lines, const printed_columns *columns) {
  bool found = lines->left_aligned;
  for (const printed_column *at = columns->at + 1; at < columns->at + columns->count; at++)
    found = found || (is_headed(at) && !is_values(at) && at->same_left && !at->same_right);
  return found;
}

// Whether a column without a heading holds the first words of the next column's labels. Row names
// differ, and line up on the left. "Stage" before rising numbers does not differ, and "Former"
// before "smoker" lines up on the right.
static bool starts_labels(const printed_columns *columns, int32_t i) {
  const printed_column *piece = &columns->at[i], *next = piece + 1;
  const bool follows_a_label =
      i > 0 && !is_headed(piece - 1) && !(i == 1 && counts_up(piece[-1].run, columns->rows));
  if (!piece->tight || columns->rows < 2 || counts_up(piece->run, columns->rows) ||
      is_headed(piece) || follows_a_label || !is_headed(next))
    return false;
  const bool is_one_word = piece->constant && piece->filled == columns->rows;
  return is_values(next) ? is_one_word && !is_values(piece) &&
                               (next->run.rises || (i == 1 && columns->rows > 3))
                         : is_one_word || (piece->same_right && !piece->same_left);
}

// Which way a piece of a label belongs: -1 for the left, 1 for the right, or 0 if neither.
static int32_t side_of_piece(const printed_columns *columns, int32_t i, bool left_aligned) {
  const printed_column *piece = &columns->at[i], *left = piece - 1, *right = piece + 1;
  const bool may_go_left = i > 0 && left->tight && !(is_values(left) && is_values(piece)),
             may_go_right = piece->tight && !(is_values(right) && is_values(piece));
  if (is_headed(piece)) {
    const bool reads_on =
        may_go_right && (!may_go_left || right->heading.from <= piece->heading.to + 1);
    return left_aligned && may_go_left && !is_values(right) ? -1 : reads_on ? 1 : -may_go_left;
  }
  if (left_aligned && may_go_left && is_headed(left)) return -1;
  if (starts_labels(columns, i)) return 1;
  const bool after_row_numbers = i == 1 && !is_headed(left) && is_values(left);
  if (may_go_right && !is_values(right) && i > 0 && (is_headed(left) || after_row_numbers))
    return 1;
  if (may_go_left && !(is_headed(left) && is_values(left) && i > 1)) return -1;
  return may_go_right && i > 0 ? 1 : 0;
}

// pandas prints a Series of counts under the names of its levels, each at its column's left edge.
static bool is_series(const printed_columns *columns) {
  const printed_column *last = &columns->at[columns->count - 1];
  return columns->count > 2 && !is_headed(last) && is_values(last) &&
         last->filled == columns->rows && last->extent.from > last[-1].extent.to + 1 &&
         is_headed(columns->at) && columns->at->heading.from == 0;
}

// Counts line up on the right. pandas' index and ftable's labels line up on the left.
static bool has_index(const printed_columns *columns) {
  const printed_column *first = columns->at;
  bool found = is_values(first) && first->same_left && first->heading.from == first->extent.from &&
               (!first->same_right || first->cells_end < first->heading.to);
  for (const printed_column *at = first + 1; at < first + columns->count; at++)
    found = found && at->same_right && at->cells_end == at->heading.to;
  return found;
}

// pandas leaves two spaces between columns, so there one space between words is inside a label.
static void join_close_columns(const printout *lines, printed_columns *columns) {
  const printed_column *last = &columns->at[columns->count - 1];
  if (lines->left_aligned || columns->is_series || !is_values(last) ||
      last->extent.from == last[-1].extent.to + 1)
    return;
  for (int32_t i = columns->count - 3; i >= columns->labels; i--) {
    const printed_column *left = &columns->at[i], *right = left + 1;
    if (left->tight && is_headed(left) && is_headed(right) && !is_values(left) &&
        !is_values(right) && left->filled > 0 && right->filled > 0 && left->same_right &&
        right->same_left && right->heading.from == left->heading.to + 1)
      join(lines, columns, i);
  }
}

// A compact ftable has the corner "rows | columns".
static void join_compact_corner(const printout *lines, printed_columns *columns) {
  if (lines->names || !line_holds(lines->header, " | ")) return;
  const char *bar = strstr(lines->header, " | ");
  screen_line header;
  screen_measure(lines->header, lines->by_width, &header);
  while (columns->count > 2 && (columns->at[1].filled == 0 || !is_values(&columns->at[1]) ||
                                header.text + header.bytes[columns->at[0].heading.to] <= bar + 2))
    join(lines, columns, 0);
  columns->labels = 1;
}

static bool join_pieces(const printout *lines, printed_columns *columns) {
  join_compact_corner(lines, columns);
  columns->is_series = !lines->names && is_series(columns);
  const bool left_aligned = columns->is_series || text_is_left_aligned(lines, columns);
  join_close_columns(lines, columns);
  for (int32_t i = columns->labels; i < columns->count - columns->is_series; i++) {
    if (is_headed(&columns->at[i]) ? columns->at[i].filled > 0
                                   : i == 0 && !starts_labels(columns, 0))
      continue;
    const int32_t side = side_of_piece(columns, i, left_aligned);
    if (side == 0) return false;
    i -= side < 0;
    join(lines, columns, i--);
  }
  if (columns->is_series) columns->labels = columns->count - 1;
  columns->has_index = columns->labels == 0 && has_index(columns);
  if (columns->labels == 0 && (!is_headed(columns->at) || columns->has_index)) columns->labels = 1;
  return columns->count >= 2;
}

// No cell may hold two numbers, and only labels may be left out where they repeat.
static bool cells_are_whole(const printout *lines, const printed_columns *columns) {
  screen_line line;
  screen_measure(lines->header, lines->by_width, &line);
  for (int32_t i = columns->labels; i < columns->count; i++)
    if (screen_words(&line, columns->at[i].extent).stray_quote) return false;
  for (char *text = lines->rows; text < lines->end; text = next_line(text)) {
    if (line_is_erased(text)) continue;
    screen_measure(text, lines->by_width, &line);
    for (int32_t i = 0; i < columns->count; i++) {
      const span_words cell = screen_words(&line, columns->at[i].extent);
      const bool may_repeat = i + 1 < columns->labels && text != lines->rows;
      if (cell.wide_gap || cell.stray_quote ||
          (cell.adjacent_numbers && (i > 0 || cell.words == cell.numbers)) ||
          (cell.words == 0 && !may_repeat))
        return false;
    }
  }
  return true;
}

// pandas pads headings that are numbers on their right.
static bool headings_line_up(const printout *lines, const printed_columns *columns) {
  screen_line header;
  screen_measure(lines->header, lines->by_width, &header);
  for (const printed_column *at = columns->at + columns->labels; at < columns->at + columns->count;
       at++)
    if (is_headed(at) &&
        !(columns->labels > 0 && at->same_right && holds_value(&header, at->heading)) &&
        at->heading.to != at->extent.to && at->heading.from != at->extent.from &&
        at->heading.from - at->extent.from != at->extent.to - at->heading.to)
      return false;
  return true;
}

// Lines without any padding that differ in length have their gutters by chance.
static bool is_padded(const printout *lines) {
  for (char *text = lines->header; text < lines->end; text = next_line(text)) {
    if (line_is_erased(text)) continue;
    if (*text == ' ' || line_holds(text, "  ")) return true;
  }
  screen_line header, line;
  screen_measure(lines->header, lines->by_width, &header);
  for (char *text = lines->rows; text < lines->end; text = next_line(text)) {
    screen_measure(text, lines->by_width, &line);
    if (!line_is_erased(text) && line.width != header.width) return false;
  }
  return true;
}

bool align_columns(const printout *lines, printed_columns *columns) {
  columns->labels = 0;
  columns->was_joined = false;
  if (!find_gutters(lines, columns) || !is_padded(lines)) return false;
  look_at_columns(lines, columns);
  return columns->rows > 0 && (!lines->names || join_under_names(lines, columns)) &&
         join_pieces(lines, columns) && headings_line_up(lines, columns) &&
         cells_are_whole(lines, columns);
}
