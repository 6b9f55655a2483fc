#include "nodes.h"

#include "cli/numbers.h"

node_index new_index(int64_t most) {
  return (node_index){NEW(const char *, most), 0, NEW(int32_t, 2 * most + 1), 2 * most + 1};
}

static int32_t *slot_of(const node_index *index, const char *label) {
  int64_t number, other;
  const bool is_number = whole_from_text(label, &number);
  uint64_t hash = is_number ? (uint64_t)number * 0x9e3779b97f4a7c15U >> 20 : 0;
  for (const char *at = label; !is_number && *at; at++)
    hash = (hash ^ (unsigned char)*at) * 0x100000001b3U;
  for (int64_t at = (int64_t)(hash % (uint64_t)index->slot_count);;
       at = (at + 1) % index->slot_count) {
    if (index->slots[at] == 0) return index->slots + at;
    const char *own = index->labels[index->slots[at] - 1];
    if (strcmp(own, label) == 0) return index->slots + at;
    // Codes such as 1E2 and 1.10 are not numbers.
    const bool are_plain = !strpbrk(label, "eE") && !strpbrk(own, "eE");
    if (is_number && (are_plain || strchr(label, '+') || strchr(own, '+')) &&
        whole_from_text(own, &other) && other == number)
      return index->slots + at;
  }
}

int32_t find_node(const node_index *index, const char *label) {
  return *slot_of(index, label) - 1;
}

int32_t add_node(node_index *index, const char *label) {
  int32_t *slot = slot_of(index, label);
  if (*slot == 0) {
    index->labels[index->count++] = label;
    *slot = index->count;
  }
  return *slot - 1;
}

static const char *const *numbers_from(int64_t first, int64_t count) {
  enum { LONGEST = 12 };
  const char **labels = NEW(const char *, count);
  char *text = NEW(char, count *LONGEST);
  for (int64_t node = 0; node < count; node++, text += LONGEST) {
    snprintf(text, LONGEST, "%d", (int)(first + node));
    labels[node] = text;
  }
  return labels;
}

node_index index_of(const stated_matrix *matrix) {
  const tws_sparse_entries *entries = &matrix->entries;
  const char *const *labels =
      entries->labels ? entries->labels : numbers_from(entries->first_number, entries->rows);
  node_index index = new_index(entries->rows);
  for (int64_t node = 0; node < entries->rows; node++)
    if (add_node(&index, labels[node]) != node)
      refuse("%s has two nodes with the label '%.60s'", matrix->name, labels[node]);
  return index;
}

bool place_by_number(const node_index *index, int64_t most, stated_matrix *matrix) {
  int64_t *numbers = NEW(int64_t, index->count), first = 1, last = 0;
  for (int32_t node = 0; node < index->count; node++) {
    if (!whole_from_text(index->labels[node], &numbers[node]) || numbers[node] < 0 ||
        numbers[node] > INT32_MAX / 2)
      return false;
    first = imin(first, numbers[node]);
    last = imax(last, numbers[node]);
  }
  if (last - first >= most) return false;
  for (int64_t i = 0; i < matrix->entries.count; i++) {
    matrix->rows[i] = (int32_t)(numbers[matrix->rows[i]] - first);
    matrix->columns[i] = (int32_t)(numbers[matrix->columns[i]] - first);
  }
  matrix->entries.rows = matrix->entries.columns = last - first + 1;
  matrix->entries.first_number = first;
  matrix->entries.labels = NULL;
  return true;
}
