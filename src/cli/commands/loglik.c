#include "cli/input/points.h"
#include "cli/input/sets.h"
#include "cli/output/report.h"
#include "cli/output/values.h"
#include "cli/ranks.h"
#include "commands.h"
#include "methods.h"

static int run(void) {
  const survey read = read_survey(plain_words(1, "a file of x, y and values")[0]);
  const tws_observations data = {read.data.points, read.data.values};
  int64_t count;
  const tws_matern *sets = read_sets("mean", &count);
  const share own = share_of(own_rank(), count);
  const tws_field_options options = {.exact = flag("--exact") != NULL,
                                     .mean =
                                         setting("mean") ? parse_real(setting("mean"), "mean") : 0,
                                     .type = real_type(),
                                     .sets_before = own.first,
                                     .neighbours = count_flag("--neighbours", 0, 0),
                                     .vertical_ratio = vertical_ratio()};
  value_writer writer = writer_open(main_output(), TWS_F64, (dimensions){1, {count}}, 1);
  double *loglik = NEW(double, count);
  review_job((tws_field_job){TWS_TASK_LOGLIK, .data = survey_locations(&read), .sets = sets,
                             .set_count = count, .neighbours = options.neighbours,
                             .vertical_ratio = options.vertical_ratio});
  tws_context *context = the_context();
  const double started = seconds_now();
  must(tws_field_loglik(context, &data, sets + own.first, own.count, &options, loglik + own.first));
  ranks_allgather(loglik, count, sizeof *loglik);
  writer_put(&writer, loglik, count);
  print_json(
      with_timing(json_pack("{sI so sI}", "neighbours", (json_int_t)options.neighbours, "loglik",
                            json_numbers(loglik, count), "points", (json_int_t)data.points.count),
                  started));
  return EXIT_DONE;
}

const command loglik_command = {
    "loglik",
    "Find the log-likelihood of spatial data under each parameter set",
    "DATA --params FILE|name=value ... [FLAGS]",
    "loglik xyz.csv --params sets.csv mean=10",
    BACKEND_FLAGS OUTPUT_FLAGS INPUT_FLAGS MISSING_FLAGS
    "--params --column --coordinates --lonlat --neighbours --exact --type --json ",
    .takes_settings = true,
    .divides = true,
    .run = run,
    .more_help = print_matern_help};
