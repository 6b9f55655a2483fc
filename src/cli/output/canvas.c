#include "canvas.h"

#include <cairo-pdf.h>
#include <cairo-svg.h>
#include <strings.h>

#include "cli/arguments.h"
#include "cli/ranks.h"
#include "cli/atomic_files.h"
#include "report.h"

#define PIXELS_PER_POINT 1.5

figure figure_open(void) {
  const char *path = flag("--plot");
  if (!path || own_rank() != 0) return (figure){0};
  static const char *const endings[] = {".png", ".svg", ".pdf"};
  for (int32_t i = 0; i < 3 && strrchr(path, '.'); i++)
    if (strcasecmp(strrchr(path, '.'), endings[i]) == 0)
      return (figure){output_open(path), endings[i]};
  refuse("--plot is '%s'; its name must end in .png, .svg or .pdf", path);
}

static cairo_status_t write_bytes(void *file, const unsigned char *bytes, unsigned int size) {
  output_write(file, bytes, size);
  return CAIRO_STATUS_SUCCESS;
}

cairo_t *canvas_begin(figure target, double width, double height) {
  const bool png = strcmp(target.ending, ".png") == 0;
  cairo_surface_t *surface =
      png ? cairo_image_surface_create(CAIRO_FORMAT_RGB24, (int)(width * PIXELS_PER_POINT),
                                       (int)(height * PIXELS_PER_POINT))
      : strcmp(target.ending, ".svg") == 0
          ? cairo_svg_surface_create_for_stream(write_bytes, target.file, width, height)
          : cairo_pdf_surface_create_for_stream(write_bytes, target.file, width, height);
  cairo_t *canvas = cairo_create(surface);
  cairo_surface_destroy(surface);
  if (png) cairo_scale(canvas, PIXELS_PER_POINT, PIXELS_PER_POINT);
  cairo_set_source_rgb(canvas, 1, 1, 1);
  cairo_paint(canvas);
  cairo_font_options_t *options = cairo_font_options_create();
  cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
  cairo_font_options_set_hint_metrics(options, CAIRO_HINT_METRICS_OFF);
  cairo_set_font_options(canvas, options);
  cairo_font_options_destroy(options);
  cairo_select_font_face(canvas, "sans-serif", CAIRO_FONT_SLANT_NORMAL, CAIRO_FONT_WEIGHT_NORMAL);
  cairo_set_line_width(canvas, 0.8);
  return canvas;
}

void canvas_end(figure target, cairo_t *canvas) {
  cairo_status_t status = cairo_status(canvas);
  if (status == CAIRO_STATUS_SUCCESS && strcmp(target.ending, ".png") == 0)
    status = cairo_surface_write_to_png_stream(cairo_get_target(canvas), write_bytes, target.file);
  cairo_surface_finish(cairo_get_target(canvas));
  cairo_destroy(canvas);
  if (status != CAIRO_STATUS_SUCCESS)
    fail(EXIT_FAILED, "cannot draw %s: %s", flag("--plot"), cairo_status_to_string(status));
}

void draw_text(cairo_t *canvas, double x, double y, double size, double anchor, double room,
               const char *text) {
  json_t *valid = json_text(text); // Cairo gives up on anything but UTF-8
  cairo_text_extents_t extents;
  cairo_set_font_size(canvas, size);
  cairo_text_extents(canvas, json_string_value(valid), &extents);
  const double shrink = fmin(room / fmax(extents.x_advance, 1), 1);
  cairo_set_font_size(canvas, size * shrink);
  cairo_set_source_rgb(canvas, 0.1, 0.1, 0.1);
  cairo_move_to(canvas, x - anchor * extents.x_advance * shrink, y + 0.35 * size);
  cairo_show_text(canvas, json_string_value(valid));
  cairo_new_path(canvas);
  json_decref(valid);
}

