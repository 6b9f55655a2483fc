// Making, moving and saving streams. Python keeps a creator as (generator, seed, position).
#include "extension.h"

static void destroy_streams(void *streams) {
  tws_streams_destroy(streams);
}

static PyObject *state_words(tws_state state) {
  const uint32_t *v = state.values;
  return Py_BuildValue("(IIIIII)", v[0], v[1], v[2], v[3], v[4], v[5]);
}

// The caller destroys the creator. If a later argument is refused, this is called again with NULL.
static int to_creator(PyObject *object, tws_creator **creator) {
  tws_creator_options options = {0};
  tws_state seed;
  uint32_t *v = seed.values;
  long long position;
  if (object &&
      PyArg_Parse(object, "(L(IIIIII)L)", &options.generator, v, v + 1, v + 2, v + 3, v + 4, v + 5,
                  &position) &&
      succeeded(tws_creator_create(&seed, &options, creator)) &&
      succeeded(tws_creator_seek(*creator, position)))
    return Py_CLEANUP_SUPPORTED;
  tws_creator_destroy(*creator);
  *creator = NULL;
  return 0;
}

static PyObject *generators(PyObject *module, PyObject *arguments) {
  PyObject *list = PyList_New(0);
  const tws_generator_info *info;
  for (int64_t i = 0; list && (info = tws_generator_at(i)) != NULL; i++)
    append_to(&list, Py_BuildValue("(sN)", info->name, state_words(info->default_seed)));
  return list;
}

static PyObject *seed_from_number(PyObject *module, PyObject *arguments) {
  int generator;
  unsigned long long number;
  tws_state seed;
  if (!PyArg_ParseTuple(arguments, "iK", &generator, &number) ||
      !succeeded(tws_generator_seed((tws_generator)generator, number, &seed)))
    return NULL;
  return state_words(seed);
}

static PyObject *seed_from_text(PyObject *module, PyObject *arguments) {
  int generator;
  const char *text;
  tws_state seed;
  if (!PyArg_ParseTuple(arguments, "is", &generator, &text) ||
      !succeeded(tws_seed_hash((tws_generator)generator, text, &seed)))
    return NULL;
  return state_words(seed);
}

static PyObject *split_seed(PyObject *module, PyObject *arguments) {
  handle *streams;
  const char *key;
  tws_state seed;
  library_call call;
  if (!PyArg_ParseTuple(arguments, "O&s", to_handle, &streams, &key) ||
      !call_begin(&call, streams->home) ||
      !call_end(&call, tws_streams_split_seed(streams->object, key, &seed)))
    return NULL;
  return state_words(seed);
}

static PyObject *state_from_words(PyObject *module, PyObject *arguments) {
  int generator;
  buffer words;
  const char *name;
  tws_state state;
  if (!PyArg_ParseTuple(arguments, "iO&s", &generator, to_buffer, &words, &name) ||
      !succeeded(
          tws_state_from_words((tws_generator)generator, words.memory, words.count, name, &state)))
    return NULL;
  return state_words(state);
}

static PyObject *streams_create(PyObject *module, PyObject *arguments) {
  PyObject *context;
  guarded_context *home;
  tws_creator *creator = NULL;
  long long count;
  tws_streams *streams = NULL;
  library_call call;
  if (!PyArg_ParseTuple(arguments, "OO&L", &context, to_creator, &creator, &count)) return NULL;
  const bool made = to_context(context, &home) && call_begin(&call, home) &&
                    call_end(&call, tws_streams_create(home->context, creator, count, &streams));
  tws_creator_destroy(creator);
  return made ? handle_capsule(context, streams, destroy_streams) : NULL;
}

static PyObject *streams_deserialise(PyObject *module, PyObject *arguments) {
  PyObject *context;
  guarded_context *home;
  const char *bytes;
  Py_ssize_t size;
  tws_streams *streams;
  library_call call;
  if (!PyArg_ParseTuple(arguments, "Oy#", &context, &bytes, &size) || !to_context(context, &home) ||
      !call_begin(&call, home) ||
      !call_end(&call, tws_streams_deserialise(home->context, bytes, size, &streams, NULL)))
    return NULL;
  return handle_capsule(context, streams, destroy_streams);
}

static PyObject *streams_load(PyObject *module, PyObject *arguments) {
  PyObject *context;
  guarded_context *home;
  const char *path;
  tws_streams *streams;
  library_call call;
  if (!PyArg_ParseTuple(arguments, "Oy", &context, &path) || !to_context(context, &home) ||
      !call_begin(&call, home) ||
      !call_end(&call, tws_streams_load(home->context, path, &streams, NULL)))
    return NULL;
  return handle_capsule(context, streams, destroy_streams);
}

static PyObject *streams_import(PyObject *module, PyObject *arguments) {
  PyObject *context;
  guarded_context *home;
  int generator;
  buffer matrix;
  tws_streams *streams;
  library_call call;
  if (!PyArg_ParseTuple(arguments, "OiO&", &context, &generator, to_buffer, &matrix) ||
      !to_context(context, &home) || !call_begin(&call, home) ||
      !call_end(&call, tws_streams_import_for(home->context, (tws_generator)generator,
                                              matrix.memory, matrix.count / 12, &streams)))
    return NULL;
  return handle_capsule(context, streams, destroy_streams);
}

