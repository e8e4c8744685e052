#include "read/nl/header.h"

#include "model/limits.h"

enum { MOST_COUNTS = 6, OPTION_FOR_TOLERANCE = 3, ARITHMETIC_BIG_ENDIAN = 2 };

typedef struct {
    int at[MOST_COUNTS]; /* 0 where the line is shorter */
    long long sum;
} Counts;

/* Stays on the line, so that a refusal can name it. */
static Counts read_counts(Scanner *in, int fewest) {
    Counts counts = {0};
    for (int k = 0; k < MOST_COUNTS && (k < fewest || scan_has_item(in)); k++) {
        counts.at[k] = scan_integer(in);
        if (counts.at[k] < 0)
            scan_refuse(in, "a count in the header is negative");
        counts.sum += counts.at[k];
    }
    return counts;
}

static Counts next_counts(Scanner *in, int fewest) {
    scan_skip_line(in);
    return read_counts(in, fewest);
}

static void read_options(Scanner *in, NlOutline *outline) {
    if (*in->at != 'g' && *in->at != 'b')
        scan_refuse(in, *in->at ? "this is not an .nl file, which begins with g or b"
                                : "the file is empty");
    scan_key(in);
    const int count = scan_has_item(in) ? scan_integer(in) : 0;
    if (count < 0 || count > MOST_NL_OPTIONS)
        scan_refuse(in, "an .nl file has from 0 to %d options, not %d", MOST_NL_OPTIONS, count);
    while (!in->failed && outline->option_count < count)
        outline->options[outline->option_count++] = scan_has_item(in) ? scan_integer(in) : 0;
    if (outline->options[1] != OPTION_FOR_TOLERANCE)
        return;
    const Word tolerance = scan_has_item(in) ? scan_real(in) : (Word){"0", 1};
    outline->bound_tolerance = arena_copy_text(in->scratch, tolerance.text, tolerance.length);
}

/* Returns the count of logical constraints. */
static int read_outline(Scanner *in, NlOutline *outline) {
    *outline = (NlOutline){0};
    read_options(in, outline);
    const Counts sizes = next_counts(in, 3);
    outline->variables = sizes.at[0];
    outline->constraints = sizes.at[1];
    outline->objectives = sizes.at[2];
    return sizes.at[5];
}

bool nl_read_outline(Arena *arena, const char *path, NlOutline *outline, Error *error) {
    Bytes bytes;
    Scanner in;
    if (!load_bytes(arena, path, &bytes, error) || !scan_start(&in, arena, path, bytes, error))
        return false;
    read_outline(&in, outline);
    return !in.failed;
}

static void check_room(Scanner *in, long long count, const char *what) {
    if (count > in->end - in->at)
        scan_refuse(in, "the file is cut short, or damaged: it has no room for %lld %s", count,
                    what);
}

static void check_size(Scanner *in, int count, int limit, const char *what) {
    if (count > limit)
        scan_refuse(in, "%d %s are too many: the limit is %d", count, what, limit);
    check_room(in, count, what);
}

static void forbid(Scanner *in, long long count, const char *what, const char *advice) {
    if (count > 0)
        scan_refuse(in, "kkt does not take %s, and this problem has %lld; %s", what, count, advice);
}

bool nl_read_header(Scanner *in, bool relaxes_integers, NlHeader *header) {
    const NlOutline *const outline = &header->outline;
    forbid(in, read_outline(in, &header->outline), "logical constraints",
           "use a constraint solver");
    if (outline->variables == 0)
        scan_refuse(in, "a problem needs at least one variable");
    check_size(in, outline->variables, MOST_MODEL_VARIABLES, "variables");
    check_size(in, outline->constraints, MOST_MODEL_CONSTRAINTS, "constraints");
    check_size(in, outline->objectives, MOST_MODEL_CONSTRAINTS, "objectives");

    const Counts nonlinear = next_counts(in, 2);
    forbid(in, nonlinear.at[2] ? nonlinear.at[2] : nonlinear.at[3], "complementarity constraints",
           "write each as inequalities and a product");
    next_counts(in, 2); /* network constraints, which are read like any others */
    next_counts(in, 2); /* nonlinear variables */
    const Counts kinds = next_counts(in, 2);
    forbid(in, kinds.at[1], "external functions",
           "they are imported from a library that only an AMPL solver can load, so write them as "
           "formulas");
    const bool binary = *in->start == 'b';
    if (binary && kinds.at[2] > ARITHMETIC_BIG_ENDIAN)
        scan_refuse(in, "the numbers are not IEEE doubles; write the file as text");
    const long long integers = next_counts(in, 2).sum;
    forbid(in, relaxes_integers ? 0 : integers, "integer or binary variables",
           "relax them, or use a mixed-integer solver");
    header->integer_variables = integers < outline->variables ? (int)integers : outline->variables;

    const Counts entries = next_counts(in, 2);
    header->jacobian_entries = entries.at[0];
    header->gradient_entries = entries.at[1];
    next_counts(in, 2); /* the lengths of names */
    const long long defined = next_counts(in, 3).sum;
    check_room(in, defined, "defined variables");
    header->defined_variables = in->failed ? 0 : (int)defined;
    if (scan_skip_line(in) && binary)
        in->encoding = kinds.at[2] == ARITHMETIC_BIG_ENDIAN ? NL_BIG_ENDIAN : NL_LITTLE_ENDIAN;
    return !in->failed;
}
