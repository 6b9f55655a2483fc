// Where the fields go: to the file, and to the figure.
#include "cli/arguments.h"
#include "field.h"

void field_keep_panel(field_run *job, int64_t set, const char *what, const void *values) {
  const tws_matern *own = &job->sets[set];
  if (job->shown.count == 0 || job->panel_count == PLOTTED) return;
  const char *title = text_of("shape %g, range %g", own->shape, own->range);
  if (own->aniso_ratio != 1)
    title =
        text_of("%s, ratio %g at %.0f°", title, own->aniso_ratio, own->aniso_angle * 180 / M_PI);
  job->panels[job->panel_count++] = (panel){text_of("%s%s%s", title, what, job->shown.where),
                                            slice_values(&job->shown, job->type, values)};
}

void field_deliver(field_run *job, int64_t set, int64_t first, int64_t draws, const char *values) {
  writer_put(&job->writer, values, draws * job->sites.count);
  for (int64_t i = 0;
       i < draws && first + i < PLOTTED_ACROSS && job->panel_count < PLOTTED && job->shown.count;
       i++)
    field_keep_panel(job, set, job->draws > 1 ? text_of(": draw %" PRId64, first + i + 1) : "",
                     values + i * job->sites.count * (int64_t)tws_type_size(job->type));
}

void field_plot(const field_run *job, figure plot) {
  const int64_t across = job->draws > 1 ? job->draws : job->panel_count == 4 ? 2 : job->panel_count;
  const char *label = job->options.given ? job->given.name : "field value";
  // Data are not drawn on a layer of three dimensions, since most lie above or below it.
  const tws_observations *data = *job->shown.where ? NULL : job->options.given;
  if (job->shown.is_line)
    draw_lines(plot, job->shown.x, job->shown.count, job->panels, job->panel_count,
               data ? (series){data->points.x, data->values, NULL, data->points.count}
                    : (series){0},
               data ? "Fields, and the data" : "Fields", label);
  else
    draw_panels(plot, &job->shown.points, job->panels, job->panel_count,
                (int32_t)imin(across, PLOTTED_ACROSS), data, label);
  if (job->panel_count < job->set_count * imax(job->draws, 1))
    note("the figure shows the first %d of the fields", job->panel_count);
}
