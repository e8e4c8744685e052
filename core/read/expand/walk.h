/* Gives the indices of a clause each of their values in turn, the last index fastest.
 *
 *     Walk walk = walk_start(expander, clause, body);
 *     while (walk_next(&walk))
 *         ... expand(expander, body) ...
 *     return !walk.is_refused; */
#ifndef KKT_READ_EXPAND_WALK_H
#define KKT_READ_EXPAND_WALK_H

#include "read/expand/expander.h"
#include "read/expand/range.h"

/* The values of one loop: a range, or the items of a list. */
typedef struct {
    IndexRange range;
    Item *list; /* or NULL */
} Course;

typedef struct {
    Expander *expander;
    const Clause *clause;
    const Shape *shape; /* of a key's family, for an index that has no range of its own */
    Course courses[MOST_SUBSCRIPTS];
    long positions[MOST_SUBSCRIPTS];
    int values[MOST_SUBSCRIPTS]; /* of the present member */
    int level;                   /* the loop that is next to move */
    Frame outer;
    bool was_counted;
    bool is_refused;
} Walk;

/* Refuses at once if the members, and the sums in `body`, would be too many. `body` may be NULL. A
 * NULL clause has one member. */
Walk walk_start(Expander *expander, const Clause *clause, const Syntax *body);

/* The same for the members of a family that a key covers. */
Walk walk_key(Expander *expander, const Clause *key, const Shape *shape, const Syntax *body);

bool walk_next(Walk *walk);

/* The values that a loop has, given those of the indices before it. It must have a `first`. */
bool find_course(Expander *expander, const Loop *loop, Course *course);

/* The same for loop `level` of a clause, or of a key with this shape. */
bool find_course_at(Expander *expander, const Clause *clause, const Shape *shape, int level,
                    Course *course);

/* Gives the loop's index its value at this position, which is also put in `value`. */
bool take_position(Expander *expander, const Loop *loop, Course course, long position, int *value);

#endif
