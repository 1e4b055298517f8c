/* Optional libraries. Linking them all would more than double the time that the program takes to
   start, so each is loaded when an input first needs it, by the name that configure found
   (ZSTD_SONAME and so on). With LINK_CODECS they are linked as usual. */
#ifndef BSGREP_INPUT_COMPRESS_LIBRARY_H
#define BSGREP_INPUT_COMPRESS_LIBRARY_H

#include "input/stream/stream.h"

/* Finds a library's functions for `api`. */
typedef bool library_binder(void *api, void *library);

/* Loads `soname` for good, and binds it. If it cannot, it sets the error of `stream`. */
bool library_load(const char *soname, library_binder *bind, void *api, struct stream *stream);

/* The user of a library lists its functions in a macro. LIBRARY_MEMBER, applied to that list,
   declares a pointer to each in a struct. LIBRARY_BINDER defines the binder that sets them. */
#define LIBRARY_BINDER(binder, tag, functions)                                                     \
    static bool binder(void *state, void *library)                                                 \
    {                                                                                              \
        struct tag *api = state;                                                                   \
        return functions(LIBRARY_BIND) true;                                                       \
    }
#define LIBRARY_MEMBER(name) __typeof__(name) *(name);
#ifdef LINK_CODECS
#define LIBRARY_BIND(name) ((void)library, api->name = (name), true) &&
#else
#include <dlfcn.h>
#define LIBRARY_BIND(name) (api->name = (__typeof__(name) *)dlsym(library, #name)) &&
#endif

#endif
