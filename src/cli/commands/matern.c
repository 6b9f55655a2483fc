#include "cli/input/points.h"
#include "cli/input/sets.h"
#include "cli/input/sites.h"
#include "cli/output/report.h"
#include "cli/output/values.h"
#include "cli/progress.h"
#include "commands.h"
#include "methods.h"

enum { PIECE = 32 << 20 }; // bytes at a time, unless one matrix is more

static int run(void) {
  plain_words(0, "");
  const site_set sites = sites_from_flags(NULL);
  const survey others = flag("--others") ? read_points(flag("--others"), NULL) : (survey){0};
  const tws_field_options options = {.vertical_ratio = vertical_ratio()};
  int64_t count;
  const tws_matern *sets = read_sets(NULL, &count);
  const tws_type type = real_type();
  const int64_t rows = sites.count, columns = others.axes ? others.data.points.count : rows;
  const int64_t piece = imin(imax(PIECE / 8 / (rows * columns), 1), count);
  must(tws_matern_check(sets, count, type));
  review_job((tws_field_job){TWS_TASK_COVARIANCE, site_locations(&sites), survey_locations(&others),
                             .sets = sets, .set_count = count,
                             .vertical_ratio = options.vertical_ratio});
  tws_array *probe; // the library knows how much memory there is
  must(tws_array_create(the_context(), tws_batch(type, piece, rows, columns), &probe));
  tws_array_destroy(probe);
  void *values = allocate(piece * rows * columns, tws_type_size(type));
  value_writer writer =
      writer_open(main_output(), type, (dimensions){3, {count, rows, columns}}, columns);
  const double started = seconds_now();
  for (int64_t first = 0; first < count; first += piece) {
    const int64_t now = imin(piece, count - first);
    tws_array *out = wrap(tws_batch(type, now, rows, columns), values);
    progress_stage(first, first + now, count);
    must(tws_field_covariance(&sites.all.data.points, others.axes ? &others.data.points : NULL,
                              sets + first, &options, out));
    tws_array_destroy(out);
    writer_put(&writer, values, now * rows * columns);
  }
  print_json(with_timing(
      json_pack("{s[III]}", "shape", (json_int_t)count, (json_int_t)rows, (json_int_t)columns),
      started));
  return EXIT_DONE;
}

const command matern_command = {"matern",
                                "Compute Matérn covariance matrices",
                                "--points FILE|--grid RxC --params FILE|name=value ... [FLAGS]",
                                "matern --points xy.csv --params sets.csv -o covariance.npy",
                                BACKEND_FLAGS OUTPUT_FLAGS INPUT_FLAGS MISSING_FLAGS
                                "--grid --cell --origin --coordinates --lonlat --points --others "
                                "--params --type --exact --json ",
                                .takes_settings = true,
                                .run = run,
                                .more_help = print_matern_help};
