// The file that `fit -o` saves and `predict --fit` reads: the report, in JSON, with a version.
#ifndef TWS_CLI_INPUT_SAVED_FIT_H
#define TWS_CLI_INPUT_SAVED_FIT_H

#include <jansson.h>
#include <stdbool.h>
#include <twinstream/fit.h>

enum { FIT_VERSION = 1 };

typedef struct {
  tws_fit fit; // its estimates, neighbours and convergence
  bool lonlat;
  json_t *report; // yours to release. It holds what follows, which is NULL where it is absent
  const char *column;
  json_t *coordinates, *covariates, *coefficients; // lists of text, text and numbers
} saved_fit;

tws_status saved_fit_parse(const char *bytes, size_t size, saved_fit *saved);

#endif
