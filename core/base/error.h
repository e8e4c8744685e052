/* Why some input was refused, in words for its author. */
#ifndef KKT_BASE_ERROR_H
#define KKT_BASE_ERROR_H

#include <stdbool.h>

typedef struct {
    char message[1024];
} Error;

/* Both return false, so that a refusal is one statement: `return refuse(error, ...)`. */
bool refuse(Error *error, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Begins the message with "FILE:LINE: ", or "FILE: " for line 0, or nothing for no file. The
 * arguments may include the error's present message. */
bool refuse_at(Error *error, const char *file, int line, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

#endif
