#include "read/expand/walk.h"

#include "read/expand/count.h"
#include "read/expand/decide.h"
#include "read/expand/lookup.h"
#include "read/parse/clause.h"

bool find_course(Expander *expander, const Loop *loop, Course *course) {
    *course = (Course){.range = {1, 1, 1}};
    IndexRange *const range = &course->range;
    if (loop_is_single(loop) && loop->index != NO_INDEX) {
        course->list = find_list(expander, loop->first);
        range->count = course->list ? course->list->count : 0;
        return course->list != NULL;
    }
    int last;
    if (!decide_whole(expander, loop->first, &range->first) ||
        (loop->step && !decide_whole(expander, loop->step, &range->step)) ||
        !decide_whole(expander, loop->last ? loop->last : loop->first, &last))
        return false;
    if (loop->step && range->step == 0)
        return REFUSE_AT(expander, loop->step, "the step of a range cannot be 0");
    const long span = (long)last - range->first;
    range->count = span != 0 && (span < 0) != (range->step < 0) ? 0 : span / range->step + 1;
    return true;
}

bool find_course_at(Expander *expander, const Clause *clause, const Shape *shape, int level,
                    Course *course) {
    if (clause->loops[level].first || !shape)
        return find_course(expander, &clause->loops[level], course);
    *course = (Course){.range = shape->ranges[level]};
    return true;
}

bool take_position(Expander *expander, const Loop *loop, Course course, long position, int *value) {
    *value = range_member(course.range, position);
    if (course.list &&
        !decide_whole_item(expander, &course.list->items[position], loop->first, value))
        return false;
    if (loop->index != NO_INDEX)
        expander->frame.values[loop->index] = *value;
    expander->frame.bound |= index_bit(loop->index);
    return true;
}

static bool open_loop(Walk *walk, int level) {
    walk->positions[level] = -1;
    walk->level = level;
    return find_course_at(walk->expander, walk->clause, walk->shape, level, &walk->courses[level]);
}

Walk walk_key(Expander *expander, const Clause *key, const Shape *shape, const Syntax *body) {
    Walk walk = {expander, key && key->count ? key : NULL, shape, .outer = expander->frame,
                 .was_counted = expander->is_counted};
    if (!walk.clause)
        return walk;
    if (!walk.was_counted) {
        const long count = count_terms(expander, key, shape, body);
        walk.is_refused = count > expander->terms_left &&
                          !expander_spend(expander, key->formula, key->loops[0].place, count);
    }
    expander->is_counted = true;
    walk.is_refused = walk.is_refused || !open_loop(&walk, 0);
    return walk;
}

Walk walk_start(Expander *expander, const Clause *clause, const Syntax *body) {
    return walk_key(expander, clause, NULL, body);
}

/* Moves the present loop on; `*arrived` tells whether the indices are now those of a member. */
static bool step(Walk *walk, bool *arrived) {
    Expander *const expander = walk->expander;
    const Clause *const clause = walk->clause;
    const int level = walk->level;
    const Loop *const loop = &clause->loops[level];
    if (++walk->positions[level] >= walk->courses[level].range.count) {
        walk->level--;
        return true;
    }
    const bool is_last = level == clause->count - 1;
    if (!take_position(expander, loop, walk->courses[level], walk->positions[level],
                       &walk->values[level]) ||
        (!is_last && !open_loop(walk, level + 1)))
        return false;
    if (!is_last && walk->courses[level + 1].range.count > 0)
        return true;
    *arrived = is_last;
    return expander_spend(expander, clause->formula, loop->place, 1) &&
           (!is_last || !clause->condition ||
            decide_condition(expander, clause->condition, arrived));
}

bool walk_next(Walk *walk) {
    if (!walk->clause)
        return walk->level++ == 0;
    bool arrived = false;
    while (!walk->is_refused && !arrived && walk->level >= 0)
        walk->is_refused = !step(walk, &arrived);
    if (arrived && !walk->is_refused)
        return true;
    walk->expander->frame = walk->outer;
    walk->expander->is_counted = walk->was_counted;
    return false;
}
