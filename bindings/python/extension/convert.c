// Between Python's objects and the library's structs.
#include "extension.h"

int to_buffer(PyObject *object, buffer *values) {
  Py_buffer view;
  *values = (buffer){0};
  if (object == Py_None) return 1;
  if (PyObject_GetBuffer(object, &view, PyBUF_C_CONTIGUOUS | PyBUF_FORMAT) < 0) return 0;
  const bool real = strpbrk(view.format, "df") != NULL, wide = view.itemsize == 8;
  *values = (buffer){
      view.buf, tws_batch(real ? (wide ? TWS_F64 : TWS_F32) : (wide ? TWS_I64 : TWS_I32), 1, 1, 1),
      view.len / view.itemsize};
  for (int axis = 0; axis < view.ndim; axis++) {
    values->shape.batch *= values->shape.rows;
    values->shape.rows = values->shape.columns;
    values->shape.columns = view.shape[axis];
  }
  const bool known = view.itemsize == 8 || view.itemsize == 4;
  PyBuffer_Release(&view);
  if (!known) PyErr_SetString(PyExc_TypeError, "an array must have values of 32 or 64 bits");
  return known;
}

int to_handle_or_none(PyObject *object, handle **found) {
  *found = NULL;
  return object == Py_None || to_handle(object, found);
}

int to_names(PyObject *object, const char *const **names) {
  PyObject *texts;
  buffer room;
  if (!PyArg_Parse(object, "(OO&)", &texts, to_buffer, &room)) return 0;
  const char **pointers = room.memory;
  *names = room.count ? pointers : NULL;
  for (int64_t i = 0; i < room.count; i++)
    if (!(pointers[i] = PyUnicode_AsUTF8AndSize(PyTuple_GetItem(texts, i), NULL))) return 0;
  return 1;
}

int to_locations(PyObject *object, locations *found) {
  tws_locations *stated = &found->stated;
  buffer axes;
  *found = (locations){0};
  if (object == Py_None) return 1;
  if (!PyArg_Parse(object, "(O&LLO&O&L)", to_buffer, &axes, &stated->axes, &found->lonlat, to_names,
                   &stated->names, to_grid, &found->grid, &stated->default_origin))
    return 0;
  const double *x = axes.memory;
  const int64_t count = axes.shape.columns;
  stated->grid = found->grid.rows ? &found->grid : NULL;
  stated->points = axes.shape.rows == 3
                       ? tws_point_list_3d(x, count)
                       : (found->lonlat ? tws_point_lonlat : tws_point_list)(x, x + count, count);
  return 1;
}

int to_grid(PyObject *object, tws_grid *grid) {
  *grid = (tws_grid){0};
  return object == Py_None ||
         PyArg_Parse(object, "(LLLddddd)", &grid->layers, &grid->rows, &grid->columns, &grid->cell,
                     &grid->thickness, &grid->west, &grid->south, &grid->bottom);
}

int to_matern(PyObject *object, tws_matern *set) {
  return PyArg_Parse(object, "(dddddd)", &set->shape, &set->range, &set->variance, &set->nugget,
                     &set->aniso_ratio, &set->aniso_angle);
}

// A message may have been cut within a character.
PyObject *text_object(const char *text) {
  return PyUnicode_DecodeUTF8(text, (Py_ssize_t)strlen(text), "replace");
}

void append_to(PyObject **list, PyObject *item) {
  if (*list && (!item || PyList_Append(*list, item) < 0)) Py_CLEAR(*list);
  Py_XDECREF(item);
}

PyObject *bytes_object(const void *values, int64_t size) {
  return values ? PyBytes_FromStringAndSize(values, (Py_ssize_t)size) : Py_NewRef(Py_None);
}
