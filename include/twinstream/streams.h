// Streams of random numbers: creating, moving, dividing and saving them.
#ifndef TWINSTREAM_STREAMS_H
#define TWINSTREAM_STREAMS_H

#include "context.h"
#include "generators.h"
#include "messages.h"

TWS_BEGIN

// The same on every machine, because the number of streams decides the values.
#define TWS_DEFAULT_STREAMS 65536

// Hands out streams of one generator that never overlap.
typedef struct tws_creator tws_creator;
// A set of streams, on a context.
typedef struct tws_streams tws_streams;

// MRG31k3p: (a0, a1, a2, b0, b1, b2), newest first. Each a is below 2147483647 and each b below
//   2147462579, and neither triple is all zero.
// MRG32k3a: two such triples, oldest first as in R, below 4294967087 and 4294944443.
// Philox: the key, the steps taken and the subsequence, each as its low and its high word.
// LFSR113: four words of at least 2, 8, 16 and 128, and then two zeros.
typedef struct tws_state {
  uint32_t values[6];
} tws_state;

typedef struct tws_generator_info {
  const char *name;
  tws_state default_seed;
  int32_t state_words, word_bits;
  int32_t stream_power, substream_power; // they start 2 to these powers of steps apart
  int64_t streams;                       // that a creator has
  int64_t reserved[4];
} tws_generator_info;

// The generators in turn, by their tws_generator, and then NULL.
TWS_API const tws_generator_info *tws_generator_at(int64_t index);

typedef struct tws_creator_options {
  int64_t generator; // a tws_generator
  int64_t reserved[7];
} tws_creator_options;

// Scrambles a number into a valid seed for MRG31k3p. Neighbouring numbers give unrelated streams.
TWS_API tws_state tws_seed(uint64_t number);

// The same for any generator. MRG32k3a's is that of R's set.seed, for a number within 2^31 - 1 of
// zero (cast a negative one); Philox's key is the number itself.
TWS_API tws_status tws_generator_seed(tws_generator generator, uint64_t number, tws_state *seed);

// A seed from any text, by SHA-256. For a random seed, hash some entropy.
TWS_API tws_status tws_seed_hash(tws_generator generator, const char *text, tws_state *seed);

// The seed of a child, from where its parent's first stream starts and from a key in UTF-8. Write a
// whole number as its decimal digits. The seed does not depend on what the parent has drawn.
TWS_API tws_status tws_seed_split(tws_generator generator, tws_state start, const char *key,
                                  tws_state *seed);
// The same for a parent that is a set of streams.
TWS_API tws_status tws_streams_split_seed(const tws_streams *streams, const char *key,
                                          tws_state *seed);

// Warns if a set that was given no seed repeats the numbers of another. `earlier` counts the sets
// of the same generator that this process has made without a seed. `in_worker` is not 0 if the
// process is one of several that run the same code.
TWS_API tws_status tws_default_seed_review(int64_t earlier, int64_t in_worker,
                                           tws_listener listener);

// A state from the numbers that other systems show: the generator's four or six words, of which R
// makes the large ones negative, or the seven of R's .Random.seed. Messages call them `name`.
TWS_API tws_status tws_state_from_words(tws_generator generator, const double *words, int64_t count,
                                        const char *name, tws_state *state);

// A NULL seed is the generator's default.
TWS_API tws_status tws_creator_create(const tws_state *seed, const tws_creator_options *options,
                                      tws_creator **creator);
TWS_API void tws_creator_destroy(tws_creator *creator);
TWS_API tws_state tws_creator_seed(const tws_creator *creator);

// The number, from 0, of the next stream to be handed out. Seeking takes logarithmic time.
TWS_API int64_t tws_creator_position(const tws_creator *creator);
TWS_API tws_status tws_creator_seek(tws_creator *creator, int64_t position);

// Takes the creator's next `count` streams. A NULL creator is a new one with the default seed.
TWS_API tws_status tws_streams_create(tws_context *context, tws_creator *creator, int64_t count,
                                      tws_streams **streams);
