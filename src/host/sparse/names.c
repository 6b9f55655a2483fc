#include "names.h"

#include <stdio.h>
#include <string.h>

tws_name tws_node_name(const tws_names *names, int64_t node) {
  enum { LONGEST = 80 };
  tws_name name;
  if (node >= names->count) {
    (void)snprintf(name.text, sizeof name.text, "%lld of the padding",
                   (long long)node - names->count + 1);
  } else if (names->labels) {
    const char *label = names->labels[node];
    int length = (int)tws_imin((int64_t)strlen(label), LONGEST);
    // A long label is cut between two characters of UTF-8.
    while (length > 0 && (label[length] & 0xc0) == 0x80)
      length--;
    (void)snprintf(name.text, sizeof name.text, "'%.*s'", length, label);
  } else {
    (void)snprintf(name.text, sizeof name.text, "%lld", (long long)node + names->first_number);
  }
  return name;
}

tws_name tws_in_set(const tws_names *names, int64_t set, int64_t sets) {
  tws_name name = {""};
  if (sets > 1 || names->sets_before > 0)
    (void)snprintf(name.text, sizeof name.text, " in set %lld",
                   (long long)names->sets_before + set + 1);
  return name;
}

tws_status tws_names_copy(tws_call *call, const tws_names *from, tws_names *to) {
  const tws_names source = *from;
  *to = source;
  if (!source.labels) return TWS_OK;
  int64_t bytes = 0;
  for (int64_t node = 0; node < source.count; node++) {
    bytes += (int64_t)strlen(source.labels[node]) + 1;
  }
  const char **labels;
  char *text;
  TWS_TEMPORARY(call, labels, source.count);
  TWS_TEMPORARY(call, text, bytes);
  for (int64_t node = 0; node < source.count; node++) {
    const size_t size = strlen(source.labels[node]) + 1;
    labels[node] = memcpy(text, source.labels[node], size);
    text += size;
  }
  to->labels = labels;
  return TWS_OK;
}

// Whether the labels are all whole numbers up to their count, and do not rise.
static bool are_shuffled_numbers(const tws_names *names) {
  bool falls = false;
  for (int64_t node = 0, before = -1; node < names->count; node++) {
    const char *digit = names->labels[node];
    int64_t number = 0;
    for (; *digit >= '0' && *digit <= '9' && number <= names->count; digit++)
      number = 10 * number + (*digit - '0');
    if (*digit || number > names->count) return false;
    falls |= number < before;
    before = number;
  }
  return falls;
}

tws_status tws_check_same_nodes(const tws_names *first, const tws_names *next) {
  if (first->count != next->count || (!first->labels && !next->labels)) return TWS_OK;
  if (!first->labels || !next->labels) {
    TWS_REQUIRE(!are_shuffled_numbers(first->labels ? first : next),
                "one matrix has the nodes' numbers out of order, and the other has no labels to "
                "match them with; put the nodes in one order");
    return TWS_OK;
  }
  for (int64_t node = 0; node < first->count; node++)
    TWS_REQUIRE(!strcmp(first->labels[node], next->labels[node]),
                "this matrix has node %s where the first has %s; put the nodes in one order",
                TWS_NODE(next, node), TWS_NODE(first, node));
  return TWS_OK;
}
