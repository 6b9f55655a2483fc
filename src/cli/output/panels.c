// Fields as coloured maps, with a colour bar.
#include "charts.h"
#include "cli/arguments.h"

enum { LONG_SIDE = 290, LEFT = 78, ABOVE = 32, BELOW = 40, BAR_ROOM = 95, BAR_STEPS = 128 };
// More points than this would hide a map, and their outlines each other.
enum { MANY_POINTS = 3000 };

// From dark blue through white to dark red, for t from 0 to 1.
static void colour_of(double t, double rgb[3]) {
  static const double stops[5][3] = {{0.07, 0.2, 0.45},
                                     {0.35, 0.6, 0.8},
                                     {0.97, 0.96, 0.94},
                                     {0.9, 0.52, 0.36},
                                     {0.45, 0.04, 0.12}};
  const double place = fmin(fmax(t, 0), 0.999999) * 4, part = place - floor(place);
  for (int32_t i = 0; i < 3; i++)
    rgb[i] = (1 - part) * stops[(int32_t)place][i] + part * stops[(int32_t)place + 1][i];
}

static void paint_cells(cairo_t *canvas, const frame *box, const double *values, int64_t rows,
                        int64_t columns, axis scale) {
  cairo_surface_t *image = cairo_image_surface_create(CAIRO_FORMAT_RGB24, (int)columns, (int)rows);
  unsigned char *pixels = cairo_image_surface_get_data(image);
  for (int64_t i = 0; pixels && i < rows * columns; i++) {
    double rgb[3];
    colour_of((values[i] - scale.low) / (scale.high - scale.low), rgb);
    const uint32_t pixel =
        (uint32_t)(255 * rgb[0]) << 16 | (uint32_t)(255 * rgb[1]) << 8 | (uint32_t)(255 * rgb[2]);
    memcpy(pixels + i / columns * cairo_image_surface_get_stride(image) + i % columns * 4, &pixel,
           4);
  }
  cairo_surface_mark_dirty(image);
  cairo_save(canvas);
  cairo_translate(canvas, box->left, box->top);
  cairo_scale(canvas, box->width / (double)columns, box->height / (double)rows);
  cairo_set_source_surface(canvas, image, 0, 0);
  cairo_pattern_set_filter(cairo_get_source(canvas), CAIRO_FILTER_NEAREST);
  cairo_paint(canvas);
  cairo_restore(canvas);
  cairo_surface_destroy(image);
}

static void paint_points(cairo_t *canvas, const frame *box, const tws_points *points,
                         const double *values, axis scale, bool over_map) {
  const double radius = fmin(
      fmax(0.35 * sqrt(box->width * box->height / (double)points->count), 1.2), over_map ? 2.5 : 6);
  cairo_save(canvas);
  cairo_rectangle(canvas, box->left, box->top, box->width, box->height);
  cairo_clip(canvas);
  cairo_set_line_width(canvas, 0.5);
  for (int64_t i = 0; i < points->count; i++) {
    double rgb[3];
    colour_of((values[i] - scale.low) / (scale.high - scale.low), rgb);
    cairo_set_source_rgb(canvas, rgb[0], rgb[1], rgb[2]);
    // A longitude is drawn at its value nearest to the middle of the map.
    const double middle = (box->x.low + box->x.high) / 2,
                 east = flag("--lonlat") ? middle + remainder(points->x[i] - middle, 360)
                                         : points->x[i];
    const double x = x_on(box, east), y = y_on(box, points->y[i]);
    if (points->count > MANY_POINTS) {
      const double side = fmax(sqrt(box->width * box->height / (double)points->count), 1);
      cairo_rectangle(canvas, x - side / 2, y - side / 2, side, side);
      cairo_fill(canvas);
      continue;
    }
    cairo_arc(canvas, x, y, radius, 0, 2 * M_PI);
    cairo_fill_preserve(canvas);
    cairo_set_source_rgba(canvas, 0, 0, 0, over_map ? 0.8 : 0.3);
    cairo_stroke(canvas);
  }
  cairo_restore(canvas);
}

