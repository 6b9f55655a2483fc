// Charts of lines.
#include "charts.h"
#include "sorting.h"

typedef struct {
  double x, y, half; // the last is of the band
} curve_point;

static curve_point *sorted_points(series line) {
  curve_point *points = NEW(curve_point, line.count);
  for (int64_t i = 0; i < line.count; i++)
    points[i] = (curve_point){line.x[i], line.y[i], line.sd ? 1.96 * line.sd[i] : 0};
  qsort(points, (size_t)line.count, sizeof *points, tws_rising_doubles);
  return points;
}

// Widens the axes to hold a series.
static void include(frame *box, series shown) {
  for (int64_t i = 0; i < shown.count; i++) {
    const double half = shown.sd ? 1.96 * shown.sd[i] : 0;
    box->x = (axis){fmin(box->x.low, shown.x[i]), fmax(box->x.high, shown.x[i]), NULL};
    box->y =
        (axis){fmin(box->y.low, shown.y[i] - half), fmax(box->y.high, shown.y[i] + half), NULL};
  }
}

static frame empty_frame(void) {
  return (frame){75,
                 35,
                 CHART_WIDTH - 100,
                 CHART_HEIGHT - 85,
                 {HUGE_VAL, -HUGE_VAL, NULL},
                 {HUGE_VAL, -HUGE_VAL, NULL}};
}

static void label_axes(frame *box, const char *x_label, const char *y_label) {
  box->x = padded(box->x.low, box->x.high, x_label);
  box->y = padded(box->y.low, box->y.high, y_label);
}

static void draw_band(cairo_t *canvas, const frame *box, const curve_point *points, int64_t count) {
  cairo_set_source_rgba(canvas, 0.8, 0.2, 0.15, 0.18);
  for (int64_t i = 0; i < 2 * count; i++) {
    const curve_point *point = &points[i < count ? i : 2 * count - 1 - i];
    cairo_line_to(canvas, x_on(box, point->x),
                  y_on(box, point->y + (i < count ? point->half : -point->half)));
  }
  cairo_fill(canvas);
}

static void draw_dots(cairo_t *canvas, const frame *box, series dots) {
  for (int64_t i = 0; i < dots.count; i++) {
    cairo_arc(canvas, x_on(box, dots.x[i]), y_on(box, dots.y[i]), dots.count > 300 ? 1.2 : 3, 0,
              2 * M_PI);
    cairo_fill(canvas);
  }
}

static void stroke_points(cairo_t *canvas, const frame *box, const curve_point *points,
                          int64_t count) {
  for (int64_t i = 0; i < count; i++)
    cairo_line_to(canvas, x_on(box, points[i].x), y_on(box, points[i].y));
  cairo_set_line_join(canvas, CAIRO_LINE_JOIN_ROUND);
  cairo_stroke(canvas);
}

void draw_curve(figure target, series line, series dots, bool from_zero, const char *title,
                const char *x_label, const char *y_label) {
  const curve_point *points = sorted_points(line);
  frame box = empty_frame();
  if (from_zero) box.y.low = 0;
  include(&box, line);
  include(&box, dots);
  label_axes(&box, x_label, y_label);
  cairo_t *canvas = canvas_begin(target, CHART_WIDTH, CHART_HEIGHT);
  cairo_save(canvas);
  if (line.sd) draw_band(canvas, &box, points, line.count);
  set_blue(canvas);
  draw_dots(canvas, &box, dots);
  cairo_set_source_rgb(canvas, 0.8, 0.2, 0.15);
  cairo_set_line_width(canvas, 1.5);
  stroke_points(canvas, &box, points, line.count);
  cairo_restore(canvas);
  draw_frame(canvas, &box, title);
  canvas_end(target, canvas);
}

void draw_lines(figure target, const double *x, int64_t size, const panel *panels, int32_t count,
                series dots, const char *title, const char *label) {
  // Okabe and Ito's colours, which the colour-blind can tell apart. Later lines are dashed.
  static const double colours[6][3] = {{0, 0.45, 0.7},    {0.84, 0.37, 0}, {0, 0.62, 0.45},
                                       {0.8, 0.47, 0.65}, {0.9, 0.62, 0},  {0.34, 0.71, 0.91}};
  const int32_t legend_rows = (count + 1) / 2;
  frame box = empty_frame();
  for (int32_t i = 0; i < count; i++)
    include(&box, (series){x, panels[i].values, NULL, size});
  include(&box, dots);
  label_axes(&box, "x", label);
  cairo_t *canvas = canvas_begin(target, CHART_WIDTH, CHART_HEIGHT + 14.0 * legend_rows);
  for (int32_t i = 0; i < count; i++) {
    const int32_t column = i / legend_rows;
    const double *colour = colours[i % 6], left = box.left + column * box.width / 2,
                 y = CHART_HEIGHT + 14.0 * (i % legend_rows);
    cairo_save(canvas);
    cairo_set_source_rgb(canvas, colour[0], colour[1], colour[2]);
    cairo_set_dash(canvas, (const double[]){4, 2}, i < 6 ? 0 : 2, 0);
    cairo_set_line_width(canvas, size > 1000 ? 0.6 : 1.2);
    stroke_points(canvas, &box, sorted_points((series){x, panels[i].values, NULL, size}), size);
    cairo_set_line_width(canvas, 2);
    draw_line(canvas, left, y, left + 18, y);
    cairo_restore(canvas);
    draw_text(canvas, left + 24, y, 9, 0, box.width / 2 - 30, panels[i].title);
  }
  cairo_set_source_rgb(canvas, 0, 0, 0);
  draw_dots(canvas, &box, dots);
  draw_frame(canvas, &box, title);
  canvas_end(target, canvas);
}
