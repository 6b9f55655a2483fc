#include "geotiff.h"

#include <errno.h>
#include <strings.h>
#include <tiffio.h>

// From the OGC's GeoTIFF standard, and GDAL's tag for its metadata.
enum { PIXEL_SCALE = 33550, TIE_POINT = 33922, GEO_KEYS = 34735, GDAL_METADATA = 42112 };
enum {
  RASTER_TYPE = 1025,
  MODEL_TYPE = 1024,
  GEOGRAPHIC_SYSTEM = 2048,
  PIXEL_IS_AREA = 1,
  GEOGRAPHIC = 2,
  WGS_84 = 4326
};

struct geotiff {
  TIFF *tiff;
  int64_t rows, columns, bands, size, written; // the last counts rows
};

bool names_a_geotiff(const char *path) {
  const char *ending = path ? strrchr(path, '.') : NULL;
  return ending && (strcasecmp(ending, ".tif") == 0 || strcasecmp(ending, ".tiff") == 0);
}

// libtiff writes through the open file, which so still appears whole or not at all.
static tmsize_t read_bytes(thandle_t file, void *bytes, tmsize_t size) {
  return (tmsize_t)fread(bytes, 1, (size_t)size, file);
}

static tmsize_t write_bytes(thandle_t file, void *bytes, tmsize_t size) {
  return (tmsize_t)fwrite(bytes, 1, (size_t)size, file);
}

static toff_t seek(thandle_t file, toff_t offset, int from) {
  return (toff_t)(fseeko(file, (off_t)offset, from) == 0 ? ftello(file) : -1);
}

static int keep_open(thandle_t file) {
  return 0;
}

static toff_t size_of(thandle_t file) {
  return 0;
}

static void check(bool done) {
  if (!done) fail(EXIT_FAILED, "cannot write the GeoTIFF: %s", strerror(errno));
}

static void set_place(TIFF *tiff, const tws_points *grid, bool lonlat, const char *const *labels) {
  static const TIFFFieldInfo tags[] = {{PIXEL_SCALE, TIFF_VARIABLE, TIFF_VARIABLE, TIFF_DOUBLE,
                                        FIELD_CUSTOM, 1, 1, (char *)"ModelPixelScale"},
                                       {TIE_POINT, TIFF_VARIABLE, TIFF_VARIABLE, TIFF_DOUBLE,
                                        FIELD_CUSTOM, 1, 1, (char *)"ModelTiepoint"},
                                       {GEO_KEYS, TIFF_VARIABLE, TIFF_VARIABLE, TIFF_SHORT,
                                        FIELD_CUSTOM, 1, 1, (char *)"GeoKeyDirectory"},
                                       {GDAL_METADATA, TIFF_VARIABLE, TIFF_VARIABLE, TIFF_ASCII,
                                        FIELD_CUSTOM, 1, 0, (char *)"GDALMetadata"}};
  const uint16_t plane[] = {1, 1, 0, 1, RASTER_TYPE, 0, 1, PIXEL_IS_AREA};
  const uint16_t globe[] = {1,
                            1,
                            0,
                            3,
                            MODEL_TYPE,
                            0,
                            1,
                            GEOGRAPHIC,
                            RASTER_TYPE,
                            0,
                            1,
                            PIXEL_IS_AREA,
                            GEOGRAPHIC_SYSTEM,
                            0,
                            1,
                            WGS_84};
  // The tie point is the outer corner of the north-west cell.
  const double scale[] = {grid->cell, grid->cell, 0},
               corner[] = {0,
                           0,
                           0,
                           grid->west - grid->cell / 2,
                           grid->south + grid->cell * ((double)grid->rows - 0.5),
                           0};
  const char *items = "";
  for (int32_t band = 0; labels[band]; band++)
    items = text_of("%s<Item name=\"DESCRIPTION\" sample=\"%d\" role=\"description\">%s</Item>",
                    items, band, labels[band]);
  check(TIFFMergeFieldInfo(tiff, tags, 4) == 0 && TIFFSetField(tiff, PIXEL_SCALE, 3, scale) &&
        TIFFSetField(tiff, TIE_POINT, 6, corner) &&
        TIFFSetField(tiff, GEO_KEYS, lonlat ? 16 : 8, lonlat ? globe : plane) &&
        (!*items ||
         TIFFSetField(tiff, GDAL_METADATA, text_of("<GDALMetadata>%s</GDALMetadata>", items))));
}

geotiff *geotiff_open(FILE *file, tws_type type, const tws_points *grid, bool lonlat, int64_t bands,
                      const char *const *labels) {
  if (bands < 1 || bands > UINT16_MAX)
    refuse("a GeoTIFF holds from 1 to 65535 bands, and this would have %" PRId64, bands);
  if (fseeko(file, 0, SEEK_SET) != 0) refuse("a GeoTIFF cannot go to a pipe; name a file");
  geotiff *image = NEW(geotiff, 1);
  *image = (geotiff){NULL, grid->rows, grid->columns, bands, (int64_t)tws_type_size(type), 0};
  const bool big = (double)(grid->rows * grid->columns) * (double)(bands * image->size) > 4e9;
  TIFFSetErrorHandler(NULL);
  TIFF *tiff = image->tiff = TIFFClientOpen("output", big ? "w8m" : "wm", file, read_bytes,
                                            write_bytes, seek, keep_open, size_of, NULL, NULL);
  check(tiff && TIFFSetField(tiff, TIFFTAG_IMAGEWIDTH, (uint32_t)grid->columns) &&
        TIFFSetField(tiff, TIFFTAG_IMAGELENGTH, (uint32_t)grid->rows) &&
        TIFFSetField(tiff, TIFFTAG_SAMPLESPERPIXEL, (int)bands) &&
        TIFFSetField(tiff, TIFFTAG_BITSPERSAMPLE, 8 * (int)image->size) &&
        TIFFSetField(tiff, TIFFTAG_SAMPLEFORMAT, SAMPLEFORMAT_IEEEFP) &&
        TIFFSetField(tiff, TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK) &&
        TIFFSetField(tiff, TIFFTAG_PLANARCONFIG, PLANARCONFIG_SEPARATE) &&
        TIFFSetField(tiff, TIFFTAG_ROWSPERSTRIP,
                     (uint32_t)imax((1 << 18) / (grid->columns * image->size), 1)) &&
        (bands == 1 ||
         TIFFSetField(tiff, TIFFTAG_EXTRASAMPLES, (int)bands - 1, NEW(uint16_t, bands))));
  set_place(tiff, grid, lonlat, labels);
  return image;
}

void geotiff_put(geotiff *image, const void *values, int64_t count) {
  for (int64_t at = 0; at < count; at += image->columns, image->written++)
    check(TIFFWriteScanline(image->tiff, (char *)values + at * image->size,
                            (uint32_t)(image->written % image->rows),
                            (uint16_t)(image->written / image->rows)) == 1);
  if (image->written < image->rows * image->bands) return;
  check(TIFFFlush(image->tiff));
  TIFFClose(image->tiff);
}
