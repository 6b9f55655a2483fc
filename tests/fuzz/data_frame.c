#include "cli/input/data_frame.h"

#include "fuzzer.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
  // The size picks the options, so that the seeds stay ordinary files.
  const frame_options options = {.layout = {.holds = (content)(size % 3),
                                            .header = (verdict)(size / 3 % 3),
                                            .row_names = (verdict)(size / 9 % 3)}};
  const number_kind kind = options.layout.holds == COUNTS ? COUNT : FINITE_NUMBER;
  data_frame table;
  if (frame_parse((const char *)bytes, size, options, &table) == TWS_OK) {
    HOLDS(table.rows > 0 && table.columns > table.has_row_names);
    for (int32_t row = 0; row < table.rows; row++) {
      HOLDS(!strchr(frame_text(&table, row, 0), '\n'));
      for (int32_t column = 0; column < table.columns; column++) {
        double value;
        HOLDS(!strchr(frame_column_name(&table, column), '\n'));
        if (frame_value(&table, row, column, kind, &value) == TWS_OK)
          HOLDS(isfinite(value) && (kind != COUNT || value >= 0));
      }
    }
  }
  frame_release(&table);
  return 0;
}
