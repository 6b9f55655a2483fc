// Where the fields go: to the file, and to the figure.
#include "cli/arguments.h"
#include "field.h"

const char *matern_title(const tws_matern *set) {
  const char *title = text_of("shape %g, range %g", set->shape, set->range);
  if (set->aniso_ratio == 1) return title;
  return text_of("%s, ratio %g at %.0f°", title, set->aniso_ratio, set->aniso_angle * 180 / M_PI);
}

void field_keep_panel(field_run *job, int64_t set, const char *what, const void *values) {
  if (job->shown.count == 0 || job->panel_count == PLOTTED) return;
  const char *title = matern_title(&job->sets[set]);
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

void draw_fields(figure plot, const slice *shown, const panel *panels, int32_t count, int64_t each,
                 const tws_observations *given, const char *name) {
  const int64_t across = each > 1 ? each : count == 4 ? 2 : count;
  const char *label = given ? name : "field value";
  // Data are not drawn on a layer of three dimensions, since most lie above or below it.
  const tws_observations *data = *shown->where ? NULL : given;
  if (shown->is_line)
    draw_lines(plot, shown->x, shown->count, panels, count,
               data ? (series){data->points.x, data->values, NULL, data->points.count}
                    : (series){0},
               data ? "Fields, and the data" : "Fields", label);
  else
    draw_panels(plot, &shown->points, panels, count, (int32_t)imin(across, PLOTTED_ACROSS), data,
                label);
}

void field_plot(const field_run *job, figure plot) {
  draw_fields(plot, &job->shown, job->panels, job->panel_count, job->draws, job->options.given,
              job->given.name);
  if (job->panel_count < job->set_count * imax(job->draws, 1))
    note("the figure shows the first %d of the fields", job->panel_count);
}
