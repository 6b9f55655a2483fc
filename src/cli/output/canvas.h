// A Cairo surface with text and axes, on which the figures are drawn. Sizes are in points.
#ifndef TWS_CLI_OUTPUT_CANVAS_H
#define TWS_CLI_OUTPUT_CANVAS_H

#include <cairo.h>

#include "cli/cli.h"

typedef struct {
  FILE *file; // NULL if no figure is wanted
  const char *ending;
} figure;

// Opens the file of --plot before the work starts, so that a bad name costs nothing.
figure figure_open(void);
cairo_t *canvas_begin(figure target, double width, double height);
void canvas_end(figure target, cairo_t *canvas);

// `anchor` runs from 0, for text that starts at x, to 1, for text that ends there. Text wider than
// `room` is made smaller.
void draw_text(cairo_t *canvas, double x, double y, double size, double anchor, double room,
               const char *text);
void draw_upright_text(cairo_t *canvas, double x, double y, double room, const char *text);
void draw_line(cairo_t *canvas, double x0, double y0, double x1, double y1);

enum { CHART_WIDTH = 600, CHART_HEIGHT = 400 };

void set_blue(cairo_t *canvas);

typedef struct {
  double low, high;
  const char *label;
} axis;

typedef struct {
  double left, top, width, height;
  axis x, y;
} frame;

// An axis with a margin round these values.
axis padded(double low, double high, const char *label);

double x_on(const frame *box, double x);
double y_on(const frame *box, double y);

// Round values within an axis; returns how many.
enum { MAX_TICKS = 16 };
int32_t ticks_of(axis along, int32_t wanted, double ticks[MAX_TICKS]);
const char *tick_text(axis along, double tick);

// The border, ticks, labels and title. An axis without a label gets no ticks.
void draw_frame(cairo_t *canvas, const frame *box, const char *title);

#endif