TWS_API void tws_streams_destroy(tws_streams *streams);
TWS_API int64_t tws_streams_count(const tws_streams *streams);
TWS_API tws_generator tws_streams_generator(const tws_streams *streams);
TWS_API tws_context *tws_streams_context(const tws_streams *streams);
// The set's creator as it stood when the set was made or saved. Valid as long as the set is.
TWS_API const tws_creator *tws_streams_creator(const tws_streams *streams);

// Makes a creator of further streams for a set that was loaded or imported. `saved` is the creator
// that was loaded with the set, or NULL for an imported set.
//
// The first set of a seed goes on with its creator. Any later set may have siblings, whose files
// hold that same creator. So a later set gets a creator of its own, which is split from its start.
// An imported set counts as first only if it starts at the generator's default seed.
TWS_API tws_status tws_creator_for_children(const tws_streams *streams, const tws_creator *saved,
                                            tws_creator **creator);

// Moves every stream by `steps`, or by multiple * 2^power steps. Negative is backwards. A Philox
// stream is a cycle of 2^64 steps.
TWS_API tws_status tws_streams_advance(tws_streams *streams, int64_t steps);
TWS_API tws_status tws_streams_jump(tws_streams *streams, int64_t multiple, int32_t power);

// These go to the start of substream `index` (0 is the start of the stream), of the next substream,
// and of the present one.
TWS_API tws_status tws_streams_seek_substream(tws_streams *streams, int64_t index);
TWS_API tws_status tws_streams_next_substream(tws_streams *streams);
TWS_API tws_status tws_streams_rewind_substream(tws_streams *streams);
TWS_API tws_status tws_streams_rewind(tws_streams *streams);

// Copies `count` streams, from number `first`, into a new set on `context`, which may be another
// backend. The copy repeats the original's values, so draw from only one of them.
TWS_API tws_status tws_streams_slice(const tws_streams *streams, int64_t first, int64_t count,
                                     tws_context *context, tws_streams **slice);

// Puts a slice back, from any backend, in place of the streams from number `first`.
TWS_API tws_status tws_streams_assign(tws_streams *streams, int64_t first,
                                      const tws_streams *slice);

// The current state of every stream. Writing leaves the starts of streams and substreams alone.
TWS_API tws_status tws_streams_read(const tws_streams *streams, tws_state *states);
TWS_API tws_status tws_streams_write(tws_streams *streams, const tws_state *states);

// clrng's matrix, row-major: for each stream, six values of current state and six of initial
// state. An imported set counts as in substream 0, with a creator that follows its last stream.
TWS_API tws_status tws_streams_export(const tws_streams *streams, uint32_t *matrix);
TWS_API tws_status tws_streams_import(tws_context *context, const uint32_t *matrix, int64_t count,
                                      tws_streams **streams);
// The same for another generator than MRG31k3p.
TWS_API tws_status tws_streams_import_for(tws_context *context, tws_generator generator,
                                          const uint32_t *matrix, int64_t count,
                                          tws_streams **streams);

// Saves the set and the creator's position. With a NULL creator, that is where the set's own
// creator stood once it had made the set. The file is replaced whole or not at all.
TWS_API tws_status tws_streams_save(const tws_streams *streams, const tws_creator *creator,
                                    const char *path);

// `creator` may be NULL if you need no more streams.
TWS_API tws_status tws_streams_load(tws_context *context, const char *path, tws_streams **streams,
                                    tws_creator **creator);

// Saving and loading, with the state file's bytes in memory. The first call tells how many.
TWS_API int64_t tws_streams_serialised_size(const tws_streams *streams);
TWS_API tws_status tws_streams_serialise(const tws_streams *streams, const tws_creator *creator,
                                         void *bytes);
TWS_API tws_status tws_streams_deserialise(tws_context *context, const void *bytes, int64_t size,
                                           tws_streams **streams, tws_creator **creator);

TWS_END

#endif