static PyObject *creator_fields(const tws_streams *streams, const tws_creator *creator) {
  return Py_BuildValue("(iNL)", (int)tws_streams_generator(streams),
                       state_words(tws_creator_seed(creator)),
                       (long long)tws_creator_position(creator));
}

static PyObject *streams_describe(PyObject *module, PyObject *arguments) {
  handle *streams;
  if (!PyArg_ParseTuple(arguments, "O&", to_handle, &streams)) return NULL;
  return Py_BuildValue("(OLN)", streams->home_capsule,
                       (long long)tws_streams_count(streams->object),
                       creator_fields(streams->object, tws_streams_creator(streams->object)));
}

static PyObject *creator_for_children(PyObject *module, PyObject *arguments) {
  handle *streams;
  tws_creator *saved = NULL, *own = NULL;
  library_call call;
  if (!PyArg_ParseTuple(arguments, "O&|O&", to_handle, &streams, to_creator, &saved)) return NULL;
  const bool made = call_begin(&call, streams->home) &&
                    call_end(&call, tws_creator_for_children(streams->object, saved, &own));
  PyObject *fields = made ? creator_fields(streams->object, own) : NULL;
  tws_creator_destroy(saved);
  tws_creator_destroy(own);
  return fields;
}

static PyObject *default_seed_review(PyObject *module, PyObject *arguments) {
  long long earlier;
  int in_worker;
  if (!PyArg_ParseTuple(arguments, "Lp", &earlier, &in_worker) ||
      !succeeded(tws_default_seed_review(earlier, in_worker, warning_listener(NULL))))
    return NULL;
  Py_RETURN_NONE;
}

static PyObject *streams_serialise(PyObject *module, PyObject *arguments) {
  handle *streams;
  tws_creator *creator = NULL;
  library_call call;
  if (!PyArg_ParseTuple(arguments, "O&O&", to_handle, &streams, to_creator, &creator)) return NULL;
  PyObject *bytes = PyBytes_FromStringAndSize(NULL, tws_streams_serialised_size(streams->object));
  char *room = bytes ? PyBytes_AsString(bytes) : NULL;
  if (room && !(call_begin(&call, streams->home) &&
                call_end(&call, tws_streams_serialise(streams->object, creator, room))))
    Py_CLEAR(bytes);
  tws_creator_destroy(creator);
  return bytes;
}

static PyObject *streams_save(PyObject *module, PyObject *arguments) {
  handle *streams;
  tws_creator *creator = NULL;
  const char *path;
  library_call call;
  if (!PyArg_ParseTuple(arguments, "O&O&y", to_handle, &streams, to_creator, &creator, &path))
    return NULL;
  const bool saved = call_begin(&call, streams->home) &&
                     call_end(&call, tws_streams_save(streams->object, creator, path));
  tws_creator_destroy(creator);
  return saved ? Py_NewRef(Py_None) : NULL;
}

static PyObject *streams_export(PyObject *module, PyObject *arguments) {
  handle *streams;
  buffer matrix;
  library_call call;
  if (!PyArg_ParseTuple(arguments, "O&O&", to_handle, &streams, to_buffer, &matrix) ||
      !call_begin(&call, streams->home) ||
      !call_end(&call, tws_streams_export(streams->object, matrix.memory)))
    return NULL;
  Py_RETURN_NONE;
}

static tws_status move(tws_streams *streams, const char *how, int64_t amount, int32_t power) {
  if (strcmp(how, "jump") == 0) return tws_streams_jump(streams, amount, power);
  if (strcmp(how, "seek_substream") == 0) return tws_streams_seek_substream(streams, amount);
  if (strcmp(how, "next_substream") == 0) return tws_streams_next_substream(streams);
  return tws_streams_rewind_substream(streams);
}

static PyObject *streams_move(PyObject *module, PyObject *arguments) {
  handle *streams;
  const char *how;
  long long amount = 0;
  int power = 0;
  library_call call;
  if (!PyArg_ParseTuple(arguments, "O&s|Li", to_handle, &streams, &how, &amount, &power) ||
      !call_begin(&call, streams->home) ||
      !call_end(&call, move(streams->object, how, amount, power)))
    return NULL;
  Py_RETURN_NONE;
}

PyMethodDef stream_functions[] = {FUNCTION(generators),
                                  FUNCTION(seed_from_number),
                                  FUNCTION(seed_from_text),
                                  FUNCTION(split_seed),
                                  FUNCTION(state_from_words),
                                  FUNCTION(streams_create),
                                  FUNCTION(streams_deserialise),
                                  FUNCTION(streams_import),
                                  FUNCTION(streams_describe),
                                  FUNCTION(streams_serialise),
                                  FUNCTION(streams_save),
                                  FUNCTION(streams_export),
                                  FUNCTION(streams_move),
                                  FUNCTION(streams_load),
                                  FUNCTION(creator_for_children),
                                  FUNCTION(default_seed_review),
                                  {0}};
