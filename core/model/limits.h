/* How large an input may be. LIMITS in kkt-problem(5) tells users; base/value.h has the digits.
 */
#ifndef KKT_MODEL_LIMITS_H
#define KKT_MODEL_LIMITS_H

/* The fuzzers divide the sizes, so that no short text is a large model. */
#ifndef SIZE_DIVISOR
#define SIZE_DIVISOR 1
#endif

enum {
    /* Of any file. It ends an endless stream, and lets an int count anything in a text. */
    MOST_FILE_MEGABYTES = 2000,
    DEEPEST_JSON = 64,
    MOST_JSON_VALUES = 200000000, /* keys among them */
    DEEPEST_FORMULA = 1000,
    MOST_INDEX_NAMES = 32, /* in one formula */
    MOST_SUBSCRIPTS = 8,   /* of one name, and indices of one for */
    MOST_CASES = 1000,     /* keys of one definition with indices */
    /* That all the for clauses and sums of a model run through. */
    MOST_INDEXED_TERMS = 50000000 / SIZE_DIVISOR,
    LONGEST_RECURRENCE = 2000000 / SIZE_DIVISOR,
    /* What may be read. The memory that there is decides what may be solved. */
    MOST_MODEL_VARIABLES = 10000000 / SIZE_DIVISOR,
    MOST_MODEL_CONSTRAINTS = 10000000,
    MOST_DATA_ROWS = 10000000,
    MOST_DATA_COLUMNS = 16384,
    /* Of a fit that gets standard errors. Each costs a solve, so all of them at least n². */
    MOST_STANDARD_ERRORS = 2000,
    /* For the dense matrices of one solve, at worst. */
    MOST_MATRIX_GIGABYTES = 8,
    /* Over all sums and products, of the variables that their operands depend on; or in a large
     * graph, so many for each operand. */
    MOST_TAPE_ENTRIES = 50000000,
    MOST_ENTRIES_AN_OPERAND = 16,
};

#endif
