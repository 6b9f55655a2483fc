#include "decode.h"

#include <ctype.h>
#include <iconv.h>
#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>

#include "check.h"

static bool has_mark(const char *bytes, size_t size, const char *mark, size_t length) {
  return size >= length && memcmp(bytes, mark, length) == 0;
}

// The encoding that a byte-order mark declares, or that zero bytes betray; else NULL.
static const char *evident_encoding(const char *bytes, size_t size) {
  if (has_mark(bytes, size, "\xef\xbb\xbf", 3)) return "UTF-8";
  if (has_mark(bytes, size, "\xff\xfe\0\0", 4)) return "UTF-32LE";
  if (has_mark(bytes, size, "\0\0\xfe\xff", 4)) return "UTF-32BE";
  if (has_mark(bytes, size, "\xff\xfe", 2)) return "UTF-16LE";
  if (has_mark(bytes, size, "\xfe\xff", 2)) return "UTF-16BE";
  size_t zeros[2] = {0}, looked = size < 4096 ? size : 4096;
  for (size_t i = 0; i < looked; i++)
    zeros[i % 2] += bytes[i] == 0;
  return zeros[0] + zeros[1] <= looked / 8 ? NULL : zeros[1] > zeros[0] ? "UTF-16LE" : "UTF-16BE";
}

static bool convert(const char *encoding, const char *bytes, size_t size, char *text,
                    size_t *length) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if ((intptr_t)converter == -1) return false;
  char *in = (char *)bytes, *out = text;
  size_t room = 3 * size;
  const bool whole = iconv(converter, &in, &size, &out, &room) != (size_t)-1;
  iconv_close(converter);
  *length = (size_t)(out - text);
  return whole;
}

// Keeps what is valid UTF-8, and reads every other byte as Windows-1252. Labels in another code
// page come out garbled, but still tell rows apart.
static void convert_leniently(const char *bytes, size_t size, char *text, size_t *length) {
  *length = 0;
  for (size_t at = 0; at < size;) {
    utf8proc_int32_t character;
    const utf8proc_ssize_t valid =
        utf8proc_iterate((const utf8proc_uint8_t *)bytes + at, (ssize_t)(size - at), &character);
    size_t added = (size_t)valid;
    if (valid > 0)
      memcpy(text + *length, bytes + at, added);
    else if (!convert("WINDOWS-1252", bytes + at, 1, text + *length, &added))
      added = (size_t)utf8proc_encode_char(0x100 + (unsigned char)bytes[at],
                                           (utf8proc_uint8_t *)text + *length);
    *length += added;
    at += valid > 0 ? (size_t)valid : 1;
  }
}

// East Asian keyboards type digits, letters and signs as U+FF01 to U+FF5E. Returns the plain one,
// or 0.
static char from_full_width(const char *text) {
  if (text[0] != '\xef' || (text[1] != '\xbc' && text[1] != '\xbd')) return 0;
  const int32_t plain = 0x20 + (text[1] & 1) * 64 + (text[2] & 63);
  // Commas and quotes of that width belong to a cell's text.
  return (char)(plain < 127 && (isalnum(plain) || strchr(".+-", plain)) ? plain : 0);
}

// Gives line ends, odd spaces and typographic signs their plain form, and drops invisible marks.
static void simplify(char *text, size_t length) {
  static const char *const forms[][2] = {
      {"\r\r\n", "\n"}, {"\r\n", "\n"},  {"\r", "\n"},    {"\x1a", ""},    {"\u00a0", " "},
      {"\u202f", " "},  {"\u2009", " "}, {"\u3000", " "}, {"\u2212", "-"}, {"\u2019", "'"},
      {"\ufeff", ""},   {"\u200b", ""},  {"\u200e", ""},  {"\u200f", ""}};
  char *out = text;
  text[length] = 0;
  for (const char *in = text; *in;) {
    if (from_full_width(in)) {
      *out++ = from_full_width(in);
      in += 3;
      continue;
    }
    int64_t form = (*in >= ' ' && *in < 127) || *in == '\n' ? TWS_LENGTH(forms) : 0;
    while (form < TWS_LENGTH(forms) && strncmp(in, forms[form][0], strlen(forms[form][0])) != 0)
      form++;
    if (form == TWS_LENGTH(forms)) {
      *out++ = *in++;
      continue;
    }
    in += strlen(forms[form][0]);
    if (*forms[form][1]) *out++ = *forms[form][1];
  }
  *out = 0;
}

