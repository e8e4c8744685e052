#include "engine/linalg/multifrontal.h"

#include <stdatomic.h>

#include "engine/linalg/shear.h"
#include "engine/number/share.h"

/* A limb tells the others of its work once that comes to so much. */
enum { WORK_TO_TELL = 1 << 20 };

/* One factorisation. Its work is counted in whole numbers, so that whether it is swamped does not
 * hang on the order of the sum. */
typedef struct {
    Multifrontal *fronts;
    const PlacedMatrix *K;
    const FactorLimits *limits;
    long long most_work;
    atomic_llong work;
    Factoring outcome;
} Factorer;

/* The way through one limb. */
typedef struct {
    Factorer *factorer;
    const Limb *limb;
    Desk *desk;
    Milestone at;
    Contribution *waiting; /* the tops of the stacks */
    int *delayed;
    long long work; /* not yet told */
} Walk;

Multifrontal multifrontal_new(Arena *arena, int order) {
    return (Multifrontal){.arena = arena,
                          .waiting = NEW(arena, Contribution, order),
                          .delayed = NEW(arena, int, order)};
}

/* The delayed places come first, so every contribution keeps its order, and its upper triangle. */
static void list_rows(const Walk *walk, int delayed, FrontShape shape, const int *border) {
    Front *const front = &walk->desk->front;
    front_start(front, walk->desk->arena, delayed + shape.pivots + shape.border);
    front->candidates = delayed + shape.pivots;
    int *const place = front->place, *const row_of = walk->desk->row_of;
    const int first = walk->at.place;
    int i = 0;
    for (int k = 0; k < delayed; k++)
        place[i++] = walk->delayed[k - delayed];
    for (int p = first; p < first + shape.pivots; p++, i++)
        row_of[place[i] = p] = i;
    for (int k = 0; k < shape.border; k++, i++)
        row_of[place[i] = border[k]] = i;
}

static void add_entries(Desk *desk, const PlacedMatrix *K, int first, int end) {
    const AssemblyPlan *const plan = &K->plan;
    const int *const row_of = desk->row_of;
    for (int p = first; p < end; p++)
        front_row(&desk->front, row_of[p])[row_of[p]] = K->diagonal[p];
    for (int e = plan->start[first]; e < plan->start[end]; e++)
        front_row(&desk->front, row_of[plan->earlier[e]])[row_of[plan->other[e]]] = K->value[e];
}

/* Takes the top contribution off the stacks. The delayed places below `base` are not this
 * front's. */
static void add_contribution(Walk *walk, const int *base) {
    Desk *const desk = walk->desk;
    const Contribution child = *--walk->waiting;
    const int order = child.delayed + child.border;
    int *const row = desk->front.touched;
    walk->delayed -= child.delayed;
    for (int k = 0; k < child.delayed; k++)
        row[k] = (int)(walk->delayed - base) + k;
    for (int k = 0; k < child.border; k++)
        row[child.delayed + k] = desk->row_of[child.border_place[k]];
    contribution_add(&desk->front, order, child.value);
    desk->pile.size = child.pile_size;
}

static void leave_contribution(Walk *walk, int pivots, const int *border, Pile *pile) {
    const Front *const front = &walk->desk->front;
    const size_t pile_size = pile->size;
    real *to = pile_push(pile, walk->desk->arena, triangle_size(front->order - pivots));
    *walk->waiting++ = (Contribution){front->candidates - pivots, front->order - front->candidates,
                                      border, to, pile_size};
    for (int i = pivots; i < front->candidates; i++)
        *walk->delayed++ = front->place[i];
    contribution_copy(front, pivots, to);
}

static void tell_work(Walk *walk) {
    walk->factorer->work += walk->work;
    walk->work = 0;
}

/* Returns false if that is too much. */
static bool take_on_work(Walk *walk, double candidates, double order) {
    const double work = candidates * order * order / 2, beyond_any_limit = 1e16;
    walk->work += (long long)(work < beyond_any_limit ? work : beyond_any_limit);
    if (walk->work > WORK_TO_TELL)
        tell_work(walk);
    return walk->work + walk->factorer->work <= walk->factorer->most_work;
}

/* Returns its count of pivots, or −1 if it is too much work. */
static int factor_front(Walk *walk, FrontShape shape, const int *border) {
    Desk *const desk = walk->desk;
    int delayed = 0;
    for (int c = 1; c <= shape.children; c++)
        delayed += walk->waiting[-c].delayed;
    if (!take_on_work(walk, delayed + shape.pivots, delayed + shape.pivots + shape.border))
        return -1;
    const int *const base = walk->delayed - delayed;
    list_rows(walk, delayed, shape, border);
    add_entries(desk, walk->factorer->K, walk->at.place, walk->at.place + shape.pivots);
    for (int child = 0; child < shape.children; child++)
        add_contribution(walk, base);
    const int pivots = front_eliminate(&desk->front, &desk->factors);
    shear_delayed(&desk->front, pivots, &desk->factors);
    return pivots;
}

/* Steps over a lesser limb, and takes what it left at the foot of its stacks. */
static void pass_limb(Walk *walk, const Limb *limb) {
    const Multifrontal *const self = walk->factorer->fronts;
    Contribution left = self->waiting[limb->first.front];
    left.pile_size = walk->desk->pile.size;
    *walk->waiting++ = left;
    memmove(walk->delayed, self->delayed + limb->first.place, (size_t)left.delayed * sizeof(int));
    walk->delayed += left.delayed;
    walk->at = limb->end;
}

static bool is_in_vain(const Inertia *inertia, const FactorLimits *limits) {
    return inertia->positive > limits->most_positive || inertia->negative > limits->most_negative;
}

