// The figures: histograms, normal quantile plots, bars, curves, and maps.
#ifndef TWS_CLI_OUTPUT_CHARTS_H
#define TWS_CLI_OUTPUT_CHARTS_H

#include "canvas.h"

enum { MAX_BINS = 80 };

// The first values added set the bins. Later ones that fall outside are counted apart.
typedef struct {
  double mark; // a value that the bins must reach, or NaN
  double low, width;
  int32_t bins;
  int64_t counts[MAX_BINS], outside;
} histogram;

void histogram_add(histogram *bars, tws_type type, const void *values, int64_t count);
void draw_histogram(figure target, const histogram *bars, const char *title, const char *label,
                    const char *mark_label);

// `quantiles` has a row of two for each point, in rising order: the normal's and the sample's.
void draw_quantiles(figure target, const double *quantiles, int64_t count, const char *title,
                    const char *label);

void draw_bars(figure target, const char *const *labels, const double *values, int32_t count,
               const char *title, const char *label);

typedef struct {
  const double *x, *y, *sd; // the last may be NULL
  int64_t count;
} series;

// A line, in any order and with a band of 1.96 sd, and dots.
void draw_curve(figure target, series line, series dots, bool from_zero, const char *title,
                const char *x_label, const char *y_label);

typedef struct {
  const char *title;
  const double *values; // one for each point
} panel;

// Each panel as a line over `x`, in its own colour, with a legend; and dots.
void draw_lines(figure target, const double *x, int64_t size, const panel *panels, int32_t count,
                series dots, const char *title, const char *label);

// `across` panels in a row, on one colour scale. `data`, unless NULL, are drawn on each.
void draw_panels(figure target, const tws_points *points, const panel *panels, int32_t count,
                 int32_t across, const tws_observations *data, const char *label);

// The two side by side, each on its own scale, with the data.
void draw_prediction(figure target, const tws_points *points, panel mean, panel sd,
                     const tws_observations *measurements, const char *label);

#endif
