#include "engine/linalg/backlog.h"

#include "base/watch.h"
#include "engine/number/wide.h"

Backlog backlog_new(Arena *arena, int n) {
    return (Backlog){.U = NEW_MATRIX(arena, BACKLOG_ROOM, n),
                     .V = NEW_MATRIX(arena, BACKLOG_ROOM, n),
                     .column = NEW(arena, real, n)};
}

real *backlog_add(Backlog *backlog, int k, const real *v) {
    real *const u = ROW(backlog->U, backlog->count, backlog->n);
    real *const kept = ROW(backlog->V, backlog->count++, backlog->n);
    clear(backlog->n, u);
    clear(k, kept);
    copy(backlog->n - k, v + k, kept + k);
    return u;
}

static void settle_row(const Backlog *backlog, int i) {
    const int n = backlog->n;
    for (int p = 0; p < backlog->count; p++)
        if (!is_zero(ROW(backlog->U, p, n)[i]))
            axpy(n - i, ROW(backlog->U, p, n)[i], ROW(backlog->V, p, n) + i,
                 ROW(backlog->A, i, n) + i);
}

void backlog_settle_line(Backlog *backlog, int k, int r) {
    const int n = backlog->n;
    settle_row(backlog, r);
    for (int i = k; i < r; i++)
        backlog->column[i] = ROW(backlog->A, i, n)[r];
    for (int p = 0; p < backlog->count; p++) {
        real *const u = ROW(backlog->U, p, n);
        real *const v = ROW(backlog->V, p, n);
        if (!is_zero(v[r]))
            axpy(r - k, v[r], u + k, backlog->column + k);
        u[r] = v[r] = ZERO;
    }
    for (int i = k; i < r; i++)
        ROW(backlog->A, i, n)[r] = backlog->column[i];
}

#if REAL_LIMBS == 0

/* A tile of A stays in registers while every update is added to it. */
enum { TILE_ROWS = 3, TILE_COLUMNS = 16 };

/* The updates that reach TILE_ROWS rows of A: few, if it is sparse. */
typedef struct {
    real u[BACKLOG_ROOM][TILE_ROWS];
    const real *v[BACKLOG_ROOM + 1];
} Strip;

/* The loop ends on a NULL, not on a count, lest the compiler vectorise across the updates. */
static WIDE void add_to_tiles(const Strip *strip, int first, int n, real *rows) {
    for (int j = first; j < n; j += TILE_COLUMNS) {
        real tile[TILE_ROWS][TILE_COLUMNS];
        for (int i = 0; i < TILE_ROWS; i++)
            for (int l = 0; l < TILE_COLUMNS; l++)
                tile[i][l] = ROW(rows + j, i, n)[l];
        int p = 0;
        do {
            for (int i = 0; i < TILE_ROWS; i++)
                for (int l = 0; l < TILE_COLUMNS; l++)
                    tile[i][l] += strip->u[p][i] * (strip->v[p] + j)[l];
        } while (strip->v[++p]);
        for (int i = 0; i < TILE_ROWS; i++)
            for (int l = 0; l < TILE_COLUMNS; l++)
                ROW(rows + j, i, n)[l] = tile[i][l];
    }
}

/* Gives the same bits as settle_row. The tiles end at the last column, so they start to the left of
 * the diagonal. Returns the first row that is left to do. */
static int settle_strips(const Backlog *backlog, int i) {
    const int n = backlog->n;
    for (; i < n % TILE_COLUMNS; i++)
        settle_row(backlog, i);
    for (; i + TILE_ROWS <= n; i += TILE_ROWS) {
        Strip strip;
        int count = 0;
        for (int p = 0; p < backlog->count; p++) {
            copy(TILE_ROWS, ROW(backlog->U, p, n) + i, strip.u[count]);
            strip.v[count] = ROW(backlog->V, p, n);
            count += !all_equal(TILE_ROWS, strip.u[count], (real[TILE_ROWS]){0});
        }
        strip.v[count] = NULL;
        const int tiles = (n - i + TILE_COLUMNS - 1) / TILE_COLUMNS;
        watch_count(area(TILE_ROWS * (size_t)count, n - i));
        if (count > 0)
            add_to_tiles(&strip, n - tiles * TILE_COLUMNS, n, ROW(backlog->A, i, n));
    }
    return i;
}

#endif

void backlog_settle(Backlog *backlog, int k) {
#if REAL_LIMBS == 0
    k = settle_strips(backlog, k);
#endif
    for (int i = k; i < backlog->n; i++)
        settle_row(backlog, i);
    backlog->count = 0;
}

void backlog_interchange(Backlog *backlog, int p, int q) {
    for (int l = 0; l < backlog->count; l++) {
        exchange(1, ROW(backlog->U, l, backlog->n) + p, ROW(backlog->U, l, backlog->n) + q);
        exchange(1, ROW(backlog->V, l, backlog->n) + p, ROW(backlog->V, l, backlog->n) + q);
    }
}
