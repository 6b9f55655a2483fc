// Errors, and the rules that hold for the whole API.
//
// - Arguments run: the object acted on, inputs, options, outputs.
// - Options may be NULL, and zero is each field's default. Leave `reserved` zero.
// - What a call hands out through a ** argument is yours, to end with its _destroy function, in any
//   order. These take NULL. No call keeps a pointer of yours unless its comment says so.
// - A call that fails or is cancelled leaves its streams as they were.
// - One context, with all that lives on it, serves one thread at a time.
// - After fork the CPU backend works, on one thread if the parent had several. OpenCL is refused if
//   the parent had used it.
#ifndef TWINSTREAM_STATUS_H
#define TWINSTREAM_STATUS_H

#include <stddef.h>
#include <stdint.h>

#define TWS_VERSION "1.1.0"

#if defined(TWS_API)
#elif !defined(_WIN32)
#define TWS_API __attribute__((visibility("default")))
#elif defined(TWS_BUILDING_DLL)
#define TWS_API __declspec(dllexport)
#else
#define TWS_API
#endif

// Has the compiler check a function's arguments against the format, which is argument number `at`.
#if defined(__MINGW32__) && !defined(__clang__)
#define TWS_PRINTF_LIKE(at) __attribute__((format(gnu_printf, at, (at) + 1)))
#elif defined(__GNUC__)
#define TWS_PRINTF_LIKE(at) __attribute__((format(printf, at, (at) + 1)))
#else
#define TWS_PRINTF_LIKE(at)
#endif

#ifdef __cplusplus
#define TWS_BEGIN extern "C" {
#define TWS_END }
#else
#define TWS_BEGIN
#define TWS_END
#endif

TWS_BEGIN

typedef enum tws_status {
  TWS_OK = 0,
  TWS_ERROR_ARGUMENT = 1,    // a value that the call cannot take
  TWS_ERROR_MEMORY = 2,      // too little memory, on the host or the device
  TWS_ERROR_UNAVAILABLE = 3, // no such device or instruction set, or no fp64 on this one
  TWS_ERROR_DEVICE = 4,      // an OpenCL call or the self-check failed
  TWS_ERROR_IO = 5,          // a file could not be read or written
  TWS_ERROR_FORMAT = 6,      // a state file is damaged, or from a later version
  TWS_ERROR_NOT_POSITIVE_DEFINITE = 7,
  TWS_ERROR_CANCELLED = 8
} tws_status;

// Why this thread's latest failed call failed. Valid until the thread's next failure.
TWS_API const char *tws_error_message(void);

// Sets that message and returns `status`, for libraries that are built on this one.
TWS_API tws_status tws_error_set(tws_status status, const char *format, ...) TWS_PRINTF_LIKE(2);

// Doubts about a result that is no error, as sentences for its user. Here and in errors, the name
// of an option may stand in `backticks`. messages.h has both as data.
typedef struct tws_warnings {
  int64_t count;
  char texts[16][256];
} tws_warnings;

// Adds one, if there is room.
TWS_API void tws_warnings_add(tws_warnings *warnings, const char *format, ...) TWS_PRINTF_LIKE(2);

// The version of the library in use; TWS_VERSION is that of the headers.
TWS_API const char *tws_version(void);

TWS_END

#endif
