#include "arguments.h"

#include <ctype.h>

#include "check.h"

// A value in brackets may be left out. A name after a command's, as in "gmrf --means", is that
// command's own meaning of a flag; it must come before the common one.
static const struct {
  const char *name, *value, *help;
} known[] = {
    {"--precision", "FILE", "a sparse precision matrix: Matrix Market, SciPy's .npz, or CSV"},
    {"--graph", "FILE", "neighbours: .gal, .gwt, R-INLA's .graph, a CSV of edges, or their matrix"},
    {"--triangle", NULL, "the file has one triangle of a symmetric matrix"},
    {"--weighted", NULL, "the third column of a .gwt file holds weights, and not distances"},
    {"--vectors", "FILE", "a vector in each row, or one in a column"},
    {"--mean", "FILE", "the mean of each node"},
    {"--linear", "FILE", "b, where the mean is the precision's inverse times b"},
    {"--sum-to-zero", "[A:B]",
     "constrain each connected component; or those among nodes A to B, from 1"},
    {"--constraints", "FILE", "for A x = e: a row of A, and then its e, in each row"},
    {"--null-space", "FILE", "vectors that span the null space of a singular precision"},
    {"--unconstrained", NULL, "leave out the constraints that a model or a null space implies"},
    {"gmrf --given", "FILE", "data: a node, or a grid's coordinates, and a value in each row"},
    {"--design", "FILE", "H, if the data measure H x; --given then has values alone"},
    {"gmrf --scale", NULL, "give an intrinsic model's variances a geometric mean of 1 / tau"},
    {"gmrf --draws", "N", "for each set (default 1, or 0 if only other results are wanted)"},
    {"gmrf --means", "FILE", "write the exact means"},
    {"--variances", "FILE", "write the exact variances"},
    {"--logpdf", "FILE", "find the log density of the draws in this file"},
    {"--size", "N|RxC", "how many items (required)"},
    {"--tabulate", "A,B", "count the rows by these two columns"},
    {"--count", "N|NAME",
     "streams: how many (default 1, or all saved); fisher: the column of counts"},
    {"--totals", NULL, "drop a last row or column that adds up, though it is not labelled Total"},
    {"--skip", "K", "start at the creator's stream K"},
    {"--substream", "K", "go to the start of substream K"},
    {"--advance", "N", "then move N steps; negative is backwards"},
    {"--import", "FILE", "take the streams from clrng's 12 columns"},
    {"--new", NULL, "replace the state file's streams with its creator's next ones"},
    {"--replicates", "N", "simulated tables (default 1e6)"},
    {"--statistic", "fisher|chisq", "what makes a table extreme (default fisher)"},
    {"--confidence", "P", "of the interval (default 0.95)"},
    {"--column", "NAME|N", "the column of values"},
    {"--columns", "A,B,...", "the columns to use (default: all that hold numbers)"},
    {"--coordinates", "A[,B[,C]]",
     "the columns of the coordinates (default: x and y, or their like)"},
    {"--lonlat", NULL,
     "the coordinates are degrees of longitude and latitude; distances are in km"},
    {"--covariates", "A,B,...", "columns on which the mean depends, beside the intercept"},
    {"--anisotropy", NULL,
     "also fit aniso_ratio and aniso_angle, and in three dimensions vertical_ratio"},
    {"--box-cox", NULL, "also fit a power transformation of the values"},
    {"--reml", NULL, "maximise the restricted likelihood"},
    {"--profile", NULL, "find profile-likelihood intervals"},
    {"--neighbours", "M",
     "condition each point on its M nearest; 0 is dense (fit's default up to 1000 places)"},
    {"--fit", "FILE", "what `fit -o` saved (required)"},
    {"--latent", NULL, "predict the field itself, without the nugget"},
    {"--grid", "N|RxC|LxRxC", "points on a grid, row 0 to the north"},
    {"--cell", "SIZE", "the grid's spacing (default 1)"},
    {"--origin", "X[,Y[,Z]]", "the centre of the grid's south-west cell (default 0,0)"},
    {"--cover", NULL, "choose the origin and the cell so that the grid covers the data"},
    {"--points", "FILE", "points, in the columns x and y"},
    {"--others", "FILE", "second points, for covariances between two groups"},
    {"--params", "FILE", "a parameter set in each row"},
    {"--draws", "N", "fields for each set (default 1; predict: 0)"},
    {"--given", "FILE", "condition on the data in the columns x, y and a value"},
    {"--kriging-mean", "FILE", "write the mean given the data"},
    {"--kriging-variance", "FILE", "write the variance given the data"},
    {"--shared-normals", NULL, "use the same normals for every set"},
    {"--jitter", "X", "add X times the variance to the diagonal before factoring"},
    {"--response", "NAME|N", "the column to predict (required)"},
    {"--scale", NULL, "fit standardised columns, and report in the data's units"},
    {"--tolerance", "X",
     "shrink: stop at this relative change (default 1e-10); FFT: the error allowed in a "
     "covariance, over the variance (default 1e-8; f32: 1e-4)"},
    {"--groups", "G", "components of the mixture (required)"},
    {"--chains", "N", "chains, each with a stream (default 16)"},
    {"--warmup", "N", "sweeps to discard (default 1000)"},
    {"--iterations", "N",
     "mixture: sweeps after those (default 2000); shrink, fit: the most (20000, 100)"},
    {"--thin", "N", "keep every N-th sweep"},
    {"--means", NULL, "give the groups means; by default they are centred on zero"},
    {"--relabel", NULL, "save the draws with the groups as the report labels them"},
    {"--exact", NULL, "the same bits on every backend, in place of LAPACK"},
    {"--quick", NULL, "a shorter run"},
    {"--case", "NAME", "only the cases whose names start so"},
    {"--gpu-kernels", NULL, "give a CPU device the kernels in their form for GPUs"},
    {"--type", "f64|f32", "precision (default f64); compare also takes u32"},
    {"--backend", "NAME", "auto, cpu, opencl, opencl:N or opencl:NAME (default auto)"},
    {"--threads", "N", "CPU threads"},
    {"--isa", "NAME", "auto, scalar, avx2, avx512 or neon"},
    {"--method", "NAME",
     "sample: standard, fine for 52 random bits, or inversion; fields: cholesky, or fft"},
    {"--generator", "NAME", "mrg31k3p (default), mrg32k3a (R's L'Ecuyer-CMRG), philox or lfsr113"},
    {"--seed", "N|a,b,c,d,e,f|random", "a number, or a whole state (default: the generator's own)"},
    {"--split", "KEY,...", "use the seed's child of this key, such as a job's number"},
    {"--streams", "S|G0xG1", "flat or grid layout (default 65536)"},
    {"--state", "FILE", "continue from FILE if it exists, and save there on success"},
    {"-o", "FILE", "write the results here; .tif makes a grid a GeoTIFF"},
    {"--format", "csv|npy|raw", "by default the file's ending tells, else CSV"},
    {"--plot", "FILE", "draw a figure, as .png, .svg or .pdf"},
    {"--json", NULL, "the report as one JSON object"},
    {"--drop-missing", NULL, "leave out rows with a missing value in a column that is used"},
    {"--missing", "CODE[,CODE]",
     "the same, and these values are missing too; NAME=CODE is for one column"},
    {"--header", NULL, "the input's first row is labels"},
    {"--no-header", NULL, "it is data"},
    {"--row-names", NULL, "the input's first column is labels"},
    {"--no-row-names", NULL, "it is data"},
    {"--delimiter", "NAME", "comma, semicolon, tab, bar or space (found by default)"},
    {"--decimal", "point|comma", "the input's decimal mark (found by default)"}};

