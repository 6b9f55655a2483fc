#include "distribution.h"

#include <unistd.h>

#include "cli/input/selection.h"
#include "cli/run.h"
#include "cli/synonyms.h"

void print_distributions(void) {
  puts("Distributions, with their parameters and defaults:");
  const tws_family *family;
  for (int64_t i = 0; (family = tws_family_at(i)) != NULL; i++) {
    const char *line = family->name;
    for (const tws_parameter_info *info = family->parameters;
         info < family->parameters + TWS_MAX_PARAMETERS && info->name; info++) {
      const char *const forms[] = {"X", "N", "1,2,3", "FILE"};
      line = text_of("%s %s=%s", line, info->name,
                     isnan(info->usual) ? forms[info->kind] : text_of("%g", info->usual));
    }
    printf("  %-31s %s\n", line, family->summary);
  }
  puts("A number or a list may also be a FILE with a row for each item.\n");
}

static const tws_family *find_family(const char *name) {
  const char *names[64] = {0};
  const tws_family *family;
  for (int64_t i = 0; i < 63 && (family = tws_family_at(i)) != NULL; i++) {
    if (strcmp(family->name, name) == 0) return family;
    names[i] = family->name;
  }
  refuse("there is no distribution '%s'%s", name, distribution_suggestion(name, names));
}

static void read_parameter(const tws_parameter_info *info, const char *path, int64_t items,
                           chosen_distribution *chosen, int32_t number) {
  const input *from = read_input(path, MATRIX);
  const selection read = select_matrix(from, FINITE_NUMBER);
  const int64_t rows = read.rows, columns = read.columns;
  double *values = read.values;
  note("%s: read %" PRId64 " × %" PRId64 " values", from->name, rows, columns);
  if (info->kind == TWS_PARAMETER_MATRIX && rows != columns)
    refuse("%s: %s must be square", from->name, info->name);
  if (info->kind == TWS_PARAMETER_MATRIX ||
      (info->kind == TWS_PARAMETER_VECTOR && (rows == 1 || columns == 1))) {
    chosen->distribution = tws_with_values(chosen->distribution, number, values, rows * columns);
    return;
  }
  const int64_t length = info->kind == TWS_PARAMETER_VECTOR ? columns : 1;
  if (rows * columns != items * length)
    refuse("%s gives %s for %" PRId64 " items, and --size is %" PRId64, from->name, info->name,
           rows * columns / length, items);
  chosen->rows[number] = values;
  chosen->lengths[number] = length;
}

static void set_parameter(const tws_family *family, int32_t number, int64_t items,
                          chosen_distribution *chosen) {
  const tws_parameter_info *info = &family->parameters[number];
  tws_parameter *parameter = &chosen->distribution.parameters[number];
  const char *text = setting(info->name);
  if (!text && isnan(info->usual))
    refuse("%s needs %s=VALUE; see twinstream sample --help", family->name, info->name);
  if (!text && info->kind == TWS_PARAMETER_VECTOR) return; // the library supplies it
  if (!text) text = text_of("%g", info->usual);
  chosen->description = text_of("%s %s=%s", chosen->description, info->name, text);
  const bool is_file =
      strcmp(text, "-") == 0 || access(text, F_OK) == 0 || info->kind == TWS_PARAMETER_MATRIX;
  if (!is_list(text) && is_file)
    read_parameter(info, text, items, chosen, number);
  else if (info->kind == TWS_PARAMETER_REAL)
    parameter->value = parse_real(text, info->name);
  else if (info->kind == TWS_PARAMETER_INTEGER)
    parameter->integer = parse_whole(text, info->name, INT64_MIN);
  else
    parameter->values = parse_list(text, info->name, &parameter->count);
}

chosen_distribution distribution_from_words(const char *name, int64_t items) {
  const tws_family *family = find_family(name);
  const char *names[TWS_MAX_PARAMETERS + 1] = {0};
  for (int32_t i = 0; i < TWS_MAX_PARAMETERS; i++)
    names[i] = family->parameters[i].name;
  allow_parameters(family->name, names);
  chosen_distribution chosen = {.distribution = {.family = family->name},
                                .description = family->name};
  chosen.distribution.method =
      choice_flag("--method", (const char *const[]){"standard", "fine", NULL}, TWS_METHOD_STANDARD);
  for (int32_t i = 0; names[i]; i++)
    set_parameter(family, i, items, &chosen);
  // One item's parameters tell its shape.
  tws_distribution first = chosen.distribution;
  for (int32_t i = 0; names[i]; i++)
    if (chosen.rows[i]) first = tws_with_values(first, i, chosen.rows[i], chosen.lengths[i]);
  must(tws_distribution_item(first, &chosen.item));
  const tws_type real = real_type();
  if (chosen.item.type == TWS_F64) chosen.item.type = real;
  return chosen;
}
