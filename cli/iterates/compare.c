#include "cli/iterates/iterates.h"

#include <math.h>
#include <string.h>

#include "read/number.h"
#include "solve/solve.h"

enum {
    DIGITS_OF_DOUBLE = 17,
    EXTRA_DIGITS = 2, /* of a computed number, beyond the print's */
    NOISE_BITS = 3,   /* by which two programs' doubles may differ */
    BITS_PER_DIGIT = 4,
    GUARD_BITS = 64
};

typedef struct {
    Arena *arena;
    const Model *model;
    const Settings *settings;
    Iterates *table;
    Error *error;
} Work;

/* The printed number, plus so many units of its last digit. */
static Value value_of(Arena *arena, Entry entry, int units) {
    mpfr_t number, shift;
    mpfr_inits2(GUARD_BITS + BITS_PER_DIGIT * (mpfr_prec_t)strlen(entry.text), number, shift,
                (mpfr_ptr)NULL);
    mpfr_strtofr(number, entry.text, NULL, 10, MPFR_RNDN);
    mpfr_set_si(shift, entry.place, MPFR_RNDN);
    mpfr_exp10(shift, shift, MPFR_RNDN);
    mpfr_mul_si(shift, shift, units, MPFR_RNDN);
    mpfr_add(number, number, shift, MPFR_RNDN);
    const Value value = value_from_mpfr(arena, number);
    mpfr_clears(number, shift, (mpfr_ptr)NULL);
    return value;
}

/* |value| in units of the entry's last digit; either may be beyond the range of a double. */
static double in_units(Value value, Entry entry) {
    MPFR_DECL_INIT(ratio, DOUBLE_BITS);
    mpfr_set_si(ratio, -entry.place, MPFR_RNDN);
    mpfr_exp10(ratio, ratio, MPFR_RNDN);
    if (value.exact)
        mpfr_mul(ratio, ratio, value.exact, MPFR_RNDN);
    else
        mpfr_mul_d(ratio, ratio, value.nearest, MPFR_RNDN);
    return fabs(mpfr_get_d(ratio, MPFR_RNDN));
}

/* The units by which rounding in the arithmetic may move a number. A precision below double's
 * earns no more, or it would agree with anything. */
static double noise_in(Value value, Entry entry, int bits) {
    return ldexp(in_units(value, entry), NOISE_BITS - (bits > DOUBLE_BITS ? bits : DOUBLE_BITS));
}

/* A whole unit is allowed, since a printed digit may be cut as well as rounded. */
static Compared compare(Arena *arena, const char *column, Entry entry, Value value, int bits) {
    static const double nearly_one = 1 - 1e-9; /* just one unit, but for rounding, is too much */
    Compared comparison = {.column = column,
                           .printed = entry.text,
                           .difference = {.nearest = NAN},
                           .agreement = AGREEMENT_NONE};
    if (!value_is_finite(value))
        return comparison;
    const double digits = ceil(log10(1 + in_units(value, entry)));
    comparison.computed = value_text(
        arena, value, digits + EXTRA_DIGITS < bits * log10(2) ? (int)digits + EXTRA_DIGITS : 0);
    comparison.difference = value_distance(arena, value, value_of(arena, entry, 0));
    const double gap = in_units(comparison.difference, entry);
    if (gap < nearly_one)
        comparison.agreement = AGREEMENT_TO_THE_DIGIT;
    else if (gap < nearly_one + noise_in(value, entry, bits) && isfinite(gap))
        comparison.agreement = AGREEMENT_WITHIN_ROUNDING;
    return comparison;
}

static void add_comparison(Arena *arena, Iterate *row, Compared comparison) {
    APPEND(arena, row->comparisons, row->comparison_count, comparison);
    if (comparison.agreement > row->agreement)
        row->agreement = comparison.agreement;
}

static bool run(const Work *work, Arena *arena, const Settings *settings, Result *result) {
    return solve(arena, work->model, settings, result, work->error) &&
           (!settings->interrupted || !*settings->interrupted ||
            refuse(work->error, "interrupted"));
}

/* At the row's point, with variable `moved` so many units of its last digit away. */
static bool evaluate(const Work *work, const Iterate *row, int moved, int units, Value *objective,
                     int *bits) {
    const Arena mark = *work->arena;
    const int n = work->model->variable_count;
    Number *const x = NEW(work->arena, Number, n);
    for (int j = 0; j < n; j++) {
        const char *const text =
            j == moved && units != 0
                ? value_text(work->arena, value_of(work->arena, row->x[j], units), 0)
                : row->x[j].text;
        x[j] = literal_number(work->arena, text, 0);
    }
    Settings settings = *work->settings;
    settings_check_at(&settings, (NumberList){x, n});
    Result result;
    if (!run(work, work->arena, &settings, &result))
        return refuse_at(work->error, work->table->file, row->line, "%s", work->error->message);
    *bits = result.bits;
    if (!result.objective.exact) {
        *objective = result.objective;
        arena_rewind(work->arena, mark);
        return true;
    }
    mpfr_t kept; /* while the memory of the run is given back */
    mpfr_init2(kept, mpfr_get_prec(result.objective.exact));
    mpfr_set(kept, result.objective.exact, MPFR_RNDN);
    arena_rewind(work->arena, mark);
    *objective = value_from_mpfr(work->arena, kept);
    mpfr_clear(kept);
    return true;
}

/* The author's objective belongs to the point before it was rounded for print. So each variable
 * may bring the objective nearer to the print by as much as a unit of its last digit does. */
