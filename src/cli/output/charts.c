#include "charts.h"
#include "sorting.h"

enum { RANGE_SAMPLE = 100000 };

static void draw_red_line(cairo_t *canvas, double x0, double y0, double x1, double y1) {
  cairo_save(canvas);
  cairo_set_source_rgb(canvas, 0.8, 0.2, 0.15);
  cairo_set_line_width(canvas, 1.5);
  draw_line(canvas, x0, y0, x1, y1);
  cairo_restore(canvas);
}

// Heavy tails would squeeze everything else into one bin, so the range stops a way past the middle.
static void choose_bins(histogram *bars, tws_type type, const void *values, int64_t count) {
  double *sorted = NEW(double, imin(count, RANGE_SAMPLE));
  int64_t kept = 0;
  for (int64_t i = 0; i < imin(count, RANGE_SAMPLE); i++)
    if (fabs(value_at(type, values, i)) < 1e300) sorted[kept++] = value_at(type, values, i);
  qsort(sorted, (size_t)kept, sizeof *sorted, tws_rising_doubles);
  const int64_t last = imax(kept - 1, 0);
  const double reach = sorted[last - last / 20] > sorted[last / 20]
                           ? 2 * (sorted[last - last / 20] - sorted[last / 20])
                           : HUGE_VAL;
  const double low = fmin(fmax(sorted[0], sorted[last / 20] - reach), bars->mark);
  const double high = fmax(fmin(sorted[last], sorted[last - last / 20] + reach), bars->mark);
  const int32_t wanted = (int32_t)fmin(fmax(sqrt((double)count), 8), 60);
  if (type > TWS_F32) {
    bars->width = ceil((high - low + 1) / 60);
    bars->low = low - 0.5;
    bars->bins = (int32_t)ceil((high - low + 1) / bars->width);
    return;
  }
  const double slack = high > low ? 1e-6 * (high - low) : fmax(0.5, 1e-9 * fabs(low));
  bars->low = low - slack;
  bars->width = (high - low + 2 * slack) / wanted;
  bars->bins = wanted;
}

void histogram_add(histogram *bars, tws_type type, const void *values, int64_t count) {
  if (bars->bins == 0) choose_bins(bars, type, values, count);
  for (int64_t i = 0; i < count; i++) {
    const double bin = (value_at(type, values, i) - bars->low) / bars->width;
    ++*(bin >= 0 && bin < bars->bins ? &bars->counts[(int32_t)bin] : &bars->outside);
  }
}

void draw_histogram(figure target, const histogram *bars, const char *title, const char *label,
                    const char *mark_label) {
  int64_t tallest = 1;
  for (int32_t i = 0; i < bars->bins; i++)
    tallest = imax(tallest, bars->counts[i]);
  if (bars->outside) label = text_of("%s (%" PRId64 " beyond this range)", label, bars->outside);
  const frame box = {75,
                     35,
                     CHART_WIDTH - 100,
                     CHART_HEIGHT - 85,
                     padded(bars->low, bars->low + bars->bins * bars->width, label),
                     {0, 1.12 * (double)tallest, "count"}};
  cairo_t *canvas = canvas_begin(target, CHART_WIDTH, CHART_HEIGHT);
  set_blue(canvas);
  for (int32_t i = 0; i < bars->bins; i++) {
    const double left = x_on(&box, bars->low + i * bars->width),
                 top = y_on(&box, (double)bars->counts[i]);
    cairo_rectangle(canvas, left + 0.4, top,
                    x_on(&box, bars->low + (i + 1) * bars->width) - left - 0.8,
                    y_on(&box, 0) - top);
  }
  cairo_fill(canvas);
  if (mark_label) {
    const double x = x_on(&box, bars->mark);
    const bool on_right = x > box.left + box.width / 2;
    draw_red_line(canvas, x, box.top, x, box.top + box.height);
    draw_text(canvas, x + (on_right ? -6 : 6), box.top + 12, 10, on_right, box.width / 2,
              mark_label);
  }
  draw_frame(canvas, &box, title);
  canvas_end(target, canvas);
}

void draw_quantiles(figure target, const double *quantiles, int64_t count, const char *title,
                    const char *label) {
  const double *last = quantiles + 2 * (count - 1), *lower = quantiles + 2 * (count / 4),
               *upper = last - 2 * (count / 4);
  const frame box = {75,
                     35,
                     CHART_WIDTH - 100,
                     CHART_HEIGHT - 85,
                     padded(quantiles[0], last[0], "normal quantile"),
                     padded(quantiles[1], last[1], label)};
  cairo_t *canvas = canvas_begin(target, CHART_WIDTH, CHART_HEIGHT);
  cairo_save(canvas);
  cairo_rectangle(canvas, box.left, box.top, box.width, box.height);
  cairo_clip(canvas);
  set_blue(canvas);
  // Points that would lie on one another are drawn once, which keeps large figures small.
  double drawn_x = 0, drawn_y = 0;
  for (const double *point = quantiles; point <= last; point += 2) {
    const double x = x_on(&box, point[0]), y = y_on(&box, point[1]);
    if (fabs(x - drawn_x) + fabs(y - drawn_y) < 0.5) continue;
    cairo_arc(canvas, drawn_x = x, drawn_y = y, 2, 0, 2 * M_PI);
    cairo_fill(canvas);
  }
  if (upper > lower) { // through the quartiles
    const double slope = (upper[1] - lower[1]) / (upper[0] - lower[0]);
    draw_red_line(canvas, box.left, y_on(&box, lower[1] + slope * (box.x.low - lower[0])),
                  box.left + box.width, y_on(&box, lower[1] + slope * (box.x.high - lower[0])));
  }
  cairo_restore(canvas);
  draw_frame(canvas, &box, title);
  canvas_end(target, canvas);
}

void draw_bars(figure target, const char *const *labels, const double *values, int32_t count,
               const char *title, const char *label) {
  double longest = 1;
  for (int32_t i = 0; i < count; i++)
    longest = fmax(longest, values[i]);
  const frame box = {250,         35, CHART_WIDTH - 275, 20.0 * count, {0, 1.2 * longest, label},
                     {0, 1, NULL}};
  cairo_t *canvas = canvas_begin(target, CHART_WIDTH, box.height + 85);
  for (int32_t i = 0; i < count; i++) {
    const double y = box.top + 20 * (i + 0.5), end = x_on(&box, values[i]);
    set_blue(canvas);
    cairo_rectangle(canvas, box.left, y - 7, end - box.left, 14);
    cairo_fill(canvas);
    draw_text(canvas, box.left - 6, y, 9, 1, box.left - 15, labels[i]);
    draw_text(canvas, end + 4, y, 9, 0, 50, text_of("%.2f", values[i]));
  }
  draw_frame(canvas, &box, title);
  canvas_end(target, canvas);
}