#define TO_POINTS "convert it with: ogr2ogr -f CSV -lco GEOMETRY=AS_XY points.csv FILE"
#define SIGNATURE(text) text, sizeof(text) - 1

// Files that are not text, by their first bytes.
static const struct {
  const char *start;
  size_t length;
  const char *name, *advice;
} other_formats[] = {
    {SIGNATURE("PK\3\4"), "a spreadsheet or an archive", "save it as CSV"},
    {SIGNATURE("\xd0\xcf\x11\xe0"), "a spreadsheet or an archive", "save it as CSV"},
    {SIGNATURE("\x1f\x8b"), "compressed",
     "unpack it, or pipe it in as -. For R's .rds or .RData, use write.csv"},
    {SIGNATURE("\x93NUMPY"), "a .npy file", "this input must be text"},
    {SIGNATURE("\0\0\x27\x0a"), "part of a Shapefile", TO_POINTS},
    {SIGNATURE("SQLite format 3"), "a GeoPackage or another SQLite database", TO_POINTS},
    {SIGNATURE("fgb\3fgb"), "a FlatGeobuf file", TO_POINTS},
    {SIGNATURE("II*\0"), "a TIFF", "convert it with: gdal_translate -of XYZ FILE points.xyz"},
    {SIGNATURE("MM\0*"), "a TIFF", "convert it with: gdal_translate -of XYZ FILE points.xyz"},
    {SIGNATURE("CDF\1"), "a NetCDF file", "save its values as CSV"},
    {SIGNATURE("CDF\2"), "a NetCDF file", "save its values as CSV"},
    {SIGNATURE("\x89HDF"), "an HDF5 or NetCDF file", "save its values as CSV"},
    {SIGNATURE("PAR1\x15"), "a Parquet file", "save it as CSV"},
    {SIGNATURE("ARROW1\0"), "a Feather file", "save it as CSV"},
    {SIGNATURE("$FL2"), "an SPSS data file", "save it as CSV"},
    {SIGNATURE("<stata_dta>"), "a Stata data file", "save it as CSV, with export delimited"},
    {SIGNATURE("%PDF-"), "a PDF", "paste its table into a text file"},
    {SIGNATURE("\x89PNG"), "an image", "this input must be text"}};

static tws_status refuse_other_formats(const char *bytes, size_t size) {
  for (int64_t i = 0; i < TWS_LENGTH(other_formats); i++)
    TWS_REQUIRE(!has_mark(bytes, size, other_formats[i].start, other_formats[i].length),
                "it is %s; %s", other_formats[i].name, other_formats[i].advice);
  // A dBase file starts with its version, and then a year, a month and a day.
  TWS_REQUIRE(!(size > 32 && bytes[0] == 3 && bytes[2] >= 1 && bytes[2] <= 12),
              "it is the .dbf part of a Shapefile, which has no coordinates; with the .shp as "
              "FILE, " TO_POINTS);
  char start[256] = {0};
  memcpy(start, bytes, size < sizeof start ? size : sizeof start - 1);
  TWS_REQUIRE(*start != '{' || !strstr(start, "\"FeatureCollection\""),
              "it is GeoJSON; " TO_POINTS);
  return TWS_OK;
}

static tws_status decode(const char *bytes, size_t size, char *text, const char **guess) {
  TWS_TRY(refuse_other_formats(bytes, size));
  const char *encoding = evident_encoding(bytes, size);
  size_t length = 0;
  if (!convert(encoding ? encoding : "UTF-8", bytes, size, text, &length)) {
    TWS_REQUIRE(!encoding, "it is not valid %s", encoding);
    *guess = "Windows-1252";
    convert_leniently(bytes, size, text, &length);
  }
  TWS_REQUIRE(!memchr(text, 0, length), "it is not text: it holds zero bytes");
  simplify(text, length);
  return TWS_OK;
}

tws_status decode_text(const char *bytes, size_t size, char **text, const char **guess) {
  *guess = NULL;
  *text = malloc(3 * size + 1);
  return *text ? decode(bytes, size, *text, guess)
               : TWS_FAIL(TWS_ERROR_MEMORY, "there is no memory to read it");
}
