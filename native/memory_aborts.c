/* Lets a command have the last word when C code gives up for lack of memory.
 *
 * mypyc's runtime, librt, FLINT and GMP call abort() when an allocation fails. mypyc's generated
 * code also boxes some integers unchecked, and may then follow the null pointer. A handler set
 * from Python would never run, since the process ends before the interpreter looks at it.
 *
 * This file is linked into the library that mypyc makes of each package, so that it costs no
 * import. It adds two functions to that module, and does nothing until one is called.
 */

#undef PyInit__native__mypyc /* setup.py gives mypyc's own entry point the name below */
#include <Python.h>
#include <errno.h>
#include <signal.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

PyMODINIT_FUNC mypyc_init_native(void);

static PyObject *reserve, *last_word;
static void (*earlier_on_abort)(int), (*earlier_on_fault)(int);

/* If errno is ENOMEM, an allocation has just failed and its caller has raised the signal. So no
 * allocator is half-way through its work, and Python may be called. Any other crash stays one. */
static void on_fatal_signal(int number) {
    int lacks_memory = errno == ENOMEM;
    signal(SIGABRT, earlier_on_abort);
    signal(SIGSEGV, earlier_on_fault);
    if (lacks_memory) {
        PyGILState_Ensure();
        PyErr_Clear();
        PyList_SetSlice(reserve, 0, PY_SSIZE_T_MAX, NULL);
        PyObject_CallNoArgs(last_word);
    }
    raise(number);
}

static PyObject *on_memory_abort(PyObject *module, PyObject *arguments) {
    PyObject *list, *function;
    if (!PyArg_ParseTuple(arguments, "O!O", &PyList_Type, &list, &function))
        return NULL;
    if (last_word == NULL) {
        earlier_on_abort = signal(SIGABRT, on_fatal_signal);
        earlier_on_fault = signal(SIGSEGV, on_fatal_signal);
    }
    Py_XSETREF(reserve, Py_NewRef(list));
    Py_XSETREF(last_word, Py_NewRef(function));
#if defined(__GLIBC__) || defined(__APPLE__)
    stdout = stderr; /* FLINT would complain among the answers. Python's own stream is another */
#endif
    Py_RETURN_NONE;
}

/* Once glibc has freed a large block, it serves others of that size from its heap. The old copies of
 * growing arrays then stay there as holes, which Python's own objects cannot use. */
static PyObject *map_large_blocks(PyObject *module, PyObject *no_arguments) {
#ifdef __GLIBC__
    mallopt(M_MMAP_THRESHOLD, 1 << 19);
    mallopt(M_TRIM_THRESHOLD, 1 << 22);
#endif
    Py_RETURN_NONE;
}

static PyMethodDef functions[] = {
    {"map_large_blocks", map_large_blocks, METH_NOARGS,
     "map_large_blocks()\n\nFrom now on, give each large block back to the system when it is freed."},
    {"on_memory_abort", on_memory_abort, METH_VARARGS,
     "on_memory_abort(reserve, last_word)\n\n"
     "In place of aborting, empty the list `reserve` and call `last_word`, which ends the process."},
    {NULL, NULL, 0, NULL},
};

PyMODINIT_FUNC PyInit__native__mypyc(void) {
    PyObject *module = mypyc_init_native();
    if (module != NULL && PyObject_TypeCheck(module, &PyModuleDef_Type)) /* when free-threaded */
        ((PyModuleDef *)module)->m_methods = functions;
    else if (module != NULL && PyModule_AddFunctions(module, functions) < 0)
        Py_CLEAR(module);
    return module;
}
