// Composing and sending messages. It needs the public API alone, so both libraries use it.
#ifndef TWS_MESSAGES_H
#define TWS_MESSAGES_H

#include <stdarg.h>
#include <stdio.h>
#include <twinstream/messages.h>

enum { TWS_TEXT_SIZE = 1024 };

TWS_PRINTF_LIKE(2) static inline const char *tws_format_text(char *text, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(text, TWS_TEXT_SIZE, format, arguments);
  va_end(arguments);
  return text;
}

// As printf, into memory that lasts until the end of the enclosing block.
#define TWS_TEXT(...) tws_format_text((char[TWS_TEXT_SIZE]){0}, __VA_ARGS__)

// TWS_MESSAGE(FLAT_MAP, finding, advice, {"range", range}, ...). Write {0} for no details.
#define TWS_MESSAGE(kind, finding, advice, ...)                                                    \
  ((tws_message){TWS_MESSAGE_##kind, finding, advice, .details = {__VA_ARGS__}})

static inline const char *tws_join_message(char *text, const tws_message *message) {
  return tws_format_text(text, "%s%s%s", message->finding, *message->advice ? "; " : "",
                         message->advice);
}

static inline void tws_send(tws_listener listener, tws_message message) {
  char text[TWS_TEXT_SIZE];
  message.text = tws_join_message(text, &message);
  if (listener.handler) listener.handler(&message, listener.user);
}

#define TWS_WARN(listener, ...) tws_send(listener, TWS_MESSAGE(__VA_ARGS__))

static inline void tws_list_warning(const tws_message *message, void *warnings) {
  if (message->kind != TWS_MESSAGE_NOTE) tws_warnings_add(warnings, "%s", message->text);
}

// Empties a list of warnings, and returns a listener that fills it.
static inline tws_listener tws_listing_listener(tws_warnings *warnings) {
  warnings->count = 0;
  return (tws_listener){tws_list_warning, warnings};
}

#endif
