#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

__attribute__((format(printf, 4, 0))) static void compose(Error *error, const char *file, int line,
                                                          const char *format, va_list arguments) {
    Error draft = {""};
    if (file && line > 0)
        snprintf(draft.message, sizeof draft.message, "%.400s:%d: ", file, line);
    else if (file)
        snprintf(draft.message, sizeof draft.message, "%.400s: ", file);
    const size_t place = strlen(draft.message);
    vsnprintf(draft.message + place, sizeof draft.message - place, format, arguments);
    *error = draft;
}

bool refuse(Error *error, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    compose(error, NULL, 0, format, arguments);
    va_end(arguments);
    return false;
}

bool refuse_at(Error *error, const char *file, int line, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    compose(error, file, line, format, arguments);
    va_end(arguments);
    return false;
}
