// The names that people bring from R, NumPy, SciPy and geostatistics, and ours for them. They are
// suggested and not accepted, because some mean another quantity: a scale is the inverse of a rate.
#ifndef TWS_CLI_SYNONYMS_H
#define TWS_CLI_SYNONYMS_H

// Like suggestion(), for a parameter of `owner`: a distribution, "matern", "lasso" or "gdp".
const char *parameter_suggestion(const char *owner, const char *word, const char *const *names);
const char *distribution_suggestion(const char *word, const char *const *names);

// Refuses any name=value setting that is not among `names`, which end with NULL.
void allow_parameters(const char *owner, const char *const *names);

#endif
