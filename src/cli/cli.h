// What every part of the command shares: failing, notes, and memory.
//
// Any failure ends the program through fail(), which removes unfinished files, so the code runs
// straight through. Nothing is kept until finish() commits it.
#ifndef TWS_CLI_CLI_H
#define TWS_CLI_CLI_H

#include "basics.h"

#define PRINTF_LIKE(format_at) __attribute__((format(printf, format_at, (format_at) + 1)))

_Noreturn void fail(int status, const char *format, ...) PRINTF_LIKE(2);
#define refuse(...) fail(EXIT_USAGE, __VA_ARGS__)

// Fails with the library's message unless all is well.
void must(tws_status status);
// A library's message, with each `option` as --option.
const char *with_flags(const char *text);

// A line on standard error.
void note(const char *format, ...) PRINTF_LIKE(1);

// A doubt about the result: a line on standard error, and an entry in the JSON report. It should
// name the flags that settle it.
void warn(const char *format, ...) PRINTF_LIKE(1);
// Passes on a library's warnings.
void warn_of(const tws_warnings *doubts);
// The warnings so far, ending with NULL.
const char *const *warnings(void);

// These last until the program ends. The memory is zeroed.
void *allocate(int64_t count, size_t size);
#define NEW(type, count) ((type *)allocate(count, sizeof(type)))
char *text_of(const char *format, ...) PRINTF_LIKE(1);

// The command's one type beyond the library's: a TWS_I32 that holds a generator's unsigned word.
#define TYPE_U32 ((tws_type)(TWS_I32 + 1))

// A value of any type, as a double.
double value_at(tws_type type, const void *values, int64_t index);
const char *type_name(tws_type type);

#endif
