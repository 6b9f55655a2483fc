#include "screen.h"

#include <stdio.h>
#include <utf8proc.h>

#include "cli/numbers.h"
#include "lines.h"

void screen_measure(const char *text, bool by_width, screen_line *line) {
  int32_t length = (int32_t)line_length(text), width = 0;
  while (length > 0 && text[length - 1] == ' ')
    length--;
  line->text = text;
  line->width = -1;
  for (int32_t at = 0; at < length;) {
    utf8proc_int32_t character;
    const int32_t size =
        (int32_t)utf8proc_iterate((const utf8proc_uint8_t *)text + at, length - at, &character);
    if (size <= 0 || character == '\t' || width + 2 > WIDEST_SCREEN) return;
    for (int32_t i = by_width && size > 1 ? utf8proc_charwidth(character) : 1; i > 0; i--)
      line->bytes[width++] = at;
    at += size;
  }
  line->bytes[width] = length;
  line->width = width;
}

span screen_trim(const screen_line *line, span part) {
  while (part.from < part.to && screen_is_space(line, part.from))
    part.from++;
  while (part.from < part.to && screen_is_space(line, part.to - 1))
    part.to--;
  return part;
}

span_words screen_words(const screen_line *line, span part) {
  span_words found = {0};
  bool after_number = false;
  int32_t quotes = 0;
  part = screen_trim(line, part);
  for (int32_t i = part.from; i < part.to; i++)
    if (line->text[line->bytes[i]] == '"') quotes += i == part.from || i + 1 == part.to ? 1 : 3;
  found.stray_quote = quotes != 0 && quotes != 2;
  for (; !span_is_empty(part); part = screen_trim(line, part)) {
    const int32_t start = line->bytes[part.from];
    while (part.from < part.to && !screen_is_space(line, part.from))
      part.from++;
    char word[64];
    snprintf(word, sizeof word, "%.*s", line->bytes[part.from] - start, line->text + start);
    const bool is_number = looks_like_number(word);
    found.words++;
    found.numbers += is_number;
    found.adjacent_numbers = found.adjacent_numbers || (is_number && after_number);
    found.wide_gap =
        found.wide_gap || (part.from < part.to && screen_is_space(line, part.from + 1));
    after_number = is_number;
  }
  return found;
}