static axis extent_of(const double *values, int64_t count, const char *label) {
  axis along = {values[0], values[0], label};
  for (int64_t i = 1; i < count; i++)
    along = (axis){fmin(along.low, values[i]), fmax(along.high, values[i]), label};
  return along;
}

static frame frame_for(const tws_points *points) {
  frame box = {0};
  if (points->x) {
    box.x = extent_of(points->x, points->count, "x");
    box.y = extent_of(points->y, points->count, "y");
    // One row of a grid that covers the points has their western and eastern ends.
    tws_grid row = tws_grid_of(1, 1, 2, 0);
    const tws_points equator =
        tws_point_lonlat(points->x, NEW(double, points->count), points->count);
    if (flag("--lonlat") && tws_grid_cover(&equator, &row) == TWS_OK)
      box.x = (axis){row.west, row.west + row.cell, NULL};
  } else {
    box.x = (axis){points->west, points->west + points->cell * (double)(points->columns - 1),
                   "x (east)"};
    box.y = (axis){points->south, points->south + points->cell * (double)(points->rows - 1),
                   "y (north)"};
  }
  if (flag("--lonlat")) {
    box.x.label = "longitude";
    box.y.label = "latitude";
  }
  const double longer = fmax(box.x.high - box.x.low, box.y.high - box.y.low);
  const double margin = !points->x ? points->cell / 2 : longer > 0 ? 0.04 * longer : 1;
  box.x = (axis){box.x.low - margin, box.x.high + margin, box.x.label};
  box.y = (axis){box.y.low - margin, box.y.high + margin, box.y.label};
  // True to scale, unless that would leave a sliver.
  box.width = LONG_SIDE * fmax((box.x.high - box.x.low) / (longer + 2 * margin), 0.6);
  box.height = LONG_SIDE * fmax((box.y.high - box.y.low) / (longer + 2 * margin), 0.3);
  return box;
}

static void draw_colour_bar(cairo_t *canvas, frame bar, const char *label) {
  double steps[BAR_STEPS], ticks[MAX_TICKS];
  for (int32_t i = 0; i < BAR_STEPS; i++)
    steps[i] = 1 - (i + 0.5) / BAR_STEPS;
  paint_cells(canvas, &bar, steps, BAR_STEPS, 1, (axis){0, 1, NULL});
  draw_frame(canvas, &bar, "");
  const double right = bar.left + bar.width;
  for (int32_t i = ticks_of(bar.y, 6, ticks) - 1; i >= 0; i--) {
    draw_line(canvas, right, y_on(&bar, ticks[i]), right + 4, y_on(&bar, ticks[i]));
    draw_text(canvas, right + 6, y_on(&bar, ticks[i]), 9, 0, 34, tick_text(bar.y, ticks[i]));
  }
  draw_upright_text(canvas, right + 46, bar.top + bar.height / 2, bar.height, label);
}

static void paint_map(cairo_t *canvas, const frame *box, const tws_points *points,
                      const double *values, axis scale) {
  if (points->x)
    paint_points(canvas, box, points, values, scale, false);
  else
    paint_cells(canvas, box, values, points->rows, points->columns, scale);
}

