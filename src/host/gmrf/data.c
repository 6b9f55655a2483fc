#include "data.h"

#include "host/sparse/matrix.h"

#include <math.h>

enum { AXES = 3, CORNERS = 1 << AXES };

tws_status tws_check_rows(const tws_prior *prior, const tws_csr *rows, const char *name) {
  TWS_REQUIRE(rows->sets == 1, "%s must be one matrix, not a batch of %lld", name,
              (long long)rows->sets);
  TWS_REQUIRE(rows->columns == prior->visible, "%s must cover the %d nodes, but is %d x %d", name,
              (int)prior->visible, (int)rows->rows, (int)rows->columns);
  for (int32_t entry = 0; entry < tws_nonzeros(rows); entry++)
    TWS_REQUIRE(isfinite(rows->values[entry]), "%s has %s at node %s", name,
                isnan(rows->values[entry]) ? "NaN or a missing value" : "an infinite value",
                TWS_NODE(&prior->names, rows->indices[entry]));
  return TWS_OK;
}

static tws_status add_point(const tws_grid *grid, const tws_gmrf_data *given, int64_t datum,
                            int32_t row, tws_triplets *list) {
  const int64_t sizes[AXES] = {grid->columns, grid->rows, grid->layers};
  const double *coordinates[AXES] = {given->x, given->y, given->z};
  const double origins[AXES] = {grid->west, grid->south, grid->bottom};
  int64_t cells[AXES] = {0};
  double shares[AXES] = {0}; // of the next cell
  for (int axis = 0; axis < AXES; axis++) {
    TWS_REQUIRE(coordinates[axis] || sizes[axis] == 1, "the data need a %c coordinate on this grid",
                "xyz"[axis]);
    if (!coordinates[axis]) continue;
    const double step = axis == 2 && sizes[axis] > 1 ? grid->thickness : grid->cell,
                 last = (double)sizes[axis] - 1;
    double place = (coordinates[axis][datum] - origins[axis]) / step;
    TWS_REQUIRE(
        place >= -0.500001 && place <= last + 0.500001,
        "datum %lld has %c = %.10g, outside the grid, whose cells' centres run from %.10g to %.10g",
        (long long)datum + 1, "xyz"[axis], coordinates[axis][datum], origins[axis],
        origins[axis] + last * step);
    place = fmin(fmax(place, 0), last);
    if (fabs(place - floor(place + 0.5)) < 1e-6) place = floor(place + 0.5);
    cells[axis] = (int64_t)place;
    shares[axis] = place - floor(place);
  }
  for (int corner = 0; corner < CORNERS; corner++) {
    double weight = 1;
    int64_t at[AXES];
    for (int axis = 0; axis < AXES; axis++) {
      const int is_next = corner >> axis & 1;
      weight *= is_next ? shares[axis] : 1 - shares[axis];
      at[axis] = cells[axis] + is_next;
    }
    if (weight > 0)
      tws_triplets_add(
          list, row,
          (int32_t)((at[2] * grid->rows + grid->rows - 1 - at[1]) * grid->columns + at[0]), weight);
  }
  return TWS_OK;
}

static tws_status add_datum(const tws_prior *prior, const tws_gmrf_data *given, int64_t datum,
                            int32_t row, tws_triplets *list) {
  if (given->x) return add_point(&prior->grid, given, datum, row, list);
  if (given->design) {
    const tws_csr *design = &given->design->csr;
    TWS_FOR_ENTRIES (entry, design, datum) {
      if (design->values[entry] != 0)
        tws_triplets_add(list, row, design->indices[entry], design->values[entry]);
    }
    return TWS_OK;
  }
  const int64_t node = given->nodes ? given->nodes[datum] : datum,
                first = prior->names.first_number;
  TWS_REQUIRE(node >= 0 && node < prior->visible,
              "a datum is at node %lld, but the nodes run from %lld to %lld",
              (long long)(node + first), (long long)first, (long long)(first + prior->visible - 1));
  tws_triplets_add(list, row, (int32_t)node, 1);
  return TWS_OK;
}

tws_status tws_measurements_of(tws_call *call, const tws_prior *prior, const tws_gmrf_data *given,
                               tws_measurements *data) {
  const int places = (given->nodes != NULL) + (given->x != NULL) + (given->design != NULL);
  TWS_REQUIRE(given->count >= 0 && (given->values || given->count == 0),
              "the data's values are NULL");
  TWS_REQUIRE(places <= 1, "give the data nodes, coordinates or a `design`, and only one of these");
  TWS_REQUIRE(!given->x || prior->grid.columns, "data with coordinates need a `grid`");
  TWS_REQUIRE(places || given->count == 0 || given->count == prior->visible,
              "there are %lld data and %d nodes; say at which nodes the data lie",
              (long long)given->count, (int)prior->visible);
  double room = (double)given->count * (given->x ? CORNERS : 1);
  if (given->design) {
    const tws_csr *design = &given->design->csr;
    TWS_TRY(tws_check_rows(prior, design, "the `design`"));
    TWS_REQUIRE(design->rows == given->count, "the `design` has %d rows, but there are %lld data",
                (int)design->rows, (long long)given->count);
    room = tws_nonzeros(design);
  }
  tws_triplets list;
  TWS_TRY(tws_triplets_make(call, 0, prior->nodes, room, &list));
  TWS_TEMPORARY(call, data->values, given->count);
  for (int64_t datum = 0; datum < given->count; datum++) {
    const double value = given->values[datum];
    if (!places && isnan(value)) continue;
    TWS_TRY(add_datum(prior, given, datum, list.row_count, &list));
    TWS_REQUIRE(isfinite(value) || given->x || given->design, "the datum at node %s is %s",
                TWS_NODE(&prior->names, list.columns[list.count - 1]),
                isnan(value) ? "NaN or missing" : "infinite");
    TWS_REQUIRE(isfinite(value), "datum %lld is %s", (long long)datum + 1,
                isnan(value) ? "NaN or missing" : "infinite");
    data->values[list.row_count++] = value;
  }
  TWS_REQUIRE(given->count == 0 || list.row_count > 0, "all the data are NaN or missing");
  return tws_csr_from_triplets(call, &list, &data->design);
}
