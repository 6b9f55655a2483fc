// Doubts about a result, each shown once and kept for the report.
#include "check.h"
#include "cli.h"
#include "ranks.h"

enum { MAX_WARNINGS = 100 };
static tws_message kept[MAX_WARNINGS];
static int64_t kept_count;

// Only the message's kind, details and text are kept. The text must last.
static void keep_warning(tws_message message) {
  // One file may be read twice, as the points and as the data.
  for (int64_t i = 0; i < kept_count; i++)
    if (strcmp(kept[i].text, message.text) == 0) return;
  if (kept_count == MAX_WARNINGS) return;
  if (kept_count == MAX_WARNINGS - 1)
    message = (tws_message){.text = "further warnings are not shown"};
  kept[kept_count++] = message;
  note("warning: %s", message.text);
}

void warn(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  keep_warning((tws_message){.text = text_of_list(format, arguments)});
  va_end(arguments);
}

static void show_message(const tws_message *message, void *file) {
  tws_message copy = *message;
  copy.finding = copy.advice = NULL;
  copy.text = file ? text_of("%s: %s", (const char *)file, spelled(message)) : spelled(message);
  if (message->kind == TWS_MESSAGE_NOTE)
    note("%s", copy.text);
  else
    keep_warning(copy);
}

tws_listener warnings_about(const char *file) {
  return (tws_listener){show_message, (void *)file};
}

const tws_message *warnings(int64_t *count) {
  *count = kept_count;
  return kept;
}

// A message that another process can read.
typedef struct {
  tws_message_kind kind;
  char finding[512], advice[512], names[TWS_MAX_DETAILS][32];
  double values[TWS_MAX_DETAILS];
} sent_message;

typedef struct {
  int64_t count;
  sent_message messages[8];
} sent_list;

static void pack_message(const tws_message *message, void *user) {
  sent_list *list = user;
  if (list->count == TWS_LENGTH(list->messages)) return;
  sent_message *sent = &list->messages[list->count++];
  sent->kind = message->kind;
  snprintf(sent->finding, sizeof sent->finding, "%s", message->finding);
  snprintf(sent->advice, sizeof sent->advice, "%s", message->advice);
  for (int32_t i = 0; i < TWS_MAX_DETAILS && message->details[i].name; i++) {
    snprintf(sent->names[i], sizeof sent->names[i], "%s", message->details[i].name);
    sent->values[i] = message->details[i].value;
  }
}

void review_on_all_ranks(void (*review)(tws_listener listener, const void *subject),
                         const void *subject) {
  sent_list *lists = NEW(sent_list, rank_count());
  review((tws_listener){pack_message, &lists[own_rank()]}, subject);
  ranks_allgather(lists, rank_count(), sizeof *lists);
  bool is_shown[TWS_MESSAGE_NOTE + 1] = {0};
  for (const sent_list *list = lists; list < lists + rank_count(); list++) {
    for (const sent_message *sent = list->messages; sent < list->messages + list->count; sent++) {
      tws_message message = {sent->kind, sent->finding, sent->advice, .text = sent->finding};
      for (int32_t i = 0; i < TWS_MAX_DETAILS && *sent->names[i]; i++)
        message.details[i] = (tws_detail){sent->names[i], sent->values[i]};
      if (!is_shown[sent->kind]) show_message(&message, NULL);
      is_shown[sent->kind] = true;
    }
  }
}
