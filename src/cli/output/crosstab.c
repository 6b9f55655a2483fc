#include "crosstab.h"

#include <utf8proc.h>

enum { SHOWN_ROWS = 12, SHOWN_COLUMNS = 8, LONGEST_LABEL = 20, MAX_JSON_CELLS = 1000 };

typedef struct {
  const char *text;
  int width; // on the screen
} shown_text;

static shown_text shortened(const char *text) {
  int width = 0;
  for (const char *at = text; *at;) {
    utf8proc_int32_t character;
    const utf8proc_ssize_t size = utf8proc_iterate((const utf8proc_uint8_t *)at, -1, &character);
    if (size <= 0 || width >= LONGEST_LABEL)
      return (shown_text){text_of("%.*s…", (int)(at - text), text), width + 1};
    width += utf8proc_charwidth(character);
    at += size;
  }
  return (shown_text){text, width};
}

// Row -1 and column -1 hold the labels.
static shown_text text_at(const count_table *table, int64_t row, int64_t column) {
  if (row < 0)
    return shortened(column < 0 || !table->column_names ? "" : table->column_names[column]);
  if (column < 0) return shortened(table->row_names ? table->row_names[row] : "");
  return shortened(text_of("%" PRId64, table->counts.values[row * table->counts.columns + column]));
}

void print_crosstab(FILE *to, const char *indent, const count_table *table) {
  const int64_t rows = imin(table->counts.rows, SHOWN_ROWS),
                columns = imin(table->counts.columns, SHOWN_COLUMNS);
  int widths[SHOWN_COLUMNS + 1] = {0};
  for (int64_t row = -1; row < rows; row++)
    for (int64_t column = -1; column < columns; column++)
      widths[column + 1] = (int)imax(widths[column + 1], text_at(table, row, column).width);
  for (int64_t row = table->column_names ? -1 : 0; row < rows; row++) {
    const shown_text label = text_at(table, row, -1);
    fprintf(to, "%s%s%*s", indent, label.text, widths[0] - label.width, "");
    for (int64_t column = 0; column < columns; column++) {
      const shown_text cell = text_at(table, row, column);
      const int gap = column > 0 || widths[0] > 0 ? 2 : 0;
      fprintf(to, "%*s%s", gap + widths[column + 1] - cell.width, "", cell.text);
    }
    fputs(columns < table->counts.columns ? "  …\n" : "\n", to);
  }
  if (rows < table->counts.rows) fprintf(to, "%s…\n", indent);
}

json_t *json_counts(tws_counts counts) {
  if (counts.rows * counts.columns > MAX_JSON_CELLS) return json_null();
  json_t *rows = json_array();
  for (int64_t i = 0; i < counts.rows * counts.columns; i++) {
    if (i % counts.columns == 0) json_array_append_new(rows, json_array());
    json_array_append_new(json_array_get(rows, (size_t)(i / counts.columns)),
                          json_integer(counts.values[i]));
  }
  return rows;
}
