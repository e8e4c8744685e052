/* What a method says of itself. Parsing, range checks, defaults and help all come from here. */
#ifndef KKT_RECORD_METHOD_INFO_H
#define KKT_RECORD_METHOD_INFO_H

#include <math.h> /* HUGE_VAL, for a range with no end */

#include "model/model.h"

enum { MOST_METHOD_OPTIONS = 10, MOST_METHOD_COLUMNS = 8 };

typedef enum {
    OPTION_NUMBER,
    OPTION_INTEGER,
    OPTION_CHOICE,
    OPTION_SWITCH,
    OPTION_TEXT
} OptionKind;

typedef struct {
    const char *name; /* the long flag without its dashes */
    OptionKind kind;
    const char *fallback;       /* the default, as a user would type it; NULL for none */
    double low, high;           /* a number lies strictly between; an integer may equal them */
    const char *const *choices; /* ends with NULL; for a text, the first stands for it in help */
    const char *help;

} Option;

typedef struct {
    bool given;       /* by the user; else this holds the default, if there is one */
    const char *text; /* as it was typed */
    Number number;    /* OPTION_NUMBER */
    long integer;     /* an integer, the index of a choice, or 1 for a switch that is on */
} OptionValue;

typedef struct {
    const char *key; /* in JSON and CSV, and the heading in text */
    bool whole;      /* a count */
} Column;

typedef struct {
    const char *name;
    const char *summary; /* one line */
    const char *accepts; /* the class of problems, in a phrase */
    const char *merit;   /* the name of the method's own measure of progress */
    /* A paper's method is followed step for step: all at one precision, with its start not moved
     * and no help off a saddle. A run that is cut short reports its last iterate. */
    bool from_paper;
    const Option *options;
    int option_count;
    const Column *columns; /* what it adds to each row of the trace */
    int column_count;
} MethodInfo;

/* The methods in turn, from 0; NULL after the last. `auto` is a rule, and not among them. */
const MethodInfo *method_info(int index);

#endif
