// The module twinstream._core.
#include "extension.h"

#include "system/system.h"

static int populate(PyObject *module) {
  PyMethodDef *const tables[] = {
      device_functions, stream_functions, sample_functions, fisher_functions, word_functions,
      field_functions,  fit_functions,    model_functions,  sparse_functions, gmrf_functions};
  for (int64_t i = 0; i < TWS_LENGTH(tables); i++)
    if (PyModule_AddFunctions(module, tables[i]) < 0) return -1;
  tws_after_fork(note_fork);
  return PyModule_AddStringConstant(module, "VERSION", tws_version()) |
         PyModule_AddIntConstant(module, "DEFAULT_STREAMS", TWS_DEFAULT_STREAMS) |
         PyModule_AddIntConstant(module, "SHRINK_ITERATIONS", TWS_SHRINK_ITERATIONS);
}

PyMODINIT_FUNC PyInit__core(void);

PyMODINIT_FUNC PyInit__core(void) {
  static PyModuleDef_Slot slots[] = {{Py_mod_exec, (void *)populate}, {0}};
  static PyModuleDef definition = {PyModuleDef_HEAD_INIT, "twinstream._core", .m_slots = slots};
  return PyModuleDef_Init(&definition);
}
