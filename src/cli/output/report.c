#include "report.h"

#include "cli/progress.h"
#include "cli/run.h"
#include "cli/ranks.h"
#include "cli/seed.h"

json_t *json_number(double value) {
  return isfinite(value) ? json_real(value) : json_null();
}

json_t *json_numbers(const double *values, int64_t count) {
  json_t *list = json_array();
  for (int64_t i = 0; i < count; i++)
    json_array_append_new(list, json_number(values[i]));
  return list;
}

json_t *json_text(const char *text) {
  json_t *valid = json_string(text);
  if (valid) return valid;
  char *ascii = text_of("%s", text);
  for (char *at = ascii; *at; at++)
    if (*at & 0x80) *at = '?';
  return json_string(ascii);
}

json_t *json_labels(const char *const *labels, int64_t count) {
  json_t *list = labels ? json_array() : json_null();
  for (int64_t i = 0; labels && i < count; i++)
    json_array_append_new(list, json_text(labels[i]));
  return list;
}

json_t *with_timing(json_t *report, double started) {
  json_object_set_new(report, "backend", json_string(tws_context_device(the_context())->backend));
  json_object_set_new(report, "seconds", json_real(seconds_now() - started));
  return report;
}

json_t *with_grid(json_t *report, const site_set *sites) {
  const double origin[3] = {sites->layer.west, sites->layer.south, sites->grid.bottom};
  if (is_grid(sites))
    json_object_update_new(report, json_pack("{so sf}", "origin",
                                             json_numbers(origin, imin(sites->all.axes, 3)), "cell",
                                             sites->layer.cell));
  return report;
}

json_t *with_warnings(json_t *report) {
  if (!report) fail(EXIT_FAILED, "cannot make the report");
  int64_t count;
  const tws_message *given = warnings(&count);
  json_t *texts = json_array(), *kinds = json_array();
  for (const tws_message *message = given; message < given + count; message++) {
    json_t *details = json_object();
    for (int32_t i = 0; i < TWS_MAX_DETAILS && message->details[i].name; i++)
      json_object_set_new(details, message->details[i].name,
                          json_number(message->details[i].value));
    json_array_append_new(texts, json_text(message->text));
    json_array_append_new(kinds, json_pack("{ss so}", "kind", tws_message_kind_name(message->kind),
                                           "details", details));
  }
  json_object_update_new(report, json_pack("{so so}", "warnings", texts, "warning_details", kinds));
  return report;
}

bool print_json(json_t *report) {
  progress_clear();
  with_warnings(report);
  if (drawn_seed()) {
    json_t *words = json_array();
    for (int32_t i = 0; i < 6; i++)
      json_array_append_new(words, json_integer(drawn_seed()->values[i]));
    json_object_set_new(report, "random_seed", words);
  }
  if (flag("--json") && own_rank() == 0) {
    json_dumpf(report, stdout, 0);
    putchar('\n');
  }
  json_decref(report);
  return flag("--json") || own_rank() != 0;
}

json_t *json_difference(const tws_comparison *found) {
  return json_pack("{sI so sf sf}", "first", (json_int_t)found->first, "values",
                   json_numbers((const double[]){found->first_a, found->first_b}, 2), "ulps",
                   (double)found->first_ulps, "most_ulps", (double)found->most_ulps);
}

FILE *report_file(void) {
  return flag("-o") && strcmp(flag("-o"), "-") == 0 ? stderr : stdout;
}
