// The file that `fit -o` saves and `predict --fit` reads: the report, in JSON, with a version.
#ifndef TWS_CLI_INPUT_SAVED_FIT_H
#define TWS_CLI_INPUT_SAVED_FIT_H

#include <jansson.h>
#include <stdbool.h>
#include <twinstream/fit.h>

enum { FIT_VERSION = 1 };

// The flags that say how a file is read. A saved fit keeps those that were given, under `reading`.
enum { KEPT_FLAGS = 8 };
extern const char *const kept_flags[KEPT_FLAGS];

typedef struct {
  tws_fit fit; // its estimates, neighbours, stations and convergence
  bool lonlat;
  double points;  // how many data the fit had; 0 if that is not known
  json_t *report; // yours to release. It holds what follows, which is NULL where it is absent
  const char *column;
  json_t *coordinates, *covariates, *coefficients; // lists of text, text and numbers
  json_t *reading;                                 // text by flag
} saved_fit;

tws_status saved_fit_parse(const char *bytes, size_t size, saved_fit *saved);

#endif
