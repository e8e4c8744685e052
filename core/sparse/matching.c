/* Augmenting paths, found depth first in sweeps that each visit a variable once (Pothen and Fan,
 * ACM TOMS 16, 1990). Weaker entries are admitted only when the stronger ones can do no more. */
#include "sparse/matching.h"

#include "base/watch.h"

/* A row that is left over costs some delay and no accuracy, so the search may give up. */
enum { MOST_SWEEPS = 12 };

typedef struct {
    const Pattern *J;
    const float *strength;
    float weakest; /* entries must be stronger than this */
    int *partner;
    int sweep, *visited; /* the last sweep that reached each variable */
    int *path;           /* of rows */
    size_t *next;        /* the entry to try next, for each row on the path */
} Search;

static int strongest_free_variable(const Search *self, int i) {
    int best = UNMATCHED;
    float strongest = self->weakest;
    for (size_t e = self->J->start[i]; e < self->J->start[i + 1]; e++) {
        if (self->strength[e] > strongest && self->partner[self->J->column[e]] == UNMATCHED) {
            strongest = self->strength[e];
            best = self->J->column[e];
        }
    }
    return best;
}

/* The last row of the path takes variable j, and each hands its own to the row before it. */
static void shift_partners(Search *self, int depth, int j) {
    for (; depth >= 0; depth--) {
        const int k = self->J->columns + self->path[depth];
        const int released = self->partner[k];
        self->partner[k] = j;
        self->partner[j] = k;
        j = released;
    }
}

/* The next row that holds a variable which the row at this depth could take. */
static int next_rival(Search *self, int depth) {
    while (self->next[depth] < self->J->start[self->path[depth] + 1]) {
        const size_t e = self->next[depth]++;
        const int j = self->J->column[e];
        if (self->strength[e] > self->weakest && self->visited[j] != self->sweep) {
            self->visited[j] = self->sweep;
            return self->partner[j] - self->J->columns;
        }
    }
    return UNMATCHED;
}

static bool augment(Search *self, int i) {
    for (int depth = 0; i != UNMATCHED; depth++) {
        self->path[depth] = i;
        self->next[depth] = self->J->start[i];
        const int j = strongest_free_variable(self, i);
        if (j != UNMATCHED) {
            shift_partners(self, depth, j);
            return true;
        }
        while (depth >= 0 && (i = next_rival(self, depth)) == UNMATCHED)
            depth--;
    }
    return false;
}

/* Returns whether another sweep may match more. */
static bool sweep_rows(Search *self) {
    bool gained = false, failed = false;
    self->sweep++;
    watch_count(pattern_size(self->J));
    for (int i = 0; i < self->J->rows; i++)
        if (self->partner[self->J->columns + i] == UNMATCHED)
            *(augment(self, i) ? &gained : &failed) = true;
    return gained && failed;
}

void match_rows(Arena *arena, const Pattern *J, const float *strength, int *partner) {
    static const float STAGES[] = {0.9F, 0.4F, 0.05F, 1e-3F, 1e-6F, 0};
    const Arena mark = *arena;
    Search search = {.J = J,
                     .strength = strength,
                     .partner = partner,
                     .visited = NEW(arena, int, J->columns),
                     .path = NEW(arena, int, J->rows),
                     .next = NEW(arena, size_t, J->rows)};
    for (int k = 0; k < J->columns + J->rows; k++)
        partner[k] = UNMATCHED;
    for (size_t stage = 0; stage < sizeof STAGES / sizeof *STAGES; stage++) {
        search.weakest = STAGES[stage];
        int sweeps = 1;
        while (sweep_rows(&search) && sweeps < MOST_SWEEPS)
            sweeps++;
    }
    arena_rewind(arena, mark);
}
