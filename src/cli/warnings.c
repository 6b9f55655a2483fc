// Doubts about a result, each shown once and kept for the report.
#include "cli.h"

enum { MAX_WARNINGS = 100 };
static tws_message kept[MAX_WARNINGS];
static int64_t kept_count;

// Only the message's kind, details and text are kept. The text must last.
static void keep_warning(tws_message message) {
  // One file may be read twice, as the points and as the data.
  for (int64_t i = 0; i < kept_count; i++)
    if (strcmp(kept[i].text, message.text) == 0) return;
  if (kept_count == MAX_WARNINGS) return;
  if (kept_count == MAX_WARNINGS - 1)
    message = (tws_message){.text = "further warnings are not shown"};
  kept[kept_count++] = message;
  note("warning: %s", message.text);
}

void warn(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  keep_warning((tws_message){.text = text_of_list(format, arguments)});
  va_end(arguments);
}

static void show_message(const tws_message *message, void *file) {
  tws_message copy = *message;
  copy.finding = copy.advice = NULL;
  copy.text = file ? text_of("%s: %s", (const char *)file, spelled(message)) : spelled(message);
  if (message->kind == TWS_MESSAGE_NOTE)
    note("%s", copy.text);
  else
    keep_warning(copy);
}

tws_listener warnings_about(const char *file) {
  return (tws_listener){show_message, (void *)file};
}

const tws_message *warnings(int64_t *count) {
  *count = kept_count;
  return kept;
}
