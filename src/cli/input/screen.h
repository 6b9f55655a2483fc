// A line of a printout by screen columns, which differ from bytes where a character has several.
#ifndef TWS_CLI_INPUT_SCREEN_H
#define TWS_CLI_INPUT_SCREEN_H

#include <stdbool.h>
#include <stdint.h>

enum { WIDEST_SCREEN = 1024 };

typedef struct {
  const char *text;
  int32_t width;                    // without spaces at the end; -1 if it is too wide or has a tab
  int32_t bytes[WIDEST_SCREEN + 1]; // where each column's character starts
} screen_line;

// R gives an East Asian character two columns, and pandas by default gives it one.
void screen_measure(const char *text, bool by_width, screen_line *line);

static inline bool screen_is_space(const screen_line *line, int32_t column) {
  return column < 0 || column >= line->width || line->text[line->bytes[column]] == ' ';
}

// The screen columns from `from` up to `to`.
typedef struct {
  int32_t from, to;
} span;

static inline bool span_is_empty(span part) {
  return part.from >= part.to;
}

// The span without the spaces at its ends.
span screen_trim(const screen_line *line, span part);

// How many of a span's words are numbers, and whether two of those stand side by side.
typedef struct {
  int32_t words, numbers;
  bool adjacent_numbers;
  bool stray_quote; // a quote that is not one of a pair around the whole span
  bool wide_gap;    // two words are more than one space apart
} span_words;

span_words screen_words(const screen_line *line, span part);

#endif
