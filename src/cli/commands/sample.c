#include "cli/output/charts.h"
#include "cli/output/report.h"
#include "cli/output/values.h"
#include "cli/progress.h"
#include "cli/seed.h"
#include "commands.h"
#include "distribution.h"

// The bytes to draw at a time on the CPU and on a device, and their limit. A device takes more,
// since it draws one part of a piece while another is read back.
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
} sample_request;

static void deliver(sample_request *request, int64_t items) {
  writer_put(&request->writer, request->buffer, items * request->width);
  if (request->bars)
    histogram_add(request->bars, request->writer.type, request->buffer, items * request->width);
}

// Draws and writes the items from `first`, as a matrix of them.
static void draw_piece(sample_request *request, tws_streams *streams, int64_t first, int64_t rows,
                       int64_t columns) {
  const chosen_distribution *chosen = &request->chosen;
  const int64_t count = rows * columns;
  tws_distribution distribution = chosen->distribution;
  tws_array *own[TWS_MAX_PARAMETERS] = {0};
  for (int32_t i = 0; i < TWS_MAX_PARAMETERS; i++) {
    if (chosen->rows[i])
      own[i] = wrap(tws_matrix(TWS_F64, count, chosen->lengths[i]),
                    chosen->rows[i] + first * chosen->lengths[i]);
    distribution = tws_per_item(distribution, i, own[i]);
  }
  tws_array *out =
      wrap(tws_matrix(chosen->item.type, rows, columns * request->width), request->buffer);
  progress_stage(first, first + count, imax(request->items, 1));
  must(tws_sample(streams, distribution, &request->layout, out));
  tws_array_destroy(out);
  for (int32_t i = 0; i < TWS_MAX_PARAMETERS; i++)
    tws_array_destroy(own[i]);
  deliver(request, count);
}

// Pieces are whole rounds. If one round is too large, they are slices of the set.
static void draw_flat(sample_request *request, tws_streams *streams) {
  const int64_t set_size = tws_streams_count(streams),
                fitting = imax(LARGEST_PIECE / request->item_bytes, 1);
  const int64_t piece = set_size <= fitting
                            ? imax(piece_bytes() / request->item_bytes / set_size, 1) * set_size
                            : fitting;
  request->buffer = allocate(imin(piece, request->items), (size_t)request->item_bytes);
  if (request->items == 0) draw_piece(request, streams, 0, 0, 1);
  for (int64_t first = 0, count; first < request->items; first += count) {
    count = imin(piece, request->items - first);
    if (set_size <= fitting) {
      draw_piece(request, streams, first, count, 1);
      continue;
    }
    const int64_t start = first % set_size, size = imin(piece, set_size - start);
    tws_streams *slice;
    count = imin(count, size);
    must(tws_streams_slice(streams, start, size, the_context(), &slice));
    draw_piece(request, slice, first, count, 1);
    must(tws_streams_assign(streams, start, slice));
    tws_streams_destroy(slice);
  }
}

// Pieces are whole bands of the grid. A band of one row can be cut between its tiles too.
static void draw_grid(sample_request *request, tws_streams *streams, int64_t rows,
                      int64_t columns) {
  const int64_t down = request->layout.grid_rows, across = request->layout.grid_columns,
                fitting = piece_bytes() / request->item_bytes;
  const bool cut = (down == 1 || rows == 1) && columns > fitting;
  const int64_t tall = cut ? 1 : imax(fitting / imax(columns, 1) / down, 1) * down,
                wide = cut ? imax(fitting / across, 1) * across : imax(columns, 1);
  request->buffer = allocate(imin(tall, rows) * wide, (size_t)request->item_bytes);
  if (request->items == 0) draw_piece(request, streams, 0, 0, 1);
  for (int64_t row = 0; row < rows && request->items > 0; row += tall)
    for (int64_t column = 0; column < columns; column += wide)
      draw_piece(request, streams, row * columns + column, imin(tall, rows - row),
                 imin(wide, columns - column));
}

// Each weighted sample draws from all the streams, so a piece can be any number of samples.
static void draw_weighted(sample_request *request, tws_streams *streams) {
  const chosen_distribution *chosen = &request->chosen;
  const int64_t piece = imin(imax(CPU_PIECE / request->item_bytes, 1), imax(request->items, 1));
  request->buffer = allocate(piece, (size_t)request->item_bytes);
  for (int64_t first = 0; first == 0 || first < request->items; first += piece) {
    const int64_t count = imin(piece, request->items - first);
    progress_stage(first, first + count, imax(request->items, 1));
    must(tws_sample_weighted(streams, chosen->weights, chosen->weight_count, request->width, count,
                             request->buffer));
    deliver(request, count);
  }
}

static int run(void) {
  const char *name = plain_words(1, "a distribution")[0];
  dimensions shape = {0};
  if (flag("--size")) shape.count = parse_size(flag("--size"), "--size", 0, shape.sizes);
  const int64_t rows = shape.sizes[0], columns = shape.sizes[1];
  sample_request request = {.chosen = distribution_from_words(name, rows * columns),
                            .layout = stream_layout(),
                            .items = rows * columns};
  if (!flag("--size")) refuse("sample needs --size N, or --size RxC");
  const tws_shape item = request.chosen.item;
  request.width = item.rows * item.columns;
  request.item_bytes = request.width * (int64_t)tws_type_size(item.type);
  if ((double)request.items * (double)request.width > 1e18)
    refuse("--size is too large for items of %" PRId64 " values", request.width);
  if (item.rows > 1) shape.sizes[shape.count++] = item.rows;
  if (request.width > 1) shape.sizes[shape.count++] = item.columns;

  expect_cost(
      tws_sample_cost(expected_streams(), request.items,
                      request.chosen.weights ? request.chosen.weight_count : request.width));
  const figure plot = figure_open();
  histogram bars = {.mark = (double)NAN};
  request.bars = plot.file ? &bars : NULL;
  tws_streams *streams = the_streams();
  const tws_generator generator = tws_streams_generator(streams);
  const tws_type type = item.type == TWS_I32 ? word_type(generator) : item.type;
  request.writer =
      writer_open(main_output(), type, shape, request.width > 1 ? request.width : columns);
  const double started = seconds_now();
  if (request.chosen.weights)
    draw_weighted(&request, streams);
  else if (request.layout.grid_rows)
    draw_grid(&request, streams, rows, columns);
  else
    draw_flat(&request, streams);
  print_json(with_timing(
      json_pack("{so sI ss ss sI}", "distribution", json_text(request.chosen.description), "items",
                (json_int_t)request.items, "type", type_name(type), "generator",
                generator_name(generator), "streams", (json_int_t)tws_streams_count(streams)),
      started));
  if (plot.file)
    draw_histogram(plot, &bars,
                   text_of("%" PRId64 " draws of %s", request.items, request.chosen.description),
                   "value", NULL);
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
