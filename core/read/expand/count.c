#include "read/expand/count.h"

#include "read/expand/decide.h"
#include "read/expand/member.h"
#include "read/expand/walk.h"
#include "read/parse/call.h"

enum { DEEPEST_COUNTED = 16 }; /* definitions within definitions */

typedef struct {
    Expander *expander;
    long once; /* the terms of parts that are expanded once, however often they are named */
    int member_depth;
    bool is_stopped;
} Counter;

static long count_loops(Counter *counter, const Clause *clause, const Shape *shape, int level,
                        const Syntax *body);
static long count_in(Counter *counter, const Syntax *syntax);

/* Past the limit every count is alike, which keeps products from overflowing. */
static long capped(Counter *counter, long count) {
    const bool is_past = count + counter->once > counter->expander->terms_left;
    counter->is_stopped |= is_past;
    return is_past ? MOST_INDEXED_TERMS + 1L : count;
}

static void count_member(Counter *counter, const Syntax *reference) {
    Expander *const expander = counter->expander;
    const Frame outer = expander->frame;
    Member *const member = find_member(expander, reference);
    if (!member || member->memo.is_counted || counter->member_depth == DEEPEST_COUNTED)
        return;
    member->memo.is_counted = true;
    const Syntax *const body = enter_member(expander, member);
    counter->member_depth++;
    const long count = body ? count_in(counter, body) : 0;
    counter->member_depth--;
    counter->once = capped(counter, count) + counter->once;
    expander->frame = outer;
}

static long count_reduction(Counter *counter, const Syntax *syntax) {
    Reduction *const reduction = syntax->reduction;
    if (!syntax->indices && reduction->memo.is_counted)
        return 0;
    reduction->memo.is_counted = true;
    const long count =
        reduction->clause
            ? count_loops(counter, reduction->clause, NULL, 0, syntax->operands)
            : counter->expander->model->data.row_count + count_in(counter, syntax->operands);
    if (syntax->indices)
        return count;
    counter->once = capped(counter, count) + counter->once;
    return 0;
}

/* Of two branches, only one that the indices are known to choose is counted. */
static long count_branch(Counter *counter, const Syntax *condition) {
    bool holds;
    if (!decide_condition(counter->expander, condition, &holds))
        return 0;
    return count_in(counter, holds ? condition->next : condition->next->next);
}

static long count_in(Counter *counter, const Syntax *syntax) {
    if (!syntax || !syntax->has_sums || counter->is_stopped)
        return 0;
    if (syntax->kind == SYNTAX_REDUCTION)
        return count_reduction(counter, syntax);
    if (is_chosen_by_indices(syntax))
        return count_branch(counter, syntax->operands);
    if (syntax->kind == SYNTAX_SYMBOL && counter->expander->scope->symbols[syntax->number].rule)
        count_member(counter, syntax);
    long count = 0;
    EACH_OPERAND (operand, syntax)
        count = capped(counter, count + count_in(counter, operand));
    return count;
}

/* Whether each value of the loop leads to as many terms as any other. */
static bool is_uniform(const Clause *clause, int level, const Syntax *body) {
    IndexSet sizing = body && body->has_sums ? body->sizing | indices_of(clause->condition) : 0;
    for (const Loop *loop = clause->loops + level + 1; loop < clause->loops + clause->count; loop++)
        sizing |= loop_needs(loop);
    return !(sizing & index_bit(clause->loops[level].index));
}

static long count_member_of_clause(Counter *counter, const Clause *clause, const Syntax *body) {
    bool holds = body && body->has_sums;
    if (holds && clause->condition &&
        !decide_condition(counter->expander, clause->condition, &holds))
        return 1;
    return 1 + (holds ? count_in(counter, body) : 0);
}

static long count_loops(Counter *counter, const Clause *clause, const Shape *shape, int level,
                        const Syntax *body) {
    Expander *const expander = counter->expander;
    if (level == clause->count)
        return count_member_of_clause(counter, clause, body);
    Course course;
    if (!find_course_at(expander, clause, shape, level, &course))
        return 0;
    const long least = capped(counter, course.range.count);
    if (counter->is_stopped)
        return least;
    const Frame outer = expander->frame;
    const long share = is_uniform(clause, level, body) ? course.range.count : 1;
    long count = 0;
    for (long k = 0; k < course.range.count && !counter->is_stopped; k += share) {
        int value;
        if (!take_position(expander, &clause->loops[level], course, k, &value))
            break;
        const long each = count_loops(counter, clause, shape, level + 1, body);
        count = capped(counter, count + share * (each > 0 ? each : 1));
    }
    expander->frame = outer;
    return count;
}

long count_terms(Expander *expander, const Clause *clause, const Shape *shape, const Syntax *body) {
    Counter counter = {.expander = expander};
    const long left = expander->terms_left;
    const long count = count_loops(&counter, clause, shape, 0, body);
    expander->terms_left = left;
    return counter.is_stopped ? MOST_INDEXED_TERMS + 1L : count + counter.once;
}
