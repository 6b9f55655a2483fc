// The command line: flags, name=value settings, and the words that remain.
#ifndef TWS_CLI_ARGUMENTS_H
#define TWS_CLI_ARGUMENTS_H

#include "cli.h"

typedef struct {
  const char *name, *summary, *usage, *example;
  const char *flags; // those it takes, each between spaces
  bool takes_settings;
  bool divides; // its work among MPI's ranks
  int (*run)(void);
  void (*more_help)(void);
} command;

#define BACKEND_FLAGS " --backend --threads --isa --gpu-kernels "
#define STREAM_FLAGS " --generator --seed --split --streams --state "
#define OUTPUT_FLAGS " -o --format "
#define INPUT_FLAGS " --header --no-header --row-names --no-row-names --delimiter --decimal "
#define MISSING_FLAGS " --drop-missing --missing "

void arguments_parse(const command *chosen, int count, char **words);
void print_flags(const command *chosen);
// Whether the running command has this flag.
bool takes_flag(const char *name);

// A flag's value, "" for one that takes none, or NULL if it was not given.
const char *flag(const char *name);
// Gives a flag this value, which may be NULL, unless the command line has set it.
void imply_flag(const char *name, const char *value);
// Takes back what imply_flag gave.
void forget_implied_flag(const char *name);

// The items of a flag that takes a list, followed by NULL. On the command line, commas part them.
const char *const *flag_items(const char *name);
// As imply_flag, with items that may hold commas. The list ends with NULL.
void imply_items(const char *name, const char *const *items);
int64_t count_flag(const char *name, int64_t usual, int64_t lowest);
// The place of the flag's value among `choices`, which end with NULL.
int32_t choice_flag(const char *name, const char *const *choices, int32_t usual);

// The words that are neither flags nor settings. Their number must be `count`.
const char *const *plain_words(int32_t count, const char *what);

int32_t plain_word_count(void);

// The value of name=value, or NULL.
const char *setting(const char *name);
// The first setting that is not among `names`, which end with NULL; or NULL.
const char *unknown_setting(const char *const *names);

// `what` names the value in a refusal. Whole numbers may be written as 1e6.
int64_t parse_whole(const char *text, const char *what, int64_t lowest);
double parse_real(const char *text, const char *what);
double *parse_list(const char *text, const char *what, int64_t *count);
bool is_list(const char *text);
// N or RxC. Returns how many numbers there were; a missing second is 1.
int32_t parse_size(const char *text, const char *what, int64_t lowest, int64_t size[2]);

// "; did you mean 'x'?" for the nearest of `names`, which end with NULL, or else a list of them.
const char *suggestion(const char *word, const char *const *names);

#endif
