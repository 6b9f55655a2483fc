#include "cli/input/columns.h"
#include "cli/output/report.h"
#include "cli/output/values.h"
#include "commands.h"

static const char *heading(int32_t column) {
  return text_of("%s.g%d.%d", column < 6 ? "current" : "initial", column / 3 % 2 + 1,
                 column % 3 + 1);
}

// Columns go by clrng's names if the file has them, and else by their order.
static tws_streams *import_matrix(void) {
  const input *from = read_input(flag("--import"), COUNTS);
  report_layout(from, WITH_BOTH);
  const bool named = find_column(from, heading(0)) >= 0;
  const column_list numeric = numeric_columns(from, !named);
  if (!named && numeric.count != 12)
    refuse("%s has %d columns; clrng's matrix has 12", from->name, numeric.count);
  uint32_t *matrix = NEW(uint32_t, 12LL * from->sheet.rows);
  for (int32_t place = 0; place < 12; place++) {
    const int32_t column = named ? find_column(from, heading(place)) : numeric.at[place];
    if (column < 0) refuse("%s has no column '%s'", from->name, heading(place));
    for (int32_t row = 0; row < from->sheet.rows; row++) {
      const double value = input_value(from, row, column, COUNT);
      if (value > INT32_MAX)
        refuse("%s: stream %d holds %.0f, which is too large for a state", from->name, row, value);
      matrix[12LL * row + place] = (uint32_t)value;
    }
  }
  tws_streams *streams;
  if (tws_streams_import(the_context(), matrix, from->sheet.rows, &streams) != TWS_OK)
    refuse("%s: %s", from->name, tws_error_message());
  return streams;
}

static tws_streams *choose_streams(void) {
  tws_streams *streams = saved_streams();
  const int64_t count = count_flag("--count", streams ? tws_streams_count(streams) : 1, 1),
                skip = count_flag("--skip", 0, 0);
  if (flag("--import")) {
    if (streams) refuse("%s exists already; import into a new state file", flag("--state"));
    if (flag("--count") || flag("--skip") || flag("--seed"))
      refuse("--import cannot go with --count, --skip or --seed");
    return import_matrix();
  }
  if (streams && !flag("--new")) {
    if (flag("--skip") || count != tws_streams_count(streams))
      refuse("%s holds %" PRId64
             " streams; to replace them with the creator's next ones, pass --new",
             flag("--state"), tws_streams_count(streams));
    return streams;
  }
  const int64_t position = tws_creator_position(the_creator());
  must(tws_creator_seek(the_creator(), skip > INT64_MAX - position ? skip : position + skip));
  must(tws_streams_create(the_context(), the_creator(), count, &streams));
  return streams;
}

static int run(void) {
  plain_words(0, "");
  if (!flag("--new") && !flag("--substream") && !flag("--advance")) only_show_state();
  tws_streams *streams = choose_streams();
  use_streams(streams, flag("--import") != NULL);
  if (flag("--substream"))
    must(tws_streams_seek_substream(streams, count_flag("--substream", 0, 0)));
  if (flag("--advance")) must(tws_streams_advance(streams, count_flag("--advance", 0, INT64_MIN)));
  const int64_t count = tws_streams_count(streams);
  uint32_t *matrix = NEW(uint32_t, 12 * count);
  must(tws_streams_export(streams, matrix));
  value_writer writer = writer_open(main_output(), TWS_I32, (dimensions){2, {count, 12}}, 12);
  for (int32_t i = 0; i < 12 && writer.file && writer.format == FORMAT_CSV; i++)
    fprintf(writer.file, "%s%c", heading(i), i < 11 ? ',' : '\n');
  writer_put(&writer, matrix, 12 * count);
  json_t *rows = json_array();
  for (int64_t i = 0; i < 12 * count && flag("--json"); i++) {
    if (i % 12 == 0) json_array_append_new(rows, json_array());
    json_array_append_new(json_array_get(rows, (size_t)i / 12), json_integer(matrix[i]));
  }
  print_json(json_pack("{so}", "streams", rows));
  return EXIT_DONE;
}

const command streams_command = {
    "streams",
    "Create, move, import or show streams, as clrng's 12 columns",
    "[--count N] [FLAGS]",
    "streams --count 4 --skip 1000 --substream 2",
    BACKEND_FLAGS OUTPUT_FLAGS INPUT_FLAGS
    "--count --skip --substream --advance --import --new --seed --state --json ",
    .run = run};
