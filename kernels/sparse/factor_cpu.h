// The factorisation on a CPU. A tile is summed up in scratch memory, and written to L once.
#ifndef TWS_KERNELS_SPARSE_FACTOR_CPU_H
#define TWS_KERNELS_SPARSE_FACTOR_CPU_H

#include "block_cpu.h"

typedef struct {
  TWS_GLOBAL const tws_panel *panel;
  TWS_GLOBAL double *sums, *packed; // in scratch memory
  int32_t first, end, pitch;
} tws_open_tile;

TWS_INLINE void tws_start_tile(const tws_task *task, const tws_open_tile *tile,
                               TWS_GLOBAL const double *matrix) {
  tws_clear_parts(tile->sums, (tile->end - tile->first) * tile->pitch);
  for (int32_t i = tile->panel[0].entries; i < tile->panel[1].entries; i++) {
    const tws_entry_spot entry = task->entries[i];
    const int32_t row = (int32_t)(entry.spot / TWS_WIDEST_PANEL);
    if (row >= tile->first && row < tile->end)
      tile->sums[(row - tile->first) * tile->pitch + (int32_t)(entry.spot % TWS_WIDEST_PANEL)] =
          matrix[entry.value];
  }
}

// Subtracts the product of `count` rows of a source with its first `columns` rows. `places` gives
// each row's place in the tile's panel. The columns are packed a strip at a time, with zeros where
// the source has no row.
TWS_INLINE void tws_update_from(const tws_open_tile *tile, TWS_GLOBAL const double *source,
                                int32_t pitch, int32_t depth, TWS_GLOBAL const int32_t *places,
                                int32_t columns, int32_t count) {
  const int32_t first = tws_places_below(places, count, tile->first),
                end = tws_places_below(places, count, tile->end);
  for (int32_t column = 0; column < columns && first < end;) {
    const int32_t left = places[column] & -(int32_t)TWS_PART_LANES;
    // Rows above the strip's first column lie above the diagonal.
    const int32_t top = first > column ? first : column;
    tws_clear_parts(tile->packed, depth * TWS_STRIP);
    for (; column < columns && places[column] < left + TWS_STRIP; column++) {
      TWS_GLOBAL double *to = tile->packed + (places[column] - left);
      TWS_GLOBAL const double *from = source + (int64_t)column * pitch;
      for (int64_t k = 0; k < depth; k++)
        to[k * TWS_STRIP] = from[k];
    }
    const tws_block_product product = {.c = tile->sums + left - (int64_t)tile->first * tile->pitch,
                                       .places = places + top,
                                       .a = source + (int64_t)top * pitch,
                                       .b = tile->packed,
                                       .c_row = tile->pitch,
                                       .a_row = pitch,
                                       .a_step = 1,
                                       .b_step = TWS_STRIP,
                                       .rows = end - top,
                                       .depth = depth};
    tws_subtract_product(&product, places[column - 1] + 1 - left);
  }
}

// Finishes the columns from `left` up to `right`, which fill at most a strip. Each finished column
// is subtracted from the later ones of the strip.
TWS_INLINE void tws_finish_strip(const tws_open_tile *tile, TWS_GLOBAL double *l,
                                 TWS_GLOBAL double *pivots, int32_t left, int32_t right) {
  const int64_t width = tile->panel->width, pitch = tile->pitch;
  for (int32_t j = left; j < right; j++) {
    const bool has_diagonal = tile->first == 0;
    if (has_diagonal) l[j * width + j] = tws_take_pivot(tile->sums[j * pitch + j], pivots + j);
    const double inverse = 1 / l[j * width + j],
                 negligible = tws_negligible_beside(l[j * width + j]);
    double factors[TWS_STRIP];
    TWS_UNROLL
    for (int32_t i = 0; i < TWS_STRIP; i++)
      factors[i] = 0;
    for (int32_t i = j + 1; i < right; i++)
      factors[i - left] = has_diagonal
                              ? tws_factor_entry(tile->sums[i * pitch + j], inverse, negligible)
                              : l[i * width + j];
    const tws_part low = tws_part_load(factors), high = tws_part_load(factors + TWS_PART_LANES);
    const bool has_low = j + 1 < tws_imin(left + TWS_PART_LANES, right),
               has_high = j + 1 < right && right > left + TWS_PART_LANES;
    const int32_t top = has_diagonal ? j + 1 : tile->first;
    TWS_GLOBAL double *row = tile->sums + (top - tile->first) * pitch;
    for (int64_t i = top; i < tile->end; i++, row += pitch) {
      const double entry = l[i * width + j] = tws_factor_entry(row[j], inverse, negligible);
      if (has_low) tws_subtract_multiple(row + left, entry, low);
      if (has_high) tws_subtract_multiple(row + left + TWS_PART_LANES, entry, high);
    }
    for (int64_t i = 0; has_diagonal && i < j; i++)
      l[i * width + j] = 0;
  }
}

TWS_INLINE void tws_finish_tile(const tws_task *task, const tws_open_tile *tile,
                                TWS_GLOBAL double *l, TWS_GLOBAL double *pivots) {
  const int32_t width = tile->panel->width;
  for (int32_t left = 0; left < width; left += TWS_STRIP) {
    const int32_t right = (int32_t)tws_imin(left + TWS_STRIP, width);
    if (left > 0)
      tws_update_from(tile, l + (int64_t)left * width, width, left, task->places + left,
                      right - left, tile->end - left);
    tws_finish_strip(tile, l, pivots, left, right);
  }
}

// Between the two launches, a tile's sums wait in its place in L.
TWS_INLINE void tws_move_sums(const tws_open_tile *tile, TWS_GLOBAL double *l, bool out) {
  const int64_t width = tile->panel->width;
  for (int64_t i = tile->first; i < tile->end; i++) {
    TWS_GLOBAL double *sums = tile->sums + (i - tile->first) * tile->pitch;
    TWS_GLOBAL double *to = out ? l + i * width : sums;
    TWS_GLOBAL const double *from = out ? sums : l + i * width;
    for (int64_t j = 0; j < width; j += TWS_LANES)
      tws_store_some(to + j, width - j, tws_load_some(from + j, width - j));
  }
}

TWS_KERNEL(tws_sparse_factorise, tws_task_arguments) {
  const tws_task task = tws_task_of(args, work, work->index);
  const tws_factor_values values = tws_factor_values_of(args, work, task.set);
  for (int32_t at = 0; at < task.tile_count; at++) {
    const tws_panel_tile rows = task.tiles[at];
    TWS_GLOBAL const tws_panel *panel = task.panels + rows.panel;
    TWS_GLOBAL double *scratch = (TWS_GLOBAL double *)work->scratch;
    const tws_open_tile tile = {panel,      scratch,  scratch + TWS_PACKED_AT,
                                rows.first, rows.end, tws_tile_pitch(panel->width)};
    if (args->finishes) {
      tws_move_sums(&tile, values.l + panel->values, false);
    } else {
      tws_start_tile(&task, &tile, values.matrix);
      for (int32_t i = panel[0].incoming; i < panel[1].incoming; i++) {
        const tws_link link = task.links[i];
        const tws_panel source = task.panels[link.source];
        tws_update_from(&tile, values.l + source.values + (int64_t)link.first * source.width,
                        source.width, source.width, task.places + link.places, link.count,
                        source.height - link.first);
      }
    }
    if (task.is_below && !args->finishes)
      tws_move_sums(&tile, values.l + panel->values, true);
    else
      tws_finish_tile(&task, &tile, values.l + panel->values, values.pivots + panel->column);
  }
}

#endif
