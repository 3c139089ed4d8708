/* The one way from C into the package. */
#ifndef RM_INTERPRETER_H
#define RM_INTERPRETER_H

#include "routingmo.h"

/* Calls the function `name` of routingmo.embedding.calls. `format` is Py_BuildValue's, of a tuple.
 * With `reports`, this thread's last error and warnings become those of the call. */
__attribute__((visibility("hidden"))) routingmo_status rm_call(int reports, const char *name, const char *format, ...);

#endif
