#include "files.h"

#include <errno.h>
#include <sys/stat.h>

#include "cli/arguments.h"
#include "cli/ranks.h"
#include "labels.h"

enum { LARGEST_TEXT = 256 << 20 };

static void read_all(FILE *file, int64_t limit, contents *whole) {
  struct stat facts;
  const bool sized = fstat(fileno(file), &facts) == 0 && S_ISREG(facts.st_mode);
  // A pipe's size is unknown, so it gets room for the largest input. Untouched pages cost nothing.
  const int64_t room = sized ? facts.st_size : imin(limit, 4LL * LARGEST_TEXT);
  whole->size = room;
  if (room <= limit) {
    whole->bytes = NEW(char, room + 1);
    whole->size = (int64_t)fread(whole->bytes, 1, (size_t)room + 1, file);
  }
  if (ferror(file)) refuse("cannot read %s: %s", whole->name, strerror(errno));
  if (whole->size > imin(room, limit))
    refuse("%s is larger than the limit of %" PRId64 " MiB", whole->name, imin(room, limit) >> 20);
}

contents read_contents(const char *path, int64_t limit) {
  const bool standard = strcmp(path, "-") == 0;
  contents whole = {.name = standard ? "standard input" : path};
  if (own_rank() == 0) {
    FILE *file = standard ? stdin : fopen(path, "re");
    if (!file) refuse("cannot read %s: %s", path, strerror(errno));
    read_all(file, limit, &whole);
    if (!standard) fclose(file);
  }
  ranks_broadcast(&whole.size, sizeof whole.size, 0);
  if (own_rank() != 0) whole.bytes = NEW(char, whole.size);
  ranks_broadcast(whole.bytes, whole.size, 0);
  return whole;
}

static verdict verdict_from(const char *yes, const char *no) {
  if (flag(yes) && flag(no)) refuse("%s and %s cannot both be given", yes, no);
  return flag(yes) ? YES : flag(no) ? NO : UNSURE;
}

static frame_options options_from_flags(content holds) {
  static const char *const delimiters[] = {"comma", "semicolon", "tab", "bar", "space", ",",
                                           ";",     "\t",        "|",   " ",   NULL};
  static const char *const marks[] = {"point", "comma", ".", ",", NULL};
  return (frame_options){{holds, verdict_from("--header", "--no-header"),
                          verdict_from("--row-names", "--no-row-names")},
                         .delimiter = ",;\t| ,;\t| "[choice_flag("--delimiter", delimiters, 10)],
                         .decimal = ".,.,"[choice_flag("--decimal", marks, 4)],
                         .picks_columns =
                             flag("--columns") || flag("--tabulate") || flag("--count")};
}

void report_layout(const input *from, int32_t parts) {
  const layout *found = &from->data_frame.layout;
  const judgement reading = found->reading;
  if (reading.rival >= 0 && (reading.rival ^ reading.best) & parts)
    warn("%s: read with %s, but it may have %s, as %s; for that reading pass %s, and to keep this "
         "one, %s",
         from->name, reading_name(reading.best), reading_name(reading.rival), reading.rival_reason,
         reading_flags(reading.rival), reading_flags(reading.best));
  else if (found->numeric_labels && parts == WITH_BOTH)
    note("%s: read with %s, though some of these labels are numbers", from->name,
         reading_name(reading.best));
}

// Whether a cell of the last row is the sum, or else the mean, of those above it, to the digits
// that such a row usually shows.
static bool summarises_a_column(const data_frame *table, bool mean) {
  for (int32_t column = 0; column < table->columns; column++) {
    double sum = 0, count = 0, value;
    for (int32_t row = 0; row + 1 < table->rows; row++) {
      if (frame_value(table, row, column, FINITE_NUMBER, &value) != TWS_OK) continue;
      sum += value;
      count++;
    }
    if (count > 0 && frame_value(table, table->rows - 1, column, FINITE_NUMBER, &value) == TWS_OK &&
        fabs(value - sum / (mean ? count : 1)) <= 0.005 * fmax(fabs(value), 1))
      return true;
  }
  return false;
}

bool drop_summary_row(input *from) {
  data_frame *table = &from->data_frame;
  const char *label = NULL;
  for (int32_t column = table->columns - 1; column >= 0; column--) {
    const char *text = frame_text(table, table->rows - 1, column);
    const census above =
        census_of_column(&table->cells, table->first_column + column,
                         table->first_row + (table->rows > 1 ? table->rows - 2 : 0),
                         table->first_row + table->rows - 1);
    // "All" under "All" is a level of its column.
    if ((is_total(text) || is_average(text)) && above.totals == 0) label = text;
  }
  if (!label || table->rows < 2) return false;
  const bool agrees = summarises_a_column(table, is_average(label));
  (agrees ? note : warn)("%s: dropped the last row, '%s'%s", from->name, label,
                         agrees
                             ? ", which sums up the others"
                             : ", though it does not sum up the others; if it is data, rename it");
  table->rows--;
  return true;
}

static input *parse_with(contents file, frame_options options) {
  if (file.size > LARGEST_TEXT)
    refuse("%s is larger than the limit of 256 MiB for text", file.name);
  input *from = NEW(input, 1);
  from->name = file.name;
  if (frame_parse(file.bytes, (size_t)file.size, options, &from->data_frame) != TWS_OK)
    refuse("%s: %s", from->name, tws_error_message());
  for (const char *line = from->data_frame.notes; strchr(line, '\n'); line = strchr(line, '\n') + 1)
    note("%s: %.*s", from->name, (int)strcspn(line, "\n"), line);
  return from;
}

input *parse_cells(contents file) {
  frame_options options = options_from_flags(DATA_FRAME);
  options.layout.header = options.layout.row_names = NO;
  options.picks_columns = true;
  return parse_with(file, options);
}

input *parse_input(contents file, content holds) {
  input *from = parse_with(file, options_from_flags(holds));
  if (holds == COUNTS) return from;
  report_layout(from, WITH_BOTH);
  while (drop_summary_row(from))
    ;
  return from;
}

input *read_input(const char *path, content holds) {
  return parse_input(read_contents(path, LARGEST_TEXT), holds);
}
