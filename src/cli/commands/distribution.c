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
  puts("A number or a list may also be a FILE with a row for each item.\n"
       "subset takes weights=1,2,3 in place of n, for weighted sampling without replacement;\n"
       "a FILE of those weights has one row or one column.\n");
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

// In place of a number of items: the parameter cannot differ between items.
enum { ONE_VECTOR = -1 };

// In a single column, a spreadsheet saves an empty cell as an empty line. A weight is known by its
// place, so a skipped line gives each later weight to the wrong item.
// Released distributions keep reading such a file, with a warning.
static void check_for_empty_line(const input *from, bool refuses) {
  const data_frame *table = &from->data_frame;
  for (int32_t row = table->header_row < 0; row < table->rows && table->columns == 1; row++) {
    if (!table->cells.rows[table->first_row + row].after_gap) continue;
    if (refuses)
      refuse("%s: the line before line %d is empty; fill in the missing weight, or delete the line",
             from->name, frame_line(table, row));
    warn("%s: the empty line before line %d is skipped, so the value after it is number %d; if it "
         "is a missing value, fill it in",
         from->name, frame_line(table, row), row + 1);
    return;
  }
}

static void read_parameter(const tws_parameter_info *info, const char *path, int64_t items,
                           chosen_distribution *chosen, int32_t number) {
  const input *from = read_input(path, MATRIX);
  const selection read = select_matrix(from, FINITE_NUMBER);
  const int64_t rows = read.rows, columns = read.columns;
  double *values = read.values;
  note("%s: read %" PRId64 " × %" PRId64 " values", from->name, rows, columns);
  check_for_empty_line(from, items == ONE_VECTOR);
  if (info->kind == TWS_PARAMETER_MATRIX && rows != columns)
    refuse("%s: %s must be square", from->name, info->name);
  if (info->kind == TWS_PARAMETER_MATRIX ||
      (info->kind == TWS_PARAMETER_VECTOR && (rows == 1 || columns == 1))) {
    chosen->distribution = tws_with_values(chosen->distribution, number, values, rows * columns);
    return;
  }
  if (items == ONE_VECTOR) refuse("%s: %s must be one row or one column", from->name, info->name);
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

static chosen_distribution weighted_subset_from_words(void) {
  allow_parameters("subset", (const char *const[]){"n", "k", "weights", NULL});
  if (!setting("k")) refuse("subset needs k=VALUE; see twinstream sample --help");
  if (flag("--method") || stream_layout().grid_rows)
    refuse("a subset with weights takes neither --method nor a grid of --streams");
  // The weights are read as those of a categorical distribution are.
  chosen_distribution chosen = {.description = "subset"};
  set_parameter(find_family("categorical"), 0, ONE_VECTOR, &chosen);
  chosen.weights = chosen.distribution.parameters[0].values;
  chosen.weight_count = chosen.distribution.parameters[0].count;
  if (setting("n") && parse_whole(setting("n"), "n", 1) != chosen.weight_count)
    refuse("n is %s, and there are %" PRId64 " weights", setting("n"), chosen.weight_count);
  chosen.item = tws_matrix(TWS_I64, 1, parse_whole(setting("k"), "k", 1));
  chosen.description = text_of("%s k=%s", chosen.description, setting("k"));
  if (chosen.item.columns > chosen.weight_count)
    refuse("k is %s, more than the %" PRId64 " weights", setting("k"), chosen.weight_count);
  return chosen;
}

chosen_distribution distribution_from_words(const char *name, int64_t items) {
  if (strcmp(name, "subset") == 0 && setting("weights")) return weighted_subset_from_words();
  const tws_family *family = find_family(name);
  const char *names[TWS_MAX_PARAMETERS + 1] = {0};
  for (int32_t i = 0; i < TWS_MAX_PARAMETERS; i++)
    names[i] = family->parameters[i].name;
  allow_parameters(family->name, names);
  chosen_distribution chosen = {.distribution = {.family = family->name},
                                .description = family->name};
  chosen.distribution.method =
      choice_flag("--method", (const char *const[]){"standard", "fine", "inversion", NULL},
                  TWS_METHOD_STANDARD);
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
