/* Files and texts to models. All that these functions return lives in the arena given. */
#ifndef KKT_READ_READ_H
#define KKT_READ_READ_H

#include "base/error.h"
#include "model/model.h"

/* Reads a problem file, JSON or .nl, or standard input for "-". NULL, with the error set, if it is
 * refused. Any thread may call it. */
const Model *read_problem(Arena *arena, const char *path, Error *error);

/* The same for a file's contents; `path` serves for messages and the default name. */
const Model *read_problem_text(Arena *arena, const char *path, const char *text, size_t length,
                               Error *error);

typedef struct {
    const char *path;
    const char *text; /* the file's contents; NULL to have them loaded */
    size_t length;
} Source;

/* How a solver that a modelling language calls takes an .nl file. Zeroed, it is taken as written.
 */
typedef struct {
    bool relaxes_integers;
    int objective;       /* its number from 1; 0 for the first, and −1 for none */
    bool reverses_sense; /* so that the goal is the other of minimize and maximize */
    double lowest,
        highest; /* a lower or upper limit at or beyond these is none, unless they are 0 */
} NlOptions;

/* All that decides a model. */
typedef struct {
    Source problem;
    Source data;               /* stands for the problem's "data", unless its path is NULL */
    const Assignment *options; /* from the command line; the reader takes those that reshape */
    int option_count;
    NlOptions nl;
    bool (*is_option)(const char *name); /* optional: for advice on a misplaced key */
} Input;

const Model *read_input(Arena *arena, Input input, Error *error);

/* Whether the option changes the model itself, as a size does, and not only how it is solved. For
 * another value of such an option, the input must be read again. */
bool option_reshapes(const Model *model, const Assignment *option);

/* Whether the option `start` names its variables, as in T=2,u=0. The reader takes such a start. */
bool start_is_by_name(const char *text);

/* A literal, or a constant formula such as "1/3", which may use the model's first
 * `parameter_count` parameters. `model` may be NULL if that is 0. The error names no file. */
bool read_number(Arena *arena, const char *text, const Model *model, int parameter_count,
                 Number *number, Error *error);

/* Such numbers, with commas between them. */
bool read_number_list(Arena *arena, const char *text, const Model *model, int parameter_count,
                      NumberList *list, Error *error);

#endif
