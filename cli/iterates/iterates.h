/* A user's own table of iterates, as `kkt check --table` reads, compares and prints it. */
#ifndef KKT_CLI_ITERATES_ITERATES_H
#define KKT_CLI_ITERATES_ITERATES_H

#include "base/error.h"
#include "cli/command.h"
#include "record/settings.h"

typedef struct {
    const char *text; /* a literal; NULL if the table has no such column */
    long place;       /* the power of ten of its last digit */
} Entry;

/* From the best to the worst. The first two count as agreement. */
typedef enum {
    AGREEMENT_TO_THE_DIGIT,
    AGREEMENT_WITHIN_ROUNDING,
    AGREEMENT_NONE,
    AGREEMENT_NOT_REACHED
} Agreement;

typedef struct {
    const char *column;
    bool is_with_method; /* else it is with the objective at the row's own point */
    const char *printed;
    const char *computed; /* with a few more digits; NULL if there is no such number */
    Value difference;
    Agreement agreement;
} Compared;

typedef struct {
    int line;
    long iteration;
    Entry *x;
    Entry objective;
    Compared *comparisons; /* that with the row's own point is the first */
    int comparison_count;
    Agreement agreement; /* the worst of theirs */
} Iterate;

typedef struct {
    const char *file;
    Iterate *rows;
    int row_count;
    bool is_numbered, has_objective;
    int most_digits, line_of_most_digits;
    const char *method; /* with which the rows are compared, or NULL */
    const char **notes;
    int note_count;
} Iterates;

bool read_iterates(Arena *arena, const char *path, const Model *model, Iterates *table,
                   Error *error);

/* Compares each row with its own point, and with the run of the settings' method if they have one.
 */
bool compare_iterates(Arena *arena, const Model *model, const Settings *settings, Iterates *table,
                      Error *error);

int agreeing_row_count(const Iterates *table);

void put_iterates(Buffer *out, Format format, const Model *model, const Iterates *table);

#endif
