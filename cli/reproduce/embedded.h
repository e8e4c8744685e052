/* The files of problems/ that the Makefile builds into the program. */
#ifndef KKT_CLI_REPRODUCE_EMBEDDED_H
#define KKT_CLI_REPRODUCE_EMBEDDED_H

typedef struct {
    const char *name; /* the file's stem; NULL ends a list */
    const char *text;
} EmbeddedFile;

extern const EmbeddedFile embedded_tables[], embedded_problems[];

#endif
