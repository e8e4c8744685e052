/* L and D of a sparse L·D·Lᵀ, kept as the pivots are taken, and the solves with them. Unknowns are
 * numbered by their places in the AssemblyPlan. */
#ifndef KKT_LINALG_FACTORS_H
#define KKT_LINALG_FACTORS_H

#include "engine/linalg/ldlt.h"

/* A row of D⁻¹. */
typedef struct {
    real diagonal;
    real coupling; /* with the next pivot, if the two are a block */
    int place;
    int length; /* of its column of L */
} Pivot;

/* Consecutive columns of L. If sparse, each entry has its place. If dense, they share one list of
 * places, which starts with their pivots'. */
typedef struct {
    bool is_dense;
    int pivots;
    int *place, *place_end;
    real *value, *value_end;
} Panel;

/* Some consecutive panels, with their pivots. */
typedef struct {
    int first_pivot, end_pivot, first_panel, end_panel;
} Columns;

typedef struct Shelf Shelf;

typedef struct {
    Arena *arena;
    int order;
    Pivot *pivot;
    Panel *panel;
    int pivots, panels;
    int sealed;          /* panels that are to grow no more */
    size_t needed, room; /* for each of those */
    Inertia inertia;

    /* Delays make the size of L unknown, so it is kept on shelves that are added at need. */
    Shelf *first_shelf, *shelf;
    size_t shelf_size;
    int *free_place;
    real *free_value;
} Factors;

Factors factors_new(Arena *arena, int order);

/* Empties them, for an L of about so many entries. */
void factors_restart(Factors *self, size_t size);

/* For so many columns more than the order. */
void factors_make_room(Factors *self, int columns);

/* Starts a panel with room for so many places and values. The caller appends them at its ends, and
 * a Pivot for each column, and then closes it. */
Panel *factors_open(Factors *self, bool is_dense, size_t places, size_t values);
void factors_close(Factors *self);

/* Marks where the next columns begin, and then returns all from there on. */
Columns factors_seal(Factors *self);
Columns factors_since(const Factors *self, Columns mark);

/* x ← L⁻¹x, x ← D⁻¹x and x ← L⁻ᵀx, for these columns. `work` is as long as the largest front. */
void factors_forward(const Factors *self, Columns columns, real *x, real *work);
void factors_divide(const Factors *self, Columns columns, real *x);
void factors_backward(const Factors *self, Columns columns, real *x, real *work);

#endif