enum { MAX_WORDS = 64 };

static const command *running;
static const char *values[TWS_LENGTH(known) + 1];
static const char *plain[MAX_WORDS], *setting_names[MAX_WORDS], *setting_values[MAX_WORDS];
static int32_t plain_count, setting_count;

static bool takes(const char *flags, const char *name) {
  return strstr(flags, text_of(" %s ", name)) != NULL;
}

bool takes_flag(const char *name) {
  return takes(running->flags, name);
}

// The name of a known flag as the running command has it, or "" if it is another command's.
static const char *name_at(int64_t number) {
  const char *name = known[number].name, *space = strchr(name, ' ');
  if (!space) return name;
  const size_t length = (size_t)(space - name);
  return running && strlen(running->name) == length && strncmp(running->name, name, length) == 0
             ? space + 1
             : "";
}

// The flag's place among the known ones. An unknown name gets the place after them.
static int64_t flag_number(const char *name) {
  int64_t number = 0;
  while (number < TWS_LENGTH(known) && strcmp(name_at(number), name) != 0)
    number++;
  return number;
}

static bool is_offered(const char *flags, int64_t number) {
  return *name_at(number) && takes(flags, name_at(number)) &&
         flag_number(name_at(number)) == number;
}

void print_flags(const command *chosen) {
  running = chosen;
  for (int64_t i = 0; i < TWS_LENGTH(known); i++)
    if (is_offered(chosen->flags, i))
      printf("  %-25s %s\n", text_of("%s %s", name_at(i), known[i].value ? known[i].value : ""),
             known[i].help);
}

