// Finds a step of the walk near each lane's uniform, and tries each estimate on both sides of it.
#include <twinstream/draw.h>

typedef struct {
  int64_t count, tabled, small;
  uint64_t caution;
} estimates_arguments;

// Buffer 1 has rows of `count` values: row, column and grand totals, and uniforms. Buffer 2 has the
// log-factorials. Buffer 3 receives two rows for each method: the wrong verdicts, and whether it
// was sure at the uniform itself.
#if TWS_REAL_BITS == 64
TWS_KERNEL(try_estimates, estimates_arguments) {
  TWS_GLOBAL const double *in = TWS_BUFFER(const double, 1) + work->index * TWS_LANES,
                          *table = TWS_BUFFER(const double, 2);
  TWS_GLOBAL double *out = TWS_BUFFER(double, 3) + work->index * TWS_LANES;
  const tws_real row = tws_load(in), column = tws_load(in + args->count),
                 total = tws_load(in + 2 * args->count), start = tws_load(in + 3 * args->count);
  const tws_cell_margins cell = {tws_whole_of(row), tws_whole_of(column), tws_whole_of(total)};
  double cautions[TWS_LANES];
  tws_store(cautions, tws_argument(args->caution));
  const float caution = (float)cautions[0];
  tws_real places[3] = {start, start, tws_select(tws_less(start, 0.5), 0x1p-33, 1 - 0x1p-33)},
           counts[3];
  counts[0] = counts[1] = counts[2] = TWS_REAL(0);
  for (int32_t turn = 0; turn < 36; turn++) {
    const tws_real u = turn == 0 ? start : turn == 1 ? places[2] : (places[1] + places[2]) * 0.5;
    const tws_real count = tws_hypergeometric(u, row, column, total, table, args->tabled != 0);
    if (turn == 0) counts[0] = counts[1] = count;
    const tws_mask same = tws_and(tws_at_most(count, counts[1]), tws_at_most(counts[1], count));
    if (turn > 1) places[1] = tws_select(same, u, places[1]);
    if (turn > 1) places[2] = tws_select(same, places[2], u);
    counts[2] = turn == 1 ? count : tws_select(same, counts[2], count);
  }
  for (int64_t method = 0; method < 3; method++) {
    tws_real wrong = TWS_REAL(0);
    for (int32_t side = 2; side >= 0; side--) {
      const tws_single u = tws_single_narrow(places[side]);
      tws_expansion expansion;
      TWS_UNROLL
      for (int32_t stage = 0; stage < TWS_EXPANSION_STAGES; stage++)
        tws_expansion_stage(stage, cell, u, args->small != 0, caution, &expansion);
      const tws_estimate found =
          method == 0   ? tws_estimate_by_series(cell, u, args->small != 0, caution)
          : method == 1 ? tws_estimate_by_expansion(&expansion)
                        : tws_estimate_in_doubles(cell, places[side], caution);
      const tws_real sure = tws_real_of(tws_word_of(
          tws_single_if_less(TWS_SINGLE(0.0), found.slack, TWS_SINGLE(1.0), TWS_SINGLE(0.0))));
      wrong += tws_select(tws_less(0, tws_abs(tws_real_of(found.count) - counts[side])), sure, 0);
      tws_store(out + (2 * method + 1) * args->count, sure);
    }
    tws_store(out + 2 * method * args->count, wrong);
  }
}
#endif
