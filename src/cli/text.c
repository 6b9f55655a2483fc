// Formatted text of any length.
#include "cli.h"

char *text_of_list(const char *format, va_list arguments) {
  va_list again;
  va_copy(again, arguments);
  const int size = vsnprintf(NULL, 0, format, arguments) + 1;
  char *text = NEW(char, size);
  vsnprintf(text, (size_t)size, format, again);
  va_end(again);
  return text;
}

char *text_of(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  char *text = text_of_list(format, arguments);
  va_end(arguments);
  return text;
}