/* The last contribution goes to `outlet`, which is first cut back to `floor`. Only the whole is
 * cut short, as only there is the inertia so far the same whatever the threads do. */
static Factoring walk_limb(Walk *walk, Pile *outlet, size_t floor) {
    const AssemblyPlan *const plan = &walk->factorer->K->plan;
    const Limb *const limb = walk->limb;
    const Limb *lesser = plan->limb + limb->first_child, *const end = lesser + limb->children;
    while (walk->at.front < limb->end.front) {
        if (lesser < end && walk->at.front == lesser->first.front) {
            pass_limb(walk, lesser++);
            continue;
        }
        const FrontShape shape = plan->shape[walk->at.front];
        const int *const border = plan->borders + walk->at.border;
        const int pivots = factor_front(walk, shape, border);
        if (pivots < 0)
            return FACTORING_SWAMPED;
        pass_front(&walk->at, shape);
        const bool is_last = walk->at.front == limb->end.front;
        if (is_last)
            outlet->size = floor;
        leave_contribution(walk, pivots, border, is_last ? outlet : &walk->desk->pile);
        if (limb == plan->limb && is_in_vain(&walk->desk->factors.inertia, walk->factorer->limits))
            return FACTORING_CUT;
    }
    return FACTORED;
}

static void restart_desk(Desk *desk, const Factorer *factorer) {
    factors_restart(&desk->factors, factorer->K->plan.factor_size);
    desk->front.threshold = factorer->limits->threshold;
    desk->front.negligible = factorer->limits->negligible;
    desk->pile.size = 0;
}

static Desk *take_desk(const Factorer *factorer, const Limb *limb) {
    Multifrontal *const self = factorer->fronts;
    const AssemblyPlan *const plan = &factorer->K->plan;
    const int member = team_member();
    if (!self->desk[member]) {
        Arena *const arena = member == 0 ? self->arena : &self->spare[member];
        Desk *const desk = NEW(arena, Desk, 1);
        *desk =
            (Desk){arena, factors_new(arena, plan->order), .row_of = NEW(arena, int, plan->order)};
        restart_desk(desk, factorer);
        self->desk[member] = desk;
    }
    Desk *const desk = self->desk[member];
    pile_reserve(&desk->pile, desk->arena, plan->largest_pile);
    front_reserve(&desk->front, desk->arena, limb->largest_front);
    return desk;
}

/* Adds those of the other desks. */
static void gather_inertia(const Multifrontal *self, Inertia *sum) {
    for (int member = 0; member < MOST_MEMBERS; member++) {
        const Inertia *const part = self->desk[member] ? &self->desk[member]->factors.inertia : sum;
        if (part != sum)
            *sum = (Inertia){sum->positive + part->positive, sum->negative + part->negative,
                             sum->zero + part->zero};
    }
}

static void factor_lesser_limb(void *walk_of_parent, int child);

/* A pile is a stack, so it can keep a contribution only for a parent at the same desk. */
static Factoring factor_limb(Factorer *factorer, int number, const Desk *parents_desk) {
    Multifrontal *const self = factorer->fronts;
    const Limb *const limb = &factorer->K->plan.limb[number];
    LimbState *const state = &self->limb[number];
    Desk *const desk = state->desk = take_desk(factorer, limb);
    const size_t floor = desk->pile.size;
    Walk walk = {factorer,
                 limb,
                 desk,
                 limb->first,
                 self->waiting + limb->first.front,
                 self->delayed + limb->first.place,
                 0};
    share_tasks(limb->children, factor_lesser_limb, &walk);
    if (factorer->work > factorer->most_work)
        return FACTORING_SWAMPED;
    if (number == 0)
        gather_inertia(self, &desk->factors.inertia);
    const Columns before = factors_seal(&desk->factors);
    const bool is_apart = parents_desk && parents_desk != desk;
    const Factoring outcome =
        is_apart ? walk_limb(&walk, &state->store, 0) : walk_limb(&walk, &desk->pile, floor);
    if (is_apart)
        desk->pile.size = floor;
    state->columns = factors_since(&desk->factors, before);
    tell_work(&walk);
    return outcome;
}

/* If it is swamped, its parent sees that from the work. */
static void factor_lesser_limb(void *walk_of_parent, int child) {
    const Walk *const parent = walk_of_parent;
    factor_limb(parent->factorer, parent->limb->first_child + child, parent->desk);
}

static void factor_whole(void *context) {
    Factorer *const factorer = context;
    factorer->outcome = factor_limb(factorer, 0, NULL);
}

Factoring multifrontal_factor(Multifrontal *self, const PlacedMatrix *K, FactorLimits limits) {
    Factorer factorer = {self, K, &limits,
                         .most_work = limits.most_work < (double)LLONG_MAX
                                          ? (long long)limits.most_work
                                          : LLONG_MAX};
    self->plan = &K->plan;
    if (K->plan.limbs > self->limb_room) {
        self->limb_room = K->plan.limbs == 1 ? 1 : MOST_LIMBS;
        self->limb = NEW(self->arena, LimbState, self->limb_room);
    }
    for (int member = 0; member < MOST_MEMBERS; member++)
        if (self->desk[member])
            restart_desk(self->desk[member], &factorer);
    const bool finished = arena_guard(factor_whole, &factorer);
    for (int member = 1; member < MOST_MEMBERS; member++)
        arena_adopt(self->arena, &self->spare[member]);
    if (!finished)
        arena_abandon();
    self->inertia = self->limb[0].desk->factors.inertia;
    return factorer.outcome;
}
