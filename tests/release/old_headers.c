// Fails the build if today's headers were found in place of the release's.
#include <twinstream/twinstream.h>

#if defined(TWINSTREAM_GENERATORS_H) && !defined(__clang_analyzer__)
#error "These are not the headers of commit dd856de."
#endif
