#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <twinstream/status.h>

// Each thread has its own, so calls without a context can explain themselves too.
static _Thread_local char message[1024];

const char *tws_error_message(void) {
  return message;
}

tws_status tws_error_set(tws_status status, const char *format, ...) {
  char text[sizeof message]; // an argument may be the old message
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(text, sizeof text, format, arguments);
  va_end(arguments);
  memcpy(message, text, strlen(text) + 1);
  return status;
}

void tws_warnings_add(tws_warnings *warnings, const char *format, ...) {
  if (!warnings || (uint64_t)warnings->count >= sizeof warnings->texts / sizeof *warnings->texts)
    return;
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(warnings->texts[warnings->count++], sizeof *warnings->texts, format, arguments);
  va_end(arguments);
}

const char *tws_version(void) {
  return TWS_VERSION;
}
