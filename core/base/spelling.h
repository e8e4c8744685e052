/* Finds the valid name nearest to a mistyped one. */
#ifndef KKT_BASE_SPELLING_H
#define KKT_BASE_SPELLING_H

/* Start with `{.typed = word}`, offer each valid name, then read `nearest`. */
typedef struct {
    const char *typed;
    const char *nearest; /* NULL while no name offered is plausibly the one meant */
    int distance;
} Spelling;

void spelling_offer(Spelling *spelling, const char *valid);

/* Names that people bring from other programs, and what to tell them. */
typedef struct {
    const char *names; /* between blanks; NULL ends a list */
    const char *advice;
} Habit;

/* NULL if no habit has that name. */
const char *habit_advice(const Habit *habits, const char *typed);

#endif
