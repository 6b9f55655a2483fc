#include "cli/input/sheet.h"

#include "fuzzer.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
  // The size picks the options, so that the seeds stay ordinary files.
  const sheet_options options = {.layout = {.holds = (content)(size % 3),
                                            .header = (verdict)(size / 3 % 3),
                                            .row_names = (verdict)(size / 9 % 3)}};
  const number_kind kind = options.layout.holds == COUNTS ? COUNT : FINITE_NUMBER;
  sheet table;
  if (sheet_parse((const char *)bytes, size, options, &table) == TWS_OK) {
    HOLDS(table.rows > 0 && table.columns > table.has_row_names);
    for (int32_t row = 0; row < table.rows; row++) {
      HOLDS(!strchr(sheet_text(&table, row, 0), '\n'));
      for (int32_t column = 0; column < table.columns; column++) {
        double value;
        HOLDS(!strchr(sheet_column_name(&table, column), '\n'));
        if (sheet_value(&table, row, column, kind, &value) == TWS_OK)
          HOLDS(isfinite(value) && (kind != COUNT || value >= 0));
      }
    }
  }
  sheet_release(&table);
  return 0;
}
