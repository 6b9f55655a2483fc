// What every part of the command shares: failing, notes, memory, text and warnings.
//
// Any failure ends the program through fail(), which removes unfinished files, so the code runs
// straight through. Nothing is kept until finish() commits it.
#ifndef TWS_CLI_CLI_H
#define TWS_CLI_CLI_H

#include <stdarg.h>

#include "basics.h"

_Noreturn void fail(int status, const char *format, ...) TWS_PRINTF_LIKE(2);
#define refuse(...) fail(EXIT_USAGE, __VA_ARGS__)

// Fails with the library's message unless all is well.
void must(tws_status status);
// A text of the library's, with each `option` as --option.
const char *with_flags(const char *text);
// The same for a message, with the command's own advice where that differs.
const char *spelled(const tws_message *message);

// A line on standard error.
void note(const char *format, ...) TWS_PRINTF_LIKE(1);

// Zeroed memory, which lasts until the program ends.
void *allocate(int64_t count, size_t size);
#define NEW(type, count) ((type *)allocate(count, sizeof(type)))

// As printf, into new memory.
char *text_of(const char *format, ...) TWS_PRINTF_LIKE(1);
char *text_of_list(const char *format, va_list arguments);

// A doubt about the result: a line on standard error, and an entry in the JSON report. It should
// name the flags that settle it.
void warn(const char *format, ...) TWS_PRINTF_LIKE(1);
// A listener that passes on the library's warnings. They name `file`, unless it is NULL.
tws_listener warnings_about(const char *file);
// Runs a review on every rank, each of its own share of the work. The first warning of each kind is
// passed on.
void review_on_all_ranks(void (*review)(tws_listener listener, const void *subject),
                         const void *subject);

// The warnings so far.
const tws_message *warnings(int64_t *count);

#endif
