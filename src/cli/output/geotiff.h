// A grid as a GeoTIFF, north up, with a band for each layer.
#ifndef TWS_CLI_OUTPUT_GEOTIFF_H
#define TWS_CLI_OUTPUT_GEOTIFF_H

#include "cli/cli.h"

typedef struct geotiff geotiff;

bool names_a_geotiff(const char *path);

// `labels` name the first bands, and end with NULL. Degrees are marked as WGS 84; other coordinates
// get no reference system.
geotiff *geotiff_open(FILE *file, tws_type type, const tws_points *grid, bool lonlat, int64_t bands,
                      const char *const *labels);
// Whole rows, band after band. The last one completes the file.
void geotiff_put(geotiff *image, const void *values, int64_t count);

#endif