static bool allow_for_rounded_point(const Work *work, const Iterate *row, Value objective,
                                    Compared *comparison) {
    Arena *const arena = work->arena;
    const Entry entry = row->objective;
    const Value printed = value_of(arena, entry, 0);
    const double gap = in_units(comparison->difference, entry);
    double allowed = 1;
    for (int j = 0; j < work->model->variable_count && allowed <= gap; j++) {
        double gain = 0;
        for (int units = -1; units <= 1; units += 2) {
            Value other;
            int bits = 0;
            if (!evaluate(work, row, j, units, &other, &bits))
                return false;
            if (!value_is_finite(other))
                continue;
            const double move = in_units(value_distance(arena, other, objective), entry);
            const double left = in_units(value_distance(arena, other, printed), entry);
            if (left < fmax(gap, move)) /* it moves towards the print, or past it */
                gain = fmax(gain, move);
        }
        allowed += gain;
    }
    if (gap < allowed)
        comparison->agreement = AGREEMENT_WITHIN_ROUNDING;
    return true;
}

static bool compare_with_own_point(const Work *work, Iterate *row) {
    Value objective = {0};
    int bits = 0;
    if (!evaluate(work, row, 0, 0, &objective, &bits))
        return false;
    Compared comparison = compare(work->arena, "objective", row->objective, objective, bits);
    if (comparison.agreement == AGREEMENT_NONE && comparison.computed &&
        !allow_for_rounded_point(work, row, objective, &comparison))
        return false;
    add_comparison(work->arena, row, comparison);
    return true;
}

static void compare_with_iterate(const Work *work, Iterate *row, const TraceRow *iterate,
                                 int bits) {
    const int n = work->model->variable_count;
    for (int j = 0; j < n + work->table->has_objective; j++) {
        const Value none = {.nearest = NAN};
        Compared comparison = j < n ? compare(work->arena, work->model->variables[j].name,
                                              row->x[j], iterate ? iterate->x[j] : none, bits)
                                    : compare(work->arena, "objective", row->objective,
                                              iterate ? iterate->objective : none, bits);
        comparison.is_with_method = true;
        if (!iterate)
            comparison.agreement = AGREEMENT_NOT_REACHED;
        add_comparison(work->arena, row, comparison);
    }
}

static void add_note(const Work *work, const char *note) {
    APPEND(work->arena, work->table->notes, work->table->note_count, note);
}

static void note_other_start(const Work *work, const Iterate *row) {
    Buffer start = {.arena = work->arena};
    bool differs = false;
    const Compared *const of_x = row->comparisons + work->table->has_objective;
    for (int j = 0; j < work->model->variable_count; j++) {
        differs |= of_x[j].agreement == AGREEMENT_NONE;
        put_format(&start, "%s%s", j ? "," : "", row->x[j].text);
    }
    if (differs)
        add_note(work, arena_format(work->arena,
                                    "the run does not start where the table does: give --start %s",
                                    start.bytes));
}

static bool compare_with_method(const Work *work) {
    Iterates *const table = work->table;
    long last = 0;
    for (int i = 0; i < table->row_count; i++)
        last = table->rows[i].iteration > last ? table->rows[i].iteration : last;
    Settings settings = *work->settings;
    settings.trace = TRACE_ALL;
    if (settings.max_iterations < 0)
        settings.max_iterations = last;
    Result result;
    if (!run(work, work->arena, &settings, &result))
        return false;
    const TraceRow **const numbered = NEW(work->arena, const TraceRow *, last + 1);
    for (int i = result.trace_count - 1; i >= 0; i--)
        if (result.trace[i].iteration <= last)
            numbered[result.trace[i].iteration] = &result.trace[i];
    table->method = settings.method->name;
    if (!table->is_numbered)
        add_note(work, "no column is named iteration, so the rows are taken for 0, 1, 2, ...");
    for (Iterate *row = table->rows; row < table->rows + table->row_count; row++) {
        compare_with_iterate(work, row, numbered[row->iteration], result.bits);
        if (row->iteration == 0)
            note_other_start(work, row);
    }
    if (!numbered[last])
        add_note(work,
                 arena_format(work->arena, "the run ends at iteration %ld, as %s%s%s",
                              result.iterations, status_name(result.status),
                              result.message ? ": " : "", result.message ? result.message : ""));
    return true;
}

bool compare_iterates(Arena *arena, const Model *model, const Settings *settings, Iterates *table,
                      Error *error) {
    const Work work = {arena, model, settings, table, error};
    if (!settings->method && !table->has_objective)
        return refuse_at(error, table->file, 0,
                         "there is nothing to compare: name a column \"objective\", or give "
                         "--method");
    if (table->most_digits > DIGITS_OF_DOUBLE && !settings->digits && !settings->bits)
        return refuse_at(error, table->file, table->line_of_most_digits,
                         "a number has %d digits, more than a double holds: give --digits %d, or "
                         "--bits 53 if the table was computed in double",
                         table->most_digits, table->most_digits);
    for (int i = 0; table->has_objective && i < table->row_count; i++)
        if (!compare_with_own_point(&work, &table->rows[i]))
            return false;
    return !settings->method || compare_with_method(&work);
}

int agreeing_row_count(const Iterates *table) {
    int count = 0;
    for (int i = 0; i < table->row_count; i++)
        count += table->rows[i].agreement <= AGREEMENT_WITHIN_ROUNDING;
    return count;
}
