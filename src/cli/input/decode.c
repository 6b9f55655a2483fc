#include "decode.h"

#include <ctype.h>
#include <iconv.h>
#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>

#include "check.h"

static bool starts_with(const char *bytes, size_t size, const char *mark, size_t length) {
  return size >= length && memcmp(bytes, mark, length) == 0;
}

// The encoding that a byte-order mark declares, or that zero bytes betray; else NULL.
static const char *evident_encoding(const char *bytes, size_t size) {
  if (starts_with(bytes, size, "\xef\xbb\xbf", 3)) return "UTF-8";
  if (starts_with(bytes, size, "\xff\xfe\0\0", 4)) return "UTF-32LE";
  if (starts_with(bytes, size, "\0\0\xfe\xff", 4)) return "UTF-32BE";
  if (starts_with(bytes, size, "\xff\xfe", 2)) return "UTF-16LE";
  if (starts_with(bytes, size, "\xfe\xff", 2)) return "UTF-16BE";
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

static tws_status decode(const char *bytes, size_t size, char *text, const char **guess) {
  TWS_REQUIRE(!starts_with(bytes, size, "PK\3\4", 4) &&
                  !starts_with(bytes, size, "\xd0\xcf\x11\xe0", 4),
              "it is a spreadsheet or an archive; save it as CSV");
  TWS_REQUIRE(!starts_with(bytes, size, "\x1f\x8b", 2),
              "it is compressed; unpack it, or pipe it in as -");
  TWS_REQUIRE(!starts_with(bytes, size, "\x93NUMPY", 6),
              "it is a .npy file; this input must be text");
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
