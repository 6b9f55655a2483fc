#include "cli/output/report.h"
#include "commands.h"

enum { MAX_DEVICES = 65 };

static int run(void) {
  plain_words(0, "");
  tws_device_info devices[MAX_DEVICES];
  int64_t count;
  must(tws_device_list(MAX_DEVICES, devices, &count));
  count = imin(count, MAX_DEVICES);
  tws_context *cpu = open_backend("cpu", context_options());
  devices[0] = *tws_context_device(cpu);
  tws_context_destroy(cpu);
  json_t *rows = json_array();
  for (const tws_device_info *device = devices; device < devices + count; device++)
    json_array_append_new(
        rows,
        json_pack("{ss so so so ss si sb sI sI sb}", "backend", device->backend, "name",
                  json_text(device->name), "platform", json_text(device->platform), "driver",
                  json_text(device->driver), "kind", device->kind, "units", device->units, "f64",
                  device->has_f64, "memory", (json_int_t)device->memory, "largest_buffer",
                  (json_int_t)device->largest_buffer, "integrated", device->integrated != 0));
  if (print_json(json_pack("{so}", "devices", rows))) return EXIT_DONE;
  for (const tws_device_info *device = devices; device < devices + count; device++)
    printf("%-9s %s\n          %s, %d %s, %s, %.1f GB; %s; %s\n", device->backend, device->name,
           device->kind, device->units, device == devices ? "threads" : "compute units",
           device->has_f64 ? "f64 and f32" : "f32 only", (double)device->memory / 1e9,
           device->driver, device->platform);
  if (count == 1) note("No OpenCL device was found.");
  return EXIT_DONE;
}

const command devices_command = {"devices",
                                 "List the CPU backend and the OpenCL devices",
                                 "[--json]",
                                 "devices",
                                 BACKEND_FLAGS "--json ",
                                 .run = run};
