// Finding the command, and its help.
#include "cli/seed.h"
#include "commands.h"
#include "cli/leftovers.h"
#include "cli/ranks.h"

static const command *const commands[] = {&devices_command, &streams_command, &sample_command,
                                          &fisher_command,  &qqnorm_command,  &matern_command,
                                          &field_command,   &loglik_command,  &fit_command,
                                          &predict_command, &gmrf_command,    &sparse_command,
                                          &shrink_command,  &mixture_command, &crossval_command,
                                          &compare_command, &bench_command,   NULL};

static void print_overview(FILE *to) {
  fputs("Reproducible Monte Carlo, with the same bits on the CPU and on OpenCL devices.\n\n"
        "Usage: twinstream COMMAND [ARGUMENTS]\n\nCommands:\n",
        to);
  for (const command *const *each = commands; *each; each++)
    fprintf(to, "  %-10s %s\n", (*each)->name, (*each)->summary);
  fputs("\nExample:\n  twinstream sample normal --size 5\n\nFor more: twinstream COMMAND --help, "
        "twinstream --version\n",
        to);
}

static void print_help(const command *chosen) {
  printf("%s.\n\nUsage: twinstream %s %s\n\n", chosen->summary, chosen->name, chosen->usage);
  if (chosen->more_help) chosen->more_help();
  puts("Flags:");
  print_flags(chosen);
  printf("\nExample:\n  twinstream %s\n", chosen->example);
}

static const command *find_command(const char *name) {
  const char *names[sizeof commands / sizeof(const command *)] = {0};
  for (int32_t i = 0; commands[i]; i++) {
    if (strcmp(commands[i]->name, name) == 0) return commands[i];
    names[i] = commands[i]->name;
  }
  refuse("there is no command '%s'%s", name, suggestion(name, names));
}

static bool asks_for_help(const char *word) {
  return strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0;
}

static int dispatch(int count, char **words) {
  const bool speaks = own_rank() == 0;
  bool help = count > 1 && (asks_for_help(words[1]) || strcmp(words[1], "help") == 0);
  if (count == 1 || (help && count == 2)) {
    if (speaks) print_overview(help ? stdout : stderr);
    return help ? EXIT_DONE : EXIT_USAGE;
  }
  if (strcmp(words[1], "--version") == 0) {
    if (speaks) printf("twinstream %s\n", tws_version());
    return EXIT_DONE;
  }
  const command *chosen = find_command(words[help ? 2 : 1]);
  for (int i = 2; i < count; i++)
    help = help || asks_for_help(words[i]);
  if (help) {
    if (speaks) print_help(chosen);
    return EXIT_DONE;
  }
  arguments_parse(chosen, count - 2, words + 2);
  prepare_random_seed();
  if (!chosen->divides) ranks_keep_first();
  return chosen->divides || speaks ? chosen->run() : EXIT_DONE;
}

int main(int count, char **words) {
  watch_signals();
  ranks_begin();
  const int status = dispatch(count, words);
  finish();
  ranks_end();
  return status;
}
