#include "synonyms.h"

#include <ctype.h>

#include "arguments.h"
#include "check.h"

// Lists have a space before and after each word.
static const struct {
  const char *owners, *theirs, *ours, *caution;
} synonyms[] = {
    {" binomial ", " n size ", "trials", ""},
    {" binomial ", " prob ", "p", ""},
    {" normal mvnormal ", " loc mu location ", "mean", ""},
    {" normal ", " scale sigma std ", "sd", ""},
    {" normal ", " var variance ", "sd", "It is the square root of the variance"},
    {" lognormal ", " mean mu ", "meanlog", ""},
    {" lognormal ", " sd sigma s ", "sdlog", ""},
    {" uniform integer ", " low lower a ", "min", ""},
    {" uniform ", " high upper b ", "max", ""},
    {" integer ", " high upper b ", "max", "It is included, where NumPy's high is not"},
    {" exponential gamma ", " scale theta ", "rate", "It is 1 / scale"},
    {" exponential ", " mean ", "rate", "It is 1 / mean"},
    {" exponential gamma ", " lambda lam beta ", "rate", ""},
    {" gamma ", " a alpha k ", "shape", ""},
    {" beta ", " shape1 alpha ", "a", ""},
    {" beta ", " shape2 beta ", "b", ""},
    {" poisson ", " lambda lam mu rate ", "mean", ""},
    {" chisq t wishart invwishart ", " nu k dof ", "df", ""},
    {" cauchy ", " loc ", "location", ""},
    {" invgauss ", " mu ", "mean", ""},
    {" invgauss ", " scale lambda ", "shape", "NumPy's wald calls it scale"},
    {" categorical ", " p prob probs pvals ", "weights", ""},
    {" mvnormal ", " sigma covariance ", "cov", ""},
    {" wishart invwishart ", " sigma s v ", "scale", ""},
    {" subset ", " size ", "k", ""},
    {" table ", " r ", "rows", ""},
    {" table ", " c columns ", "cols", ""},
    {" matern ", " nu kappa smoothness ", "shape", ""},
    {" matern ", " sill psill sigmasq sigma2 var ", "variance", "It leaves out the nugget"},
    {" matern ", " tausq tau2 noise ", "nugget", ""},
    {" matern ", " length_scale lengthscale ", "range", "It is twice the length scale"},
    {" matern ", " phi arange ", "range", "It is that times sqrt(8 shape)"},
    {" lasso ", " alpha ", "lambda", "Its scale is not scikit-learn's"},
    {" distribution ", " rnorm norm gaussian gauss randn standard_normal ", "normal", ""},
    {" distribution ", " runif random rand ", "uniform", ""},
    {" distribution ", " rexp expon standard_exponential ", "exponential", ""},
    {" distribution ", " rlnorm lnorm lognorm ", "lognormal", ""},
    {" distribution ", " rbinom binom bernoulli ", "binomial", ""},
    {" distribution ", " rpois ", "poisson", ""},
    {" distribution ", " rchisq chi2 chisquare ", "chisq", ""},
    {" distribution ", " rt student standard_t ", "t", ""},
    {" distribution ", " standard_cauchy ", "cauchy", ""},
    {" distribution ", " wald ", "invgauss", ""},
    {" distribution ", " mvrnorm rmvnorm mvn multivariate_normal ", "mvnormal", ""},
    {" distribution ", " integers randint ", "integer", ""},
    {" distribution ", " choice ", "categorical", ""},
    {" distribution ", " sample permutation shuffle ", "subset", ""},
    {" distribution ", " r2dtable random_table ", "table", ""}};

const char *parameter_suggestion(const char *owner, const char *word, const char *const *names) {
  char *key = text_of(" %s ", word);
  for (char *at = key; *at; at++)
    *at = (char)tolower((unsigned char)*at);
  for (int64_t i = 0; i < TWS_LENGTH(synonyms); i++)
    if (strstr(synonyms[i].owners, text_of(" %s ", owner)) && strstr(synonyms[i].theirs, key))
      return text_of("; did you mean '%s'?%s%s", synonyms[i].ours, *synonyms[i].caution ? " " : "",
                     synonyms[i].caution);
  if (takes_flag("--size") && strstr(" n size ", key)) return "; did you mean '--size'?";
  return suggestion(word, names);
}

const char *distribution_suggestion(const char *word, const char *const *names) {
  return parameter_suggestion("distribution", word, names);
}

void allow_parameters(const char *owner, const char *const *names) {
  const char *stranger = unknown_setting(names);
  if (stranger)
    refuse("there is no parameter '%s' here%s", stranger,
           parameter_suggestion(owner, stranger, names));
}
