#include "read/nl/suffix.h"

#include "base/decimal.h"

#include <string.h>

/* The bits of a suffix's kind. */
enum { OF_VARIABLES, OF_CONSTRAINTS, OF_OBJECTIVES, OWNER_BITS = 3, IS_REAL = 4 };

/* NULL for a suffix that is not kept as a list. */
static const double **list_for(Suffixes *suffixes, int owner, const char *name) {
    if (strcmp(name, "scaling_factor") == 0)
        return owner == OF_VARIABLES     ? &suffixes->variable_factors
               : owner == OF_CONSTRAINTS ? &suffixes->constraint_factors
                                         : NULL;
    if (owner != OF_VARIABLES)
        return NULL;
    return strcmp(name, "ipopt_zL_in") == 0   ? &suffixes->lower_duals
           : strcmp(name, "ipopt_zU_in") == 0 ? &suffixes->upper_duals
                                              : NULL;
}

static double read_entry(Scanner *in, int kind) {
    if (!(kind & IS_REAL) && in->encoding != NL_TEXT)
        return scan_integer(in);
    const Word word = scan_real(in);
    return decimal_nearest(arena_copy_text(in->scratch, word.text, word.length));
}

void nl_read_suffix(Scanner *in, Arena *arena, int objective, Model *model) {
    const int kind = scan_integer(in), owner = kind & OWNER_BITS;
    int left = scan_count(in, "values");
    const char *const name = scan_name(in);
    /* To pass over a special ordered set would be to solve another problem. */
    if (left > 0 && (strcmp(name, "sosno") == 0 || strcmp(name, "sos") == 0))
        scan_refuse(
            in, "kkt does not take SOS constraints (the suffix \"%s\"); use a mixed-integer solver",
            name);
    const int count = owner == OF_VARIABLES ? model->variable_count : model->constraint_count;
    const double **const list = left > 0 ? list_for(&model->suffixes, owner, name) : NULL;
    if (list && !*list)
        *list = NEW(arena, double, count);
    const bool scales_objective = owner == OF_OBJECTIVES && strcmp(name, "scaling_factor") == 0;
    for (; scan_end(in) && left > 0; left--) {
        const int index = scan_integer(in);
        const double value = read_entry(in, kind);
        if (list && index >= 0 && index < count)
            ((double *)*list)[index] = value;
        if (scales_objective && index == objective)
            model->suffixes.objective_factor = value;
    }
}
