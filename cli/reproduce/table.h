/* A table of a paper: what is printed, how each number is recomputed, and how the two compare.
 * problems/tables/README.md describes the files that say so. */
#ifndef KKT_CLI_REPRODUCE_TABLE_H
#define KKT_CLI_REPRODUCE_TABLE_H

#include "read/json.h"
#include "record/result.h"

typedef enum {
    MEASURE_NONE, /* printed only, as a CPU time is */
    MEASURE_X,
    MEASURE_OBJECTIVE,
    MEASURE_ITERATIONS,
    MEASURE_MERIT, /* this and the rest belong to one iterate */
    MEASURE_ERROR,
    MEASURE_ORDER,
    MEASURE_COUNT
} Measure;

typedef struct {
    const char *heading;
    Measure measure;
    int index; /* of x, from 0 */
    bool judged;
    const Json *options; /* here and below, NULL for none */
} PaperColumn;

/* One way to read the paper. A table's verdicts are those of its first. */
typedef struct {
    const char *label;
    const Json *options;
    bool at_printed_point; /* no run: only the objective at the printed x */
} Reading;

typedef struct {
    const char *text; /* NULL where nothing is printed */
    double value;
    double unit;   /* of its last digit */
    bool is_bound; /* "<= value" */
} Printed;

typedef struct {
    const char *command; /* that gives it; NULL if it is not computed */
    const Model *model;
    const Result *result;
    bool found; /* not if the run ended before the row's iterate, say */
    Value value;
    long iterate;      /* in the trace, if the row is one */
    bool inconclusive; /* an order from errors that are too large, or down to rounding */
    double spread;     /* the most that another word length changes it, where that was tried */
} Cell;

typedef enum {
    VERDICT_NONE,
    VERDICT_AGREES,
    VERDICT_CLOSE,
    VERDICT_DIFFERS,
    VERDICT_NOT_REACHED,
    VERDICT_SIMILAR, /* these two are for a table whose data are lost */
    VERDICT_UNLIKE,
    VERDICT_COUNT
} Verdict;

typedef enum { ROUNDING_UNTRIED, ROUNDING_COULD_EXPLAIN, ROUNDING_CANNOT_EXPLAIN } Rounding;

/* A row as one reading gives it. */
typedef struct {
    Cell *cells; /* one for each column */
    Verdict verdict;
    const char *detail; /* what differs, or "" */
    Rounding rounding;
} Line;

typedef struct {
    const char *label, *problem;
    const char *group; /* its heading, or "" */
    bool opens_group;
    const Json *group_options, *options;
    bool is_iterate;
    long iteration; /* −1 is the last */
    Printed *printed;
    Certificate certificate;   /* of the printed x, if there is one */
    Verdict verdict_in_double; /* only where the table is recomputed with fewer bits */
    Line *lines;               /* one for each reading */
} PaperRow;

typedef struct {
    const char *name, *title, *source;
    const char *label;      /* the heading of the rows' labels */
    const char *other_rows; /* how to get them from the first one's command; or NULL */
    const Json *notes, *remarks, *options, *solution;
    bool stacked; /* recomputed values go under the printed ones, not beside them */
    bool slow_on_mpfr;
    double close;  /* a smaller difference is within the paper's own tolerance */
    double factor; /* if not 0, the data are lost, and values within this factor are similar */
    Assignment precision; /* `digits` or `bits`; its name is NULL for double */
    PaperColumn *columns;
    Reading *readings;
    PaperRow *rows;
    int column_count, reading_count, row_count;
} PaperTable;

/* The printed side of a built-in table; or NULL, with the error set. */
PaperTable *table_named(Arena *arena, const char *name, Error *error);

/* The word length of its runs, once it is recomputed. */
int table_bits(const PaperTable *table);

/* The file of a table's problem, by its own name or the table's; or NULL, with the error set. */
const char *problem_named(Arena *arena, const char *name, Error *error);

#endif
