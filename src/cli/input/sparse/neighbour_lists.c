// Graphs as GeoDa and R-INLA write them. The first line has the number of nodes, which GeoDa may
// put between a 0 and the names of a map and a column.
//
// - In .gal, a line has a node and the number of its neighbours. The next line has the neighbours.
// - R-INLA has all three on one line, and numbers the nodes from 0 or from 1.
// - In .gwt, a line has a node, one neighbour, and a distance or a weight.
#include <strings.h>

#include "cli/arguments.h"
#include "nodes.h"
#include "words.h"

static bool ends_with(const char *name, const char *ending) {
  return strlen(name) > strlen(ending) &&
         strcasecmp(name + strlen(name) - strlen(ending), ending) == 0;
}

// The words of the next line, up to 5.
static int32_t split_line(word_reader *reader, const char *words[5]) {
  int32_t count = 0;
  if (!next_line(reader)) return 0;
  while (count < 5 && (words[count] = next_word(reader)))
    count++;
  return count;
}

bool is_neighbour_list(const char *name, const char *text) {
  if (ends_with(name, ".gal") || ends_with(name, ".gwt") || ends_with(name, ".graph")) return true;
  word_reader reader = {.name = name, .rest = text_of("%.4000s", text)};
  const char *first[5], *second[5];
  const int32_t count = split_line(&reader, first);
  int64_t number;
  if (count == 0 || !whole_from_text(first[0], &number) || split_line(&reader, second) < 2)
    return false;
  return count == 1 || (count > 2 && number == 0 && whole_from_text(first[1], &number) &&
                        !looks_like_number(first[2]) && !is_missing(first[2]));
}

static int64_t read_node_count(word_reader *reader) {
  if (!next_line(reader)) refuse("%s is empty", reader->name);
  const int64_t first = whole_word(reader, "the number of nodes", 0, INT32_MAX / 4);
  const int64_t count = first ? first : whole_word(reader, "the number of nodes", 1, INT32_MAX / 4);
  if (first && *reader->line)
    refuse_line(reader, "%s", "the first line must hold the number of nodes alone");
  return count;
}

// A first pass lists the nodes, and a second finds their neighbours among them.
typedef struct {
  const char **neighbours;
  int64_t count, line;
} record;

static stated_matrix parse_records(word_reader *reader, int64_t nodes) {
  const int64_t most_words = (int64_t)strlen(reader->rest) / 2 + 1;
  node_index index = new_index(imin(nodes, most_words));
  record *records = NEW(record, imin(nodes, most_words));
  const char **words = NEW(const char *, most_words);
  bool is_inla = false;
  for (int64_t node = 0; node < nodes; node++) {
    if (!next_line(reader))
      refuse("%s ends after %" PRId64 " of its %" PRId64 " nodes", reader->name, node, nodes);
    const char *label = next_word(reader);
    if (add_node(&index, label) != node) refuse_line(reader, "node '%.60s' is listed twice", label);
    record *own = records + node;
    *own =
        (record){words, whole_word(reader, "the number of neighbours", 0, nodes), reader->number};
    is_inla |= *reader->line != 0;
    for (int64_t i = 0; i < own->count; i++) {
      if (!*reader->line && !next_line(reader))
        refuse("%s ends among the neighbours of node '%.60s'", reader->name, label);
      *words++ = next_word(reader);
    }
    if (*reader->line)
      refuse_line(reader,
                  "node '%.60s' should have %" PRId64
                  " neighbours, but its list does not end with them",
                  label, own->count);
  }
  if (next_line(reader))
    refuse_line(reader, "the file has more than the %" PRId64 " nodes that it states", nodes);
  stated_matrix matrix = new_matrix(reader->name, nodes, nodes);
  for (int64_t node = 0; node < nodes; node++) {
    reader->number = records[node].line;
    for (int64_t i = 0; i < records[node].count; i++) {
      const int32_t other = find_node(&index, records[node].neighbours[i]);
      if (other < 0)
        refuse_line(reader, "node '%.60s' has the neighbour '%.60s', which is no node",
                    index.labels[node], records[node].neighbours[i]);
      add_entry(&matrix, node, other, 1);
    }
  }
  matrix.entries.labels = index.labels;
  if (is_inla && !ends_with(reader->name, ".gal")) (void)place_by_number(&index, nodes, &matrix);
  return matrix;
}

static stated_matrix parse_pairs(word_reader *reader, int64_t nodes) {
  const int64_t most = (int64_t)strlen(reader->rest) / 2 + 1;
  node_index index = new_index(most);
  stated_matrix matrix = new_matrix(reader->name, nodes, nodes);
  const char **targets = NEW(const char *, most);
  bool has_weights = false;
  while (next_line(reader)) {
    const int32_t node = add_node(&index, next_word(reader));
    const char *other = targets[matrix.entries.count] = next_word(reader);
    const double weight = real_word(reader, "the distance or weight");
    end_line(reader);
    // GeoDa pairs a node that has no neighbours with itself, at a distance of 0.
    if (weight == 0 && find_node(&index, other) == node) continue;
    has_weights |= weight != 1;
    add_entry(&matrix, node, 0, flag("--weighted") ? weight : 1);
  }
  for (int64_t i = 0; i < matrix.entries.count; i++)
    matrix.columns[i] = add_node(&index, targets[i]);
  if (index.count > nodes)
    refuse("%s states %" PRId64 " nodes, but names %d", reader->name, nodes, index.count);
  if (has_weights && !flag("--weighted"))
    warn("%s: the third column is often a distance, so it is set aside and each neighbour has the "
         "weight 1; if it holds "
         "weights, pass --weighted",
         reader->name);
  matrix.entries.labels = index.labels;
  if (!place_by_number(&index, nodes, &matrix) && index.count < nodes)
    refuse("%s states %" PRId64
           " nodes, but names only %d; pair each node that has no neighbours with itself, at a "
           "distance of 0",
           reader->name, nodes, index.count);
  matrix.entries.rows = matrix.entries.columns = nodes;
  return matrix;
}

// Without its ending, a .gwt shows in three words on every line, and in no record that fits.
static bool holds_pairs(const word_reader *start, int64_t nodes) {
  if (ends_with(start->name, ".gwt")) return true;
  word_reader reader = {.name = start->name, .rest = text_of("%s", start->rest)};
  const char *words[5];
  int64_t lines = 0;
  bool are_records = true;
  for (int32_t count; (count = split_line(&reader, words)) > 0; lines++) {
    if (count != 3) return false;
    are_records &= strcmp(words[1], "1") == 0;
  }
  return lines > 0 && !(are_records && lines == nodes);
}

stated_matrix parse_neighbour_list(const char *name, char *text) {
  word_reader reader = {.name = name};
  reader.rest = text;
  const int64_t nodes = read_node_count(&reader);
  stated_matrix matrix =
      holds_pairs(&reader, nodes) ? parse_pairs(&reader, nodes) : parse_records(&reader, nodes);
  matrix.entries.meaning = TWS_NEIGHBOURS;
  return matrix;
}
