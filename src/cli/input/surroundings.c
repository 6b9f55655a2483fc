#include "surroundings.h"

#include <ctype.h>

#include "check.h"
#include "lines.h"

// The box drawing characters are U+2500 to U+257F.
static void make_boxes_plain(char *text) {
  static const char upright[] = "│┃║┆┊", level[] = "─━═╌┄";
  char *out = text;
  for (const char *in = text; *in;) {
    const bool is_box = in[0] == '\xe2' && (in[1] == '\x94' || in[1] == '\x95') && in[2];
    const char character[] = {in[0], (char)(is_box ? in[1] : 0), (char)(is_box ? in[2] : 0), 0};
    *out++ = (char)(!is_box                            ? *in
                    : strstr(upright, character)       ? '|'
                    : strcmp(character, "═") == 0      ? '='
                    : strstr(level, character) != NULL ? '-'
                                                       : '+');
    in += is_box ? 3 : 1;
  }
  *out = 0;
}

// Whether each line is output behind this mark, or code. knitr's mark is "##", and reprex's "#>".
static bool marks_output(char *text, const char *mark) {
  bool found = false;
  for (char *line = text; *line; line = next_line(line)) {
    found = found || starts_with(line, mark);
    if (!starts_with(line, mark) && !line_is_blank(line) && mark[1] != '>' &&
        !line_holds(line, "(") && !line_holds(line, "<-"))
      return false;
  }
  return found;
}

// The marks are closed up, so that the columns start where R printed them.
static void keep_output(char *text, const char *mark) {
  char *out = text;
  for (char *line = text, *next; *line; line = next) {
    next = next_line(line);
    const char *from =
        !starts_with(line, mark) ? line + line_length(line) : line + 2 + (line[2] == ' ');
    memmove(out, from, (size_t)(next - from));
    out += next - from;
  }
  *out = 0;
}

// "(2 rows)" from SQL, or "[2 rows x 3 columns]" from pandas.
static bool is_row_count(const char *line) {
  return (*line == '(' || *line == '[') && isdigit((unsigned char)line[1]) &&
         starts_with(line + 1 + strspn(line + 1, "0123456789"), " row");
}

// Such as "<chr>  <int>", which a tibble or a data.table prints under its header.
static bool lists_types(const char *line) {
  int32_t types = 0;
  for (line += strspn(line, " *"); *line == '<'; line += strspn(line, " "), types++) {
    const size_t length = strspn(line + 1, "abcdefghijklmnopqrstuvwxyz0123456789+[,]");
    if (length == 0 || line[length + 1] != '>') return false;
    line += length + 2;
  }
  return types > 1 && line_length(line) == 0;
}

static bool describes_table(const char *line) {
  const bool is_stata_test = line_holds(line, " chi2(") || line_holds(line, "Fisher's exact =");
  return (*line == ' ' && is_stata_test) || is_row_count(line) || lists_types(line) ||
         starts_with(line, "# A tibble:") || starts_with(line, "# Groups:") ||
         starts_with(line, "dtype: ") ||
         ((starts_with(line, "Name: ") || starts_with(line, "Length: ")) &&
          line_holds(line, "dtype: "));
}

static bool is_command(const char *line) {
  return (starts_with(line, "> ") && (line_holds(line, "(") || !line_holds(line, ","))) ||
         starts_with(line, ">>> ") || starts_with(line, "In [") || starts_with(line, "Out[") ||
         starts_with(line, ". tab");
}

static bool leaves_some_out(const char *line) {
  const char *start = line + strspn(line, " ");
  return (*line == '#' && (line_holds(line, " more row") || line_holds(line, " more variable"))) ||
         starts_with(start, "[ reached ") || line_holds(line, "  ...  ") ||
         (starts_with(line, "..") && line_has_only(line, ". ")) ||
         (line_length(start) > 12 && starts_with(start, "---  ") && line_has_only(start + 3, " "));
}

// NumPy prints a matrix as [[1 2] [3 4]], or as array([[1, 2], [3, 4]]). Each row becomes a line.
static void unwrap_matrix(char *text) {
  char *start = text + strspn(text, " \n" ERASED);
  start += starts_with(start, "array(") ? strlen("array(") : 0;
  if (!starts_with(start, "[[") || start[2] == '[' ||
      start[strspn(start, "0123456789.,-+e[]) \n" ERASED)] || strstr(start, "..."))
    return;
  for (char *at = text; *at; at++)
    *at = (char)(*at == ']' ? '\n' : at < start || strchr("[,)\n" ERASED, *at) ? ' ' : *at);
}

static tws_status refuse_markup(char *text) {
  while (*text && line_is_blank(text))
    text = next_line(text);
  const char *start = text + strspn(text, " ");
  const char *name =
      starts_with(start, "<table") || starts_with(start, "<div")                          ? "HTML"
      : starts_with(start, "\\begin{")                                                    ? "LaTeX"
      : starts_with(start, "{\"") || starts_with(start, "[{") || starts_with(start, "[[") ? "JSON"
      : starts_with(start, "structure(")                                                  ? "R code"
                                                                                          : NULL;
  TWS_REQUIRE(!name, "it is %s; save the table as CSV, or paste it as plain text", name);
  return TWS_OK;
}

tws_status erase_surroundings(char *text, bool *left_aligned) {
  make_boxes_plain(text);
  for (char *line = text; *line; line = next_line(line))
    if (starts_with(line, "```") || starts_with(line, "~~~")) line_erase(line);
  if (marks_output(text, "#>"))
    keep_output(text, "#>");
  else if (marks_output(text, "##"))
    keep_output(text, "##");
  bool opening = true;
  int32_t number = 1;
  *left_aligned = false;
  for (char *line = text; *line; line = next_line(line), number++) {
    // A narrow console breaks a tibble's last remark into several lines.
    TWS_REQUIRE(!leaves_some_out(line) &&
                    !(*left_aligned && *line == '#' && line_holds(line, " more")),
                "line %d: the printout leaves out part of the table; save all of it, with "
                "write.csv or to_csv",
                number);
    *left_aligned = *left_aligned || starts_with(line, "# A tibble:") ||
                    (lists_types(line) && (line_holds(line, "<chr>") || line_holds(line, "<fct>")));
    if (describes_table(line) || (*line == '>' && line_has_only(line, "> ")) ||
        (opening && is_command(line)))
      line_erase(line);
    TWS_REQUIRE(!starts_with(line, "> ") || !line_holds(line, "(") || line_holds(line, "\t") ||
                    line[line_length(line) - 1] != ')',
                "line %d is another command; keep only the lines of the one table", number);
    opening = opening && line_is_blank(line);
  }
  unwrap_matrix(text);
  return refuse_markup(text);
}
