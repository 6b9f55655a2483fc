#include "cli/input/columns.h"
#include "cli/output/report.h"
#include "cli/output/values.h"
#include "cli/seed.h"
#include "commands.h"

// MRG31k3p's are clrng's. The others name their generator, so that a file is never read as
// another's.
static const char *heading(tws_generator generator, int32_t column) {
  const char *state = column < 6 ? "current" : "initial";
  if (generator != TWS_MRG31K3P)
    return text_of("%s.%s.%d", state, generator_name(generator), column % 6 + 1);
  return text_of("%s.g%d.%d", state, column / 3 % 2 + 1, column % 3 + 1);
}

// The columns of the states: by their names if the file has them, and else by their order. There
// are twelve, or the seven of R's seeds.
static tws_generator find_states(const input *from, int32_t *columns, int32_t *count) {
  *count = 12;
  for (tws_generator generator = TWS_MRG31K3P; tws_generator_at(generator); generator++) {
    if (find_column(from, heading(generator, 0)) < 0) continue;
    require_generator(generator, from->name);
    for (int32_t place = 0; place < 12; place++) {
      columns[place] = find_column(from, heading(generator, place));
      if (columns[place] < 0)
        refuse("%s has no column '%s'", from->name, heading(generator, place));
    }
    return generator;
  }
  const tws_generator generator = generator_flag(TWS_MRG31K3P);
  const column_list numeric = numeric_columns(from, true);
  *count = numeric.count;
  if (*count != 12 && !(*count == 7 && generator == TWS_MRG32K3A))
    refuse("%s has %d columns; clrng's matrix has 12, and R's seeds, with --generator mrg32k3a, "
           "have 7",
           from->name, numeric.count);
  memcpy(columns, numeric.at, (size_t)*count * sizeof *columns);
  return generator;
}

static tws_streams *import_matrix(void) {
  const input *from =
      read_input(flag("--import"), generator_flag(TWS_MRG31K3P) == TWS_MRG31K3P ? COUNTS : MATRIX);
  report_layout(from, WITH_BOTH);
  int32_t columns[12], count;
  const tws_generator generator = find_states(from, columns, &count);
  tws_state *states = NEW(tws_state, 2LL * from->data_frame.rows);
  for (int32_t row = 0; row < from->data_frame.rows; row++) {
    const char *stream = text_of("%s: stream %d", from->name, row);
    double words[12];
    for (int32_t place = 0; place < count; place++)
      words[place] =
          input_value(from, row, columns[place], generator == TWS_MRG31K3P ? COUNT : FINITE_NUMBER);
    // R's seed is both the current and the initial state.
    for (int64_t half = 0; half < 2; half++)
      must(tws_state_from_words(generator, words + (count == 12 ? 6 * half : 0),
                                count == 12 ? 6 : 7, stream, &states[2LL * row + half]));
  }
  tws_streams *streams;
  if (tws_streams_import_for(the_context(), generator, (const uint32_t *)states,
                             from->data_frame.rows, &streams) != TWS_OK)
    refuse("%s: %s", from->name, tws_error_message());
  return streams;
}

static tws_streams *choose_streams(void) {
  tws_streams *streams = saved_streams();
  const int64_t count = count_flag("--count", streams ? tws_streams_count(streams) : 1, 1),
                skip = count_flag("--skip", 0, 0);
  if (flag("--import")) {
    if (streams) refuse("%s exists already; import into a new state file", flag("--state"));
    if (flag("--count") || flag("--skip") || flag("--seed") || flag("--split"))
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
  const tws_generator generator = tws_streams_generator(streams);
  value_writer writer =
      writer_open(main_output(), word_type(generator), (dimensions){2, {count, 12}}, 12);
  for (int32_t i = 0; i < 12 && writer.file && writer.format == FORMAT_CSV; i++)
    fprintf(writer.file, "%s%c", heading(generator, i), i < 11 ? ',' : '\n');
  writer_put(&writer, matrix, 12 * count);
  json_t *rows = json_array();
  for (int64_t i = 0; i < 12 * count && flag("--json"); i++) {
    if (i % 12 == 0) json_array_append_new(rows, json_array());
    json_array_append_new(json_array_get(rows, (size_t)i / 12), json_integer(matrix[i]));
  }
  print_json(json_pack("{ss so}", "generator", generator_name(generator), "streams", rows));
  return EXIT_DONE;
}

const command streams_command = {"streams",
                                 "Create, move, import or show streams, as clrng's 12 columns",
                                 "[--count N] [FLAGS]",
                                 "streams --count 4 --skip 1000 --substream 2",
                                 BACKEND_FLAGS OUTPUT_FLAGS INPUT_FLAGS
                                 "--count --skip --substream --advance --import --new --generator "
                                 "--seed --split --state --json ",
                                 .run = run};
