#include "cli/input/sheet.h"

#include "fuzzer.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
  // The size picks the options, so that the seeds stay ordinary files.
  const sheet_options options = {.header = (verdict)(size % 3),
                                 .row_names = (verdict)(size / 3 % 3),
                                 .counts = size / 9 % 2,
                                 .by_name = size / 18 % 2};
  sheet table;
  if (sheet_parse((const char *)bytes, size, options, &table) == TWS_OK) {
    HOLDS(table.rows > 0 && table.columns > 0);
    for (int32_t row = 0; row < table.rows; row++) {
      HOLDS(!table.has_row_names || !strchr(sheet_row_name(&table, row), '\n'));
      for (int32_t column = 0; column < table.columns; column++) {
        double value;
        HOLDS(table.header_row < 0 || !strchr(sheet_column_name(&table, column), '\n'));
        if (sheet_value(&table, row, column, false, &value) == TWS_OK)
          HOLDS(isfinite(value) && (!options.counts || value >= 0));
      }
    }
  }
  sheet_release(&table);
  return 0;
}
