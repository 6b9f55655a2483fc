// twinstream: reproducible Monte Carlo on CPUs and OpenCL devices. status.h has the common rules.
#ifndef TWINSTREAM_H
#define TWINSTREAM_H

#include "array.h"
#include "context.h"
#include "distributions.h"
#include "embedding.h"
#include "fft.h"
#include "field.h"
#include "field_job.h"
#include "fisher.h"
#include "fit.h"
#include "frame.h"
#include "gmrf.h"
#include "interop.h"
#include "jobs.h"
#include "kernel.h"
#include "labels.h"
#include "linalg.h"
#include "messages.h"
#include "sample.h"
#include "sparse.h"
#include "status.h"
#include "streams.h"

#endif
