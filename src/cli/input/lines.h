// Walking over the lines of a text, which end in '\n' or with the text.
#ifndef TWS_CLI_INPUT_LINES_H
#define TWS_CLI_INPUT_LINES_H

#include <stdbool.h>
#include <string.h>

static inline size_t line_length(const char *line) {
  return strcspn(line, "\n");
}

static inline char *next_line(char *line) {
  line += line_length(line);
  return line + (*line != 0);
}

static inline bool line_has_only(const char *line, const char *characters) {
  return strspn(line, characters) == line_length(line);
}

static inline bool line_holds(const char *line, const char *part) {
  const size_t length = line_length(line), size = strlen(part);
  for (size_t i = 0; i + size <= length; i++)
    if (line[i] == *part && strncmp(line + i, part, size) == 0) return true;
  return false;
}

// An erased line starts with this control character. It is blank, but leaves no gap in a printout.
#define ERASED "\x1e"

static inline bool line_is_blank(const char *line) {
  return line_has_only(line, " \t" ERASED);
}

static inline bool line_is_erased(const char *line) {
  return *line == *ERASED;
}

static inline void line_erase(char *line) {
  const size_t length = line_length(line);
  memset(line, ' ', length);
  if (length > 0) *line = *ERASED;
}

static inline bool starts_with(const char *line, const char *start) {
  return strncmp(line, start, strlen(start)) == 0;
}

// Stands for a space inside a label where spaces also divide the cells. Like every control
// character, it turns back into a space when the cells are cut.
#define INNER_SPACE '\x1f'

#endif