void draw_panels(figure target, const tws_points *points, const panel *panels, int32_t count,
                 int32_t across, const tws_observations *data, const char *label) {
  const int64_t size = points->x ? points->count : points->rows * points->columns;
  const int32_t down = (count + across - 1) / across;
  axis scale = {HUGE_VAL, -HUGE_VAL, NULL};
  for (int32_t i = 0; i < count; i++) {
    const axis own = extent_of(panels[i].values, size, NULL);
    scale = (axis){fmin(scale.low, own.low), fmax(scale.high, own.high), NULL};
  }
  // White stands for zero if the values reach well to both sides of it.
  if (fmin(-scale.low, scale.high) > 0.2 * fmax(-scale.low, scale.high))
    scale = (axis){fmin(scale.low, -scale.high), fmax(-scale.low, scale.high), NULL};
  if (scale.low == scale.high) scale = (axis){scale.low - 1, scale.high + 1, NULL};

  frame box = frame_for(points);
  const double step_x = box.width + LEFT, step_y = box.height + ABOVE + BELOW;
  cairo_t *canvas = canvas_begin(target, across * step_x + BAR_ROOM, down * step_y + 5);
  for (int32_t i = 0; i < count; i++) {
    const int32_t row = i / across;
    box.left = LEFT + i % across * step_x;
    box.top = ABOVE + row * step_y;
    paint_map(canvas, &box, points, panels[i].values, scale);
    if (data) paint_points(canvas, &box, &data->points, data->values, scale, true);
    draw_frame(canvas, &box, panels[i].title);
  }
  draw_colour_bar(canvas,
                  (frame){across * step_x + 22,
                          ABOVE,
                          14,
                          fmin(down * step_y - ABOVE - BELOW, 420),
                          {0, 1, NULL},
                          scale},
                  label);
  canvas_end(target, canvas);
}

typedef struct {
  double x, y, value;
} dot;

static int compare_places(const void *left, const void *right) {
  const dot *a = left, *b = right;
  return a->x != b->x ? (a->x > b->x) - (a->x < b->x) : (a->y > b->y) - (a->y < b->y);
}

// The dots of one place would cover each other, so a place gets one dot, of its mean.
static tws_observations one_dot_a_place(const tws_observations *data) {
  const int64_t count = data->points.count;
  dot *dots = NEW(dot, count);
  double *x = NEW(double, count), *y = NEW(double, count), *means = NEW(double, count);
  int64_t places = 0;
  for (int64_t i = 0; i < count; i++)
    dots[i] = (dot){data->points.x[i], data->points.y[i], data->values[i]};
  qsort(dots, (size_t)count, sizeof *dots, compare_places);
  for (int64_t first = 0, end = 0; first < count; first = end, places++) {
    while (end < count && compare_places(&dots[first], &dots[end]) == 0)
      means[places] += dots[end++].value;
    means[places] /= (double)(end - first);
    x[places] = dots[first].x;
    y[places] = dots[first].y;
  }
  return places == count ? *data : (tws_observations){tws_point_list(x, y, places), means};
}

void draw_prediction(figure target, const tws_points *points, panel mean, panel sd,
                     const tws_observations *measurements, const char *label) {
  const tws_observations places = one_dot_a_place(measurements), *data = &places;
  const int64_t size = points->x ? points->count : points->rows * points->columns;
  const axis predicted = extent_of(mean.values, size, NULL),
             measured = extent_of(data->values, data->points.count, NULL);
  const axis common = {fmin(predicted.low, measured.low), fmax(predicted.high, measured.high),
                       NULL};
  const panel panels[] = {{"data", data->values}, mean, sd};
  const int32_t first = data->points.count <= MANY_POINTS;
  frame box = frame_for(points);
  const double step = box.width + LEFT + BAR_ROOM - 10;
  cairo_t *canvas = canvas_begin(target, (3 - first) * step + 10, box.height + ABOVE + BELOW + 5);
  for (int32_t i = first; i < 3; i++) {
    axis scale = i < 2 ? common : extent_of(sd.values, size, NULL);
    if (scale.low == scale.high) scale.high += 1;
    box.left = LEFT + (i - first) * step;
    box.top = ABOVE;
    paint_map(canvas, &box, i == 0 ? &data->points : points, panels[i].values, scale);
    if (first && i == 1) paint_points(canvas, &box, &data->points, data->values, scale, true);
    draw_frame(canvas, &box, panels[i].title);
    draw_colour_bar(canvas,
                    (frame){box.left + box.width + 14, ABOVE, 14, box.height, {0, 1, NULL}, scale},
                    label);
  }
  canvas_end(target, canvas);
}
