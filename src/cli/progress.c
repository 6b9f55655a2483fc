#include "progress.h"

#include "ranks.h"

enum { WIDTH = 30 };

static double started, next_draw, stage_from, stage_to = 1;
static bool shown;

static int draw(double fraction, void *user) {
  const double now = seconds_now();
  if (started == 0 || now < next_draw) return 0;
  next_draw = now + 0.1;
  fraction = stage_from + fraction * (stage_to - stage_from);
  char bar[WIDTH + 1] = {0};
  for (int32_t i = 0; i < WIDTH; i++)
    bar[i] = i < fraction * WIDTH ? '#' : '.';
  fprintf(stderr, "\r[%s] %3.0f%%  %.0f s", bar, 100 * fraction, now - started);
  shown = true;
  return 0;
}

void progress_attach(tws_context *context) {
  if (own_rank() != 0 || !reaches_terminal(stderr)) return;
  started = seconds_now();
  next_draw = started + 0.5;
  if (context) tws_context_set_progress(context, draw, NULL);
}

void progress_stage(int64_t first, int64_t end, int64_t total) {
  stage_from = (double)first / (double)total;
  stage_to = (double)end / (double)total;
  draw(0, NULL);
}

void progress_clear(void) {
  if (shown) fputs("\r\033[K", stderr);
  shown = false;
}
