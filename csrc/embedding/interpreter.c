/* Finds, starts and calls CPython.
 *
 * The library is not linked with it. A program that already has one must not get a second, and extension modules such
 * as NumPy's need its symbols to be global, also where this library was loaded with RTLD_LOCAL.
 */
#define PY_SSIZE_T_CLEAN
#include <Python.h>

#include <dlfcn.h>
#include <pthread.h>
#include <signal.h>

#include "interpreter.h"

#define PYTHON_FUNCTIONS(X)                                                                                           \
    X(Py_GetVersion) X(Py_IsInitialized) X(PyPreConfig_InitIsolatedConfig) X(Py_PreInitialize)                        \
    X(PyConfig_InitIsolatedConfig) X(PyConfig_SetBytesString) X(Py_InitializeFromConfig) X(PyConfig_Clear)            \
    X(PyStatus_Exception) X(PyRun_SimpleStringFlags) X(PyEval_SaveThread) X(PyGILState_Ensure) X(PyGILState_Release)  \
    X(PyImport_ImportModule) X(Py_VaBuildValue) X(PyObject_CallMethod) X(PyArg_ParseTuple) X(Py_DecRef)               \
    X(PyErr_Fetch) X(PyErr_Clear) X(PyObject_Str) X(PyUnicode_AsUTF8)
#define TEXT(name) #name /* of what Python.h has renamed it to */
#define DECLARE(name) __typeof__(name) *name;
#define LOOK_UP(name) missing |= !(py.name = (__typeof__(py.name))dlsym(library, TEXT(name)));

enum { TEXT_ROOM = 4096 };

static struct {
    PYTHON_FUNCTIONS(DECLARE)
} py;
static pthread_once_t once = PTHREAD_ONCE_INIT;
static char start_failure[TEXT_ROOM];
static _Thread_local char last_error[TEXT_ROOM], last_warnings[TEXT_ROOM];

const char *routingmo_last_error(void) { return last_error; }
const char *routingmo_last_warnings(void) { return last_warnings; }

/* The Python of the environment that this library is installed in, or else the one that built it. */
static void find_executable(char *path) {
    Dl_info self;
    char own[PATH_MAX], *end = NULL;
    if (dladdr(&once, &self) && realpath(self.dli_fname, own))
        for (char *found = own; (found = strstr(found, "/lib")); found++)
            if (!strncmp(found + strspn(found + 4, "64") + 4, "/python" RM_PYTHON "/", sizeof("/python" RM_PYTHON)))
                end = found;
    if (end)
        snprintf(path, PATH_MAX, "%.*s/bin/python" RM_PYTHON, (int)(end - own), own);
    if (!end || access(path, X_OK))
        snprintf(path, PATH_MAX, "%s", RM_EXECUTABLE);
}

/* Beside the executable, where the build found it, or wherever the loader does. */
static void *open_python(const char *executable) {
    char real[PATH_MAX], beside[2 * PATH_MAX] = "";
    if (realpath(executable, real))
        snprintf(beside, sizeof beside, "%.*s/../lib/" RM_LIBRARY, (int)(strrchr(real, '/') - real), real);
    const char *paths[] = {beside, RM_LIBRARY_FOLDER "/" RM_LIBRARY, RM_LIBRARY};
    void *library = NULL;
    for (int index = !*beside; index < 3 && !library; index++)
        library = dlopen(paths[index], RTLD_NOW | RTLD_GLOBAL);
    return library;
}

/* Isolated: it reads no environment variable, and leaves the locale and C's streams alone. */
static PyStatus initialise(const char *executable) {
    PyPreConfig before;
    PyConfig config;
    py.PyPreConfig_InitIsolatedConfig(&before);
    before.utf8_mode = 1;
    PyStatus status = py.Py_PreInitialize(&before);
    if (py.PyStatus_Exception(status))
        return status;
    py.PyConfig_InitIsolatedConfig(&config);
    config.isolated = 0, config.user_site_directory = 1; /* for `pip install --user` */
    status = py.PyConfig_SetBytesString(&config, &config.executable, executable);
    if (!py.PyStatus_Exception(status))
        status = py.Py_InitializeFromConfig(&config);
    py.PyConfig_Clear(&config);
    return status;
}

