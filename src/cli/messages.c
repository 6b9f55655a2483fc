// The library's messages in the command's words.
#include "cli.h"

const char *with_flags(const char *text) {
  char *to = NEW(char, (int64_t)strlen(text) + 1), *start = to;
  while (*text) {
    const size_t length = *text == '`' ? strspn(text + 1, "abcdefghijklmnopqrstuvwxyz_") : 0;
    if (length > 0 && text[length + 1] == '`') {
      to += sprintf(to, "--%.*s", (int)length, text + 1);
      for (char *letter = to - length; letter < to; letter++)
        if (*letter == '_') *letter = '-';
      text += length + 2;
    } else {
      *to++ = *text++;
    }
  }
  return start;
}

// Some advice needs flags that only the command has.
static const char *advice_for(const tws_message *message) {
  switch (message->kind) {
  case TWS_MESSAGE_NEEDS_THREE_AXES:
    return "name them with --coordinates A,B,C, or give --grid three sizes";
  case TWS_MESSAGE_SINGULAR_CONDITIONAL:
    return text_of("%s, with --draws 0", message->advice);
  case TWS_MESSAGE_GRID_APART: {
    const double bottom = tws_message_detail(message, "bottom");
    return text_of(
        "pass --origin %.10g,%.10g%s to move the grid there, or --cover to fit it to the "
        "data",
        tws_message_detail(message, "west"), tws_message_detail(message, "south"),
        isnan(bottom) ? "" : text_of(",%.10g", bottom));
  }
  case TWS_MESSAGE_NOT_SYMMETRIC:
    return tws_message_detail(message, "one_sided") == 1
               ? "if the file has one triangle of the matrix, pass --triangle"
               : message->advice;
  case TWS_MESSAGE_TOTALS:
    return "if it is a total, pass --totals";
  case TWS_MESSAGE_NOTHING_TO_TEST:
    return "to count the file's rows by two columns, pass --tabulate A,B";
  default:
    return message->advice;
  }
}

const char *spelled(const tws_message *message) {
  const char *advice = advice_for(message);
  return with_flags(text_of("%s%s%s", message->finding, *advice ? "; " : "", advice));
}

void must(tws_status status) {
  if (status == TWS_OK) return;
  const bool our_side = status == TWS_ERROR_DEVICE || status == TWS_ERROR_CANCELLED;
  fail(our_side ? EXIT_FAILED : EXIT_USAGE, "%s", spelled(tws_error()));
}
