/* The program's dealings with its surroundings: its two output streams, and Ctrl-C. */
#ifndef KKT_CLI_PROCESS_H
#define KKT_CLI_PROCESS_H

#include <stdatomic.h>

#include "base/error.h"
#include "cli/print/buffer.h"

/* Of several outcomes the highest counts. */
typedef enum { EXIT_OK, EXIT_UNSOLVED, EXIT_TROUBLE } ExitStatus;

/* On failure errno says why. */
bool write_all(int descriptor, const Buffer *out);

/* Writes to standard output, with nothing held back. A failure is reported, unless it is only
 * that the reader has gone. */
bool write_output(const Buffer *out);

/* A message on standard error. */
void complain(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Complains of the error, and returns EXIT_TROUBLE. */
ExitStatus reject(const Error *error);

/* A line on standard error, which must be a terminal, that stays until other output comes there.
 * These, like those above, are for the main thread. */
void show_status_line(const char *text);
void erase_status_line(void);

/* Between these calls Ctrl-C or SIGTERM only sets the flag returned, and a second one ends the
 * program. */
const atomic_int *catch_interrupt(void);
void release_interrupt(void);

/* For when all is printed. A shell ends its loop only if its command has died of the Ctrl-C; but a
 * program that sent the signal itself gets an exit status. */
void die_if_interrupted_at_terminal(void);

#endif
