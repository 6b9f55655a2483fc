#include "cli.h"

#include <stdarg.h>

#include "leftovers.h"
#include "progress.h"
#include "ranks.h"

void fail(int status, const char *format, ...) {
  progress_clear();
  remove_leftovers();
  if (ranks_fail(status)) {
    va_list arguments;
    va_start(arguments, format);
    fputs("twinstream: ", stderr);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
  }
  ranks_end();
  exit(status);
}

const char *with_flags(const char *text) {
  char *to = NEW(char, (int64_t)strlen(text) + 1), *start = to;
  while (*text) {
    const size_t length = *text == '`' ? strspn(text + 1, "abcdefghijklmnopqrstuvwxyz") : 0;
    if (length > 0 && text[length + 1] == '`') {
      to += sprintf(to, "--%.*s", (int)length, text + 1);
      text += length + 2;
    } else {
      *to++ = *text++;
    }
  }
  return start;
}

void must(tws_status status) {
  if (status == TWS_OK) return;
  const bool our_side = status == TWS_ERROR_DEVICE || status == TWS_ERROR_CANCELLED;
  fail(our_side ? EXIT_FAILED : EXIT_USAGE, "%s", with_flags(tws_error_message()));
}

void note(const char *format, ...) {
  if (own_rank() != 0) return;
  progress_clear();
  va_list arguments;
  va_start(arguments, format);
  vfprintf(stderr, format, arguments);
  fputc('\n', stderr);
  va_end(arguments);
}

void *allocate(int64_t count, size_t size) {
  // The chain keeps every block reachable, so that leak checkers see only the library's leaks.
  static void **latest;
  const double bytes = (double)count * (double)size;
  void **block = bytes < 1e12 ? calloc((size_t)bytes + 2 * sizeof *block, 1) : NULL;
  if (!block) refuse("this needs %.4g GB of memory at once, which is not to be had", bytes / 1e9);
  *block = latest;
  latest = block;
  return block + 2;
}

static char *format_text(const char *format, va_list arguments) {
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
  char *text = format_text(format, arguments);
  va_end(arguments);
  return text;
}

enum { MAX_WARNINGS = 100 };
static const char *given_warnings[MAX_WARNINGS + 1];

void warn(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  const char *text = format_text(format, arguments), **slot = given_warnings;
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

double value_at(tws_type type, const void *values, int64_t index) {
  if (type == TWS_F64) return ((const double *)values)[index];
  if (type == TWS_F32) return (double)((const float *)values)[index];
  if (type == TYPE_U32) return ((const uint32_t *)values)[index];
  return (double)(type == TWS_I64 ? ((const int64_t *)values)[index]
                                  : ((const int32_t *)values)[index]);
}

const char *type_name(tws_type type) {
  return (const char *const[]){"f64", "f32", "i64", "i32", "u32"}[type];
}