static int64_t find_flag(const char *name) {
  const char *names[TWS_LENGTH(known) + 1] = {0};
  int32_t count = 0;
  for (int64_t i = 0; i < TWS_LENGTH(known); i++) {
    if (!is_offered(running->flags, i)) continue;
    if (strcmp(name_at(i), strcmp(name, "--output") == 0 ? "-o" : name) == 0) return i;
    names[count++] = name_at(i);
  }
  refuse("%s has no flag '%s'%s", running->name, name, suggestion(name, names));
}

// Returns how many of the following words it used.
static int take_flag(const char *word, const char *next) {
  const int length = (int)strcspn(word, "=");
  const int64_t index = find_flag(text_of("%.*s", length, word));
  const char *name = name_at(index);
  if (values[index]) refuse("%s is given twice", name);
  if (known[index].value && known[index].value[0] == '[' && !word[length] &&
      !(next && isdigit((unsigned char)*next))) {
    values[index] = "";
    return 0;
  }
  if (!known[index].value && word[length]) refuse("%s takes no value", name);
  values[index] = !known[index].value ? "" : word[length] ? word + length + 1 : next;
  if (known[index].value &&
      (!values[index] || !*values[index] || strncmp(values[index], "--", 2) == 0))
    refuse("%s needs a value: %s", name, known[index].value);
  return known[index].value && !word[length];
}

void arguments_parse(const command *chosen, int count, char **words) {
  running = chosen;
  if (count > MAX_WORDS) refuse("there are more than %d arguments", MAX_WORDS);
  for (int i = 0; i < count; i++) {
    const char *word = words[i];
    int length = 0;
    while (isalpha((unsigned char)word[length]) || word[length] == '_')
      length++;
    if (word[0] == '-' && word[1]) {
      i += take_flag(word, i + 1 < count ? words[i + 1] : NULL);
    } else if (chosen->takes_settings && length > 0 && word[length] == '=') {
      const char *name = text_of("%.*s", length, word);
      if (setting(name)) refuse("%s is given twice", name);
      setting_names[setting_count] = name;
      setting_values[setting_count++] = word + length + 1;
    } else {
      plain[plain_count++] = word;
    }
  }
}

const char *flag(const char *name) {
  return values[flag_number(name)];
}

// For each flag that was implied and not given: that it was, and any list of items.
static bool implied[TWS_LENGTH(known) + 1];
static const char *const *implied_items[TWS_LENGTH(known) + 1];

void imply_flag(const char *name, const char *value) {
  const int64_t number = flag_number(name);
  if (values[number]) return;
  values[number] = value;
  implied[number] = true;
}

void forget_implied_flag(const char *name) {
  if (implied[flag_number(name)]) values[flag_number(name)] = NULL;
}

void imply_items(const char *name, const char *const *items) {
  if (!flag(name)) implied_items[flag_number(name)] = items;
  imply_flag(name, items[0]);
}

const char *const *flag_items(const char *name) {
  if (implied_items[flag_number(name)]) return implied_items[flag_number(name)];
  const char *text = flag(name);
  const char **items = NEW(const char *, text ? (int64_t)strlen(text) + 2 : 1), **next = items;
  for (const char *at = text; at; at = strchr(at, ',') ? strchr(at, ',') + 1 : NULL) {
    at += strspn(at, " ");
    *next++ = text_of("%.*s", (int)strcspn(at, ","), at);
  }
  return items;
}

int64_t count_flag(const char *name, int64_t usual, int64_t lowest) {
  return flag(name) ? parse_whole(flag(name), name, lowest) : usual;
}

int32_t choice_flag(const char *name, const char *const *choices, int32_t usual) {
  const char *value = flag(name);
  if (!value) return usual;
  for (int32_t i = 0; choices[i]; i++)
    if (strcmp(value, choices[i]) == 0) return i;
  refuse("%s cannot be '%s'%s", name, value, suggestion(value, choices));
}

const char *const *plain_words(int32_t count, const char *what) {
  if (plain_count > count)
    refuse("%s does not expect '%s'; see twinstream %s --help", running->name, plain[count],
           running->name);
  if (plain_count < count)
    refuse("%s needs %s, as in: twinstream %s", running->name, what, running->example);
  return plain;
}

const char *setting(const char *name) {
  for (int32_t i = 0; i < setting_count; i++)
    if (strcmp(setting_names[i], name) == 0) return setting_values[i];
  return NULL;
}

const char *unknown_setting(const char *const *names) {
  for (int32_t i = 0; i < setting_count; i++) {
    const char *const *name = names;
    while (*name && strcmp(*name, setting_names[i]) != 0)
      name++;
    if (!*name) return setting_names[i];
  }
  return NULL;
}

int32_t plain_word_count(void) {
  return plain_count;
}