void draw_upright_text(cairo_t *canvas, double x, double y, double room, const char *text) {
  cairo_save(canvas);
  cairo_translate(canvas, x, y);
  cairo_rotate(canvas, -M_PI / 2);
  draw_text(canvas, 0, 0, 11, 0.5, room, text);
  cairo_restore(canvas);
}

void draw_line(cairo_t *canvas, double x0, double y0, double x1, double y1) {
  cairo_move_to(canvas, x0, y0);
  cairo_line_to(canvas, x1, y1);
  cairo_stroke(canvas);
}

void set_blue(cairo_t *canvas) {
  cairo_set_source_rgb(canvas, 0.25, 0.47, 0.69);
}

axis padded(double low, double high, const char *label) {
  const double margin = fmax(0.04 * (high - low), high > low ? 0 : fmax(0.5, 1e-9 * fabs(low)));
  return (axis){low - margin, high + margin, label};
}

double x_on(const frame *box, double x) {
  return box->left + (x - box->x.low) / (box->x.high - box->x.low) * box->width;
}

double y_on(const frame *box, double y) {
  return box->top + (box->y.high - y) / (box->y.high - box->y.low) * box->height;
}

static int32_t round_ticks(axis along, int32_t wanted, double ticks[MAX_TICKS]) {
  const double rough = (along.high - along.low) / wanted, decade = pow(10, floor(log10(rough)));
  const double step = decade * (rough > 7 * decade     ? 10
                                : rough > 3.2 * decade ? 5
                                : rough > 1.5 * decade ? 2
                                                       : 1);
  const double first = ceil(along.low / step);
  int32_t count = 0;
  for (; count < MAX_TICKS && (first + count) * step <= along.high; count++)
    ticks[count] = (first + count) * step + 0.0;
  return count;
}

int32_t ticks_of(axis along, int32_t wanted, double ticks[MAX_TICKS]) {
  int32_t count = round_ticks(along, wanted, ticks);
  // A lone tick shows no scale, so the step shrinks until there are two.
  while (count < 2 && wanted < MAX_TICKS)
    count = round_ticks(along, ++wanted, ticks);
  return count;
}

const char *tick_text(axis along, double tick) {
  const double digits =
      log10(fmax(fabs(along.low), fabs(along.high)) / (along.high - along.low)) + 3;
  return text_of("%.*g", (int)fmin(fmax(digits, 7), 16), tick);
}

void draw_frame(cairo_t *canvas, const frame *box, const char *title) {
  const double bottom = box->top + box->height, middle = box->left + box->width / 2;
  double ticks[MAX_TICKS];
  cairo_set_source_rgb(canvas, 0.1, 0.1, 0.1);
  cairo_rectangle(canvas, box->left, box->top, box->width, box->height);
  cairo_stroke(canvas);
  int32_t count = box->x.label ? ticks_of(box->x, (int32_t)fmax(box->width / 75, 2), ticks) : 0;
  for (int32_t i = 0; i < count; i++) {
    draw_line(canvas, x_on(box, ticks[i]), bottom, x_on(box, ticks[i]), bottom + 4);
    draw_text(canvas, x_on(box, ticks[i]), bottom + 12, 9, 0.5, 0.9 * box->width / count,
              tick_text(box->x, ticks[i]));
  }
  count = box->y.label ? ticks_of(box->y, (int32_t)fmax(box->height / 55, 2), ticks) : 0;
  for (int32_t i = 0; i < count; i++) {
    draw_line(canvas, box->left - 4, y_on(box, ticks[i]), box->left, y_on(box, ticks[i]));
    draw_text(canvas, box->left - 6, y_on(box, ticks[i]), 9, 1, 44, tick_text(box->y, ticks[i]));
  }
  if (box->x.label) draw_text(canvas, middle, bottom + 29, 11, 0.5, box->width, box->x.label);
  if (box->y.label)
    draw_upright_text(canvas, box->left - 54, box->top + box->height / 2, box->height,
                      box->y.label);
  draw_text(canvas, middle, box->top - 12, 12, 0.5, box->width + 10, title);
}
