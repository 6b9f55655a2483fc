#include "cli/output/charts.h"
#include "cli/output/report.h"
#include "cli/output/values.h"
#include "cli/progress.h"
#include "cli/seed.h"
#include "commands.h"
#include "distribution.h"

// Bytes drawn at a time: on the CPU; on a device, which draws part of a piece while another part is
// read back; and at most.
enum { CPU_PIECE = 8 << 20, DEVICE_PIECE = 64 << 20, LARGEST_PIECE = 128 << 20 };

static int64_t piece_bytes(void) {
  return strcmp(tws_context_device(the_context())->backend, "cpu") == 0 ? CPU_PIECE : DEVICE_PIECE;
}

typedef struct {
  chosen_distribution chosen;
  tws_sample_options layout;
  int64_t items, width, item_bytes;
  void *buffer;
  value_writer writer;
  histogram *bars;
} job;

// Draws and writes the items from `first`, as a matrix of them.
static void draw_piece(job *work, tws_streams *streams, int64_t first, int64_t rows,
                       int64_t columns) {
  const chosen_distribution *chosen = &work->chosen;
  const int64_t count = rows * columns;
  tws_distribution distribution = chosen->distribution;
  tws_array *own[TWS_MAX_PARAMETERS] = {0};
  for (int32_t i = 0; i < TWS_MAX_PARAMETERS; i++) {
    if (chosen->rows[i])
      own[i] = wrap(tws_matrix(TWS_F64, count, chosen->lengths[i]),
                    chosen->rows[i] + first * chosen->lengths[i]);
    distribution = tws_per_item(distribution, i, own[i]);
  }
  tws_array *out = wrap(tws_matrix(chosen->item.type, rows, columns * work->width), work->buffer);
  progress_stage(first, first + count, most(work->items, 1));
  must(tws_sample(streams, distribution, &work->layout, out));
  tws_array_destroy(out);
  for (int32_t i = 0; i < TWS_MAX_PARAMETERS; i++)
    tws_array_destroy(own[i]);
  writer_put(&work->writer, work->buffer, count * work->width);
  if (work->bars) histogram_add(work->bars, work->writer.type, work->buffer, count * work->width);
}

// Pieces are whole rounds. If one round is too large, they are slices of the set.
static void draw_flat(job *work, tws_streams *streams) {
  const int64_t set_size = tws_streams_count(streams),
                fitting = most(LARGEST_PIECE / work->item_bytes, 1);
  const int64_t piece = set_size <= fitting
                            ? most(piece_bytes() / work->item_bytes / set_size, 1) * set_size
                            : fitting;
  work->buffer = allocate(least(piece, work->items), (size_t)work->item_bytes);
  if (work->items == 0) draw_piece(work, streams, 0, 0, 1);
  for (int64_t first = 0, count; first < work->items; first += count) {
    count = least(piece, work->items - first);
    if (set_size <= fitting) {
      draw_piece(work, streams, first, count, 1);
      continue;
    }
    const int64_t start = first % set_size, size = least(piece, set_size - start);
    tws_streams *slice;
    count = least(count, size);
    must(tws_streams_slice(streams, start, size, the_context(), &slice));
    draw_piece(work, slice, first, count, 1);
    must(tws_streams_assign(streams, start, slice));
    tws_streams_destroy(slice);
  }
}

// Pieces are whole bands of the grid. A band of one row can be cut between its tiles too.
static void draw_grid(job *work, tws_streams *streams, int64_t rows, int64_t columns) {
  const int64_t down = work->layout.grid_rows, across = work->layout.grid_columns,
                fitting = piece_bytes() / work->item_bytes;
  const bool cut = (down == 1 || rows == 1) && columns > fitting;
  const int64_t tall = cut ? 1 : most(fitting / most(columns, 1) / down, 1) * down,
                wide = cut ? most(fitting / across, 1) * across : most(columns, 1);
  work->buffer = allocate(least(tall, rows) * wide, (size_t)work->item_bytes);
  if (work->items == 0) draw_piece(work, streams, 0, 0, 1);
  for (int64_t row = 0; row < rows && work->items > 0; row += tall)
    for (int64_t column = 0; column < columns; column += wide)
      draw_piece(work, streams, row * columns + column, least(tall, rows - row),
                 least(wide, columns - column));
}

static int run(void) {
  const char *name = plain_words(1, "a distribution")[0];
  dimensions shape = {0};
  if (flag("--size")) shape.count = parse_size(flag("--size"), "--size", 0, shape.sizes);
  const int64_t rows = shape.sizes[0], columns = shape.sizes[1];
  job work = {.chosen = distribution_from_words(name, rows * columns),
              .layout = stream_layout(),
              .items = rows * columns};
  if (!flag("--size")) refuse("sample needs --size N, or --size RxC");
  const tws_shape item = work.chosen.item;
  work.width = item.rows * item.columns;
  work.item_bytes = work.width * (int64_t)tws_type_size(item.type);
  if ((double)work.items * (double)work.width > 1e18)
    refuse("--size is too large for items of %" PRId64 " values", work.width);
  if (item.rows > 1) shape.sizes[shape.count++] = item.rows;
  if (work.width > 1) shape.sizes[shape.count++] = item.columns;

  expect_job(fmin(expected_streams(), (double)work.items),
             2e-9 * (double)work.items * (double)work.width);
  const figure plot = figure_open();
  histogram bars = {.mark = (double)NAN};
  work.bars = plot.file ? &bars : NULL;
  tws_streams *streams = the_streams();
  const tws_generator generator = tws_streams_generator(streams);
  const tws_type type = item.type == TWS_I32 ? word_type(generator) : item.type;
  work.writer = writer_open(main_output(), type, shape, work.width > 1 ? work.width : columns);
  const double started = seconds_now();
  if (work.layout.grid_rows)
    draw_grid(&work, streams, rows, columns);
  else
    draw_flat(&work, streams);
  print_json(with_timing(
      json_pack("{so sI ss ss sI}", "distribution", json_text(work.chosen.description), "items",
                (json_int_t)work.items, "type", type_name(type), "generator",
                generator_name(generator), "streams", (json_int_t)tws_streams_count(streams)),
      started));
  if (plot.file)
    draw_histogram(plot, &bars,
                   text_of("%" PRId64 " draws of %s", work.items, work.chosen.description), "value",
                   NULL);
  return EXIT_DONE;
}

const command sample_command = {
    "sample",
    "Draw random variates",
    "DISTRIBUTION [name=value ...] --size N|RxC [FLAGS]",
    "sample gamma shape=2.5 rate=1 --size 1e6 -o gamma.npy --plot gamma.png",
    BACKEND_FLAGS STREAM_FLAGS OUTPUT_FLAGS INPUT_FLAGS "--size --method --type --plot --json ",
    .takes_settings = true,
    .run = run,
    .more_help = print_distributions};
