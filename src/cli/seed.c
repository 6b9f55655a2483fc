#include "seed.h"

#include <errno.h>
#include <strings.h>
#include <sys/random.h>

#include "arguments.h"
#include "ranks.h"

enum { MAX_GENERATORS = 15 };

const char *generator_name(tws_generator generator) {
  return tws_generator_at(generator)->name;
}

tws_generator generator_flag(tws_generator usual) {
  const char *given = flag("--generator"), *names[MAX_GENERATORS + 1] = {0};
  if (!given) return usual;
  for (tws_generator each = TWS_MRG31K3P; tws_generator_at(each); each++) {
    names[each] = generator_name(each);
    if (strcasecmp(given, names[each]) == 0) return each;
  }
  refuse("--generator cannot be '%s'%s", given,
         strstr(given, "CMRG") ? "; did you mean 'mrg32k3a'?" : suggestion(given, names));
}

void require_generator(tws_generator generator, const char *path) {
  if (generator_flag(generator) != generator)
    refuse("%s holds streams of %s, and --generator is %s; drop --generator, or name another file",
           path, generator_name(generator), generator_name(generator_flag(generator)));
}

tws_type word_type(tws_generator generator) {
  return tws_generator_at(generator)->word_bits == 32 ? TYPE_U32 : TWS_I32;
}

static tws_state seed_from_number(tws_generator generator, const char *text) {
  char *end;
  errno = 0;
  uint64_t number = strtoull(text, &end, 10);
  if (generator == TWS_MRG32K3A)
    number = (uint64_t)parse_whole(text, "--seed", INT64_MIN);
  else if (*end || errno || strchr(text, '-'))
    number = (uint64_t)parse_whole(text, "--seed", 0);
  tws_state seed;
  must(tws_generator_seed(generator, number, &seed));
  return seed;
}

static uint64_t entropy[2];
static const tws_state *drawn;

const tws_state *drawn_seed(void) {
  return drawn;
}

bool seed_is_random(void) {
  return flag("--seed") && strcmp(flag("--seed"), "random") == 0;
}

void prepare_random_seed(void) {
  if (!seed_is_random()) return;
  if (getentropy(entropy, sizeof entropy) != 0)
    refuse("the system gave no entropy for --seed random: %s", strerror(errno));
  ranks_broadcast(entropy, sizeof entropy, 0);
}

static tws_state random_seed(tws_generator generator) {
  static tws_state seed;
  drawn = &seed;
  must(tws_seed_hash(generator, text_of("%" PRIu64 ",%" PRIu64, entropy[0], entropy[1]), &seed));
  const uint32_t *words = seed.values;
  note("to repeat this run, pass --seed %u,%u,%u,%u,%u,%u", words[0], words[1], words[2], words[3],
       words[4], words[5]);
  return seed;
}

static tws_state unsplit_seed(tws_generator generator) {
  const tws_generator_info *info = tws_generator_at(generator);
  const char *text = flag("--seed");
  if (!text) return info->default_seed;
  if (seed_is_random()) return random_seed(generator);
  if (!strchr(text, ',')) return seed_from_number(generator, text);
  int64_t count;
  const double *values = parse_list(text, "--seed", &count);
  tws_state seed;
  must(tws_state_from_words(generator, values, count, "--seed", &seed));
  return seed;
}

tws_state seed_flag(tws_generator generator) {
  tws_state seed = unsplit_seed(generator);
  for (const char *const *key = flag_items("--split"); *key; key++)
    must(tws_seed_split(generator, seed, *key, &seed));
  return seed;
}