static void start(const char *executable) {
    struct sigaction on_interrupt;
    sigaction(SIGINT, NULL, &on_interrupt);
    PyStatus status = initialise(executable);
    if (py.PyStatus_Exception(status)) {
        snprintf(start_failure, TEXT_ROOM, "%.3000s did not start: %s", executable, status.err_msg ? status.err_msg : "");
        return;
    }
    /* The first import of `signal` takes SIGINT, whatever the configuration says. */
    py.PyRun_SimpleStringFlags("import signal, sys; sys.stdout = sys.stderr = None", NULL);
    sigaction(SIGINT, &on_interrupt, NULL);
    py.PyEval_SaveThread();
}

/* Never waits for the GIL, which a caller that waits for this may hold. */
static void start_or_join(void) {
    char executable[PATH_MAX];
    int missing = 0, is_loaded = dlsym(RTLD_DEFAULT, "Py_IsInitialized") != NULL;
    find_executable(executable);
    void *library = is_loaded ? RTLD_DEFAULT : open_python(executable);
    if (!is_loaded && !library) {
        snprintf(start_failure, TEXT_ROOM, "Python's shared library cannot be loaded: %s", dlerror());
        return;
    }
    PYTHON_FUNCTIONS(LOOK_UP)
    if (missing || strncmp(py.Py_GetVersion(), RM_PYTHON ".", sizeof RM_PYTHON))
        snprintf(start_failure, TEXT_ROOM, "this program has another Python than %s, which routingmo needs", RM_PYTHON);
    else if (!py.Py_IsInitialized())
        start(executable);
}

static routingmo_status reported(int reports, routingmo_status status, const char *error, const char *warnings) {
    if (reports) {
        snprintf(last_error, TEXT_ROOM, "%s", error);
        snprintf(last_warnings, TEXT_ROOM, "%s", warnings);
    }
    return status;
}

static routingmo_status report_exception(int reports, routingmo_status status) {
    PyObject *type, *value, *trace;
    py.PyErr_Fetch(&type, &value, &trace);
    PyObject *words = value ? py.PyObject_Str(value) : NULL;
    const char *text = words ? py.PyUnicode_AsUTF8(words) : NULL;
    reported(reports, status, text ? text : "Python failed", "");
    py.PyErr_Clear();
    py.Py_DecRef(words), py.Py_DecRef(type), py.Py_DecRef(value), py.Py_DecRef(trace);
    return status;
}

static routingmo_status call_with_gil(int reports, const char *name, const char *format, va_list values) {
    PyObject *module = py.PyImport_ImportModule("routingmo.embedding.calls");
    PyObject *arguments = module ? py.Py_VaBuildValue(format, values) : NULL;
    PyObject *result = arguments ? py.PyObject_CallMethod(module, "dispatch", "sO", name, arguments) : NULL;
    const char *error, *warnings;
    int status;
    if (result && py.PyArg_ParseTuple(result, "iyy", &status, &error, &warnings))
        reported(reports, status, error, warnings);
    else
        status = report_exception(reports, module ? ROUTINGMO_FAILED : ROUTINGMO_NO_PYTHON);
    py.Py_DecRef(result), py.Py_DecRef(arguments), py.Py_DecRef(module);
    return status;
}

routingmo_status rm_call(int reports, const char *name, const char *format, ...) {
    pthread_once(&once, start_or_join);
    if (*start_failure || !py.Py_IsInitialized())
        return reported(reports, ROUTINGMO_NO_PYTHON, *start_failure ? start_failure : "Python has been finalised", "");
    va_list values;
    va_start(values, format);
    PyGILState_STATE state = py.PyGILState_Ensure();
    routingmo_status status = call_with_gil(reports, name, format, values);
    py.PyGILState_Release(state);
    va_end(values);
    return status;
}
