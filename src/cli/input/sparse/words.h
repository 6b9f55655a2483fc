// Text as lines of words that spaces or tabs part. The words are cut in place.
#ifndef TWS_CLI_INPUT_SPARSE_WORDS_H
#define TWS_CLI_INPUT_SPARSE_WORDS_H

#include "cli/cli.h"
#include "cli/numbers.h"

typedef struct {
  const char *name;
  char *rest, *line; // the text after this line, and what is left of this line
  int64_t number;    // of this line
} word_reader;

// Goes to the next line that has a word and is no comment; false at the end.
static inline bool next_line(word_reader *reader) {
  while (*reader->rest) {
    reader->line = reader->rest + strspn(reader->rest, " \t");
    reader->rest += strcspn(reader->rest, "\n");
    if (*reader->rest) *reader->rest++ = 0;
    reader->number++;
    if (*reader->line && !strchr("%#", *reader->line)) return true;
  }
  return false;
}

// The line's next word, without any quotes around it; or NULL.
static inline const char *next_word(word_reader *reader) {
  char *word = reader->line;
  if (!word || !*word) return NULL;
  const bool is_quoted = *word == '"' && strchr(word + 1, '"');
  word += is_quoted;
  char *end = word + strcspn(word, is_quoted ? "\"" : " \t");
  if (*end) *end++ = 0;
  reader->line = end + strspn(end, " \t");
  return word;
}

#define refuse_line(reader, format, ...)                                                           \
  refuse("%s, line %" PRId64 ": " format, (reader)->name, (reader)->number, __VA_ARGS__)

static inline int64_t whole_word(word_reader *reader, const char *what, int64_t lowest,
                                 int64_t highest) {
  const char *word = next_word(reader);
  int64_t value;
  if (!word) refuse_line(reader, "%s is missing", what);
  if (!whole_from_text(word, &value) || value < lowest || value > highest)
    refuse_line(reader, "%s is '%.40s'; it must be a whole number from %" PRId64 " to %" PRId64,
                what, word, lowest, highest);
  return value;
}

static inline double real_word(word_reader *reader, const char *what) {
  const char *word = next_word(reader);
  if (!word) refuse_line(reader, "%s is missing", what);
  char *end;
  const double value = strtod(word, &end);
  if (*end || end == word) refuse_line(reader, "%s is '%.40s', which is no number", what, word);
  return value;
}

static inline void end_line(word_reader *reader) {
  const char *word = next_word(reader);
  if (word) refuse_line(reader, "'%.40s' is one word too many", word);
}

#endif
