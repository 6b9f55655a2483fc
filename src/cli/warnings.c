// Doubts about a result, each shown once and kept for the report.
#include "cli.h"

enum { MAX_WARNINGS = 100 };
static const char *given_warnings[MAX_WARNINGS + 1];

void warn(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  const char *text = text_of_list(format, arguments), **slot = given_warnings;
  va_end(arguments);
  // One file may be read twice, as the points and as the data.
  while (*slot && strcmp(*slot, text) != 0)
    slot++;
  if (*slot || slot == given_warnings + MAX_WARNINGS) return;
  *slot = slot == given_warnings + MAX_WARNINGS - 1 ? "further warnings are not shown" : text;
  note("warning: %s", *slot);
}

void warn_of(const tws_warnings *doubts) {
  for (int64_t i = 0; i < doubts->count; i++)
    warn("%s", with_flags(doubts->texts[i]));
}

const char *const *warnings(void) {
  return given_warnings;
}
