#include "engine/linalg/backlog.h"

#include "base/watch.h"
#include "engine/number/share.h"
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

/* y += a·x, for four of them in one pass. */
static WIDE void add_four(int n, const real *a, const real *const *x, real *restrict y) {
    const real *const x0 = x[0], *const x1 = x[1], *const x2 = x[2], *const x3 = x[3];
    watch_count(4 * (size_t)n);
    for (int j = 0; j < n; j++) {
        const real sum = add(add(y[j], mul(a[0], x0[j])), mul(a[1], x1[j]));
        y[j] = add(add(sum, mul(a[2], x2[j])), mul(a[3], x3[j]));
    }
}

/* Adds to y the updates of one line. Each has a weight, in a column of U or V, and a vector, in a
 * row of the other. */
static void add_updates(const Backlog *backlog, const real *weights, const real *vectors,
                        int length, real *y) {
    real a[4];
    const real *x[4];
    int held = 0;
    for (int p = 0; p < backlog->count; p++) {
        if (is_zero(*ROW(weights, p, backlog->n)))
            continue;
        a[held] = *ROW(weights, p, backlog->n);
        x[held++] = ROW(vectors, p, backlog->n);
        if (held == 4) {
            add_four(length, a, x, y);
            held = 0;
        }
    }
    for (int p = 0; p < held; p++)
        axpy(length, a[p], x[p], y);
}

void backlog_settle_row(Backlog *backlog, int first, int r) {
    const int n = backlog->n;
    add_updates(backlog, backlog->U + r, backlog->V + first, n - first,
                ROW(backlog->A, r, n) + first);
    for (int p = 0; p < backlog->count; p++)
        ROW(backlog->U, p, n)[r] = ZERO;
}

const real *backlog_column(Backlog *backlog, int first, int end, int j) {
    for (int i = first; i < end; i++)
        backlog->column[i] = ROW(backlog->A, i, backlog->n)[j];
    add_updates(backlog, backlog->V + j, backlog->U + first, end - first, backlog->column + first);
    return backlog->column;
}

void backlog_settle_line(Backlog *backlog, int k, int r) {
    const int n = backlog->n;
    backlog_settle_row(backlog, r, r);
    if (k < r)
        backlog_column(backlog, k, r, r);
    for (int i = k; i < r; i++)
        ROW(backlog->A, i, n)[r] = backlog->column[i];
    for (int p = 0; p < backlog->count; p++)
        ROW(backlog->V, p, n)[r] = ZERO;
}

/* The rows from `top` to below `bottom`, in the columns from `left` to below `right`. Of a
 * symmetric matrix, only what is in the upper triangle counts. */
typedef struct {
    int top, bottom, left, right;
} Block;

static int first_column(const Backlog *backlog, Block block, int i) {
    return backlog->is_full || i < block.left ? block.left : i;
}

static void update_rows(const Backlog *backlog, Block block) {
    for (int i = block.top; i < block.bottom; i++) {
        const int first = first_column(backlog, block, i);
        if (first < block.right)
            add_updates(backlog, backlog->U + i, backlog->V + first, block.right - first,
                        ROW(backlog->A, i, backlog->n) + first);
    }
}

#if REAL_LIMBS == 0

/* A tile of A stays in registers while every update is added to it. */
enum { TILE_ROWS = 6, TILE_COLUMNS = 8 };

/* The updates that reach TILE_ROWS rows of A: few, if it is sparse. */
typedef struct {
    real u[BACKLOG_ROOM + 1][TILE_ROWS];
    const real *v[BACKLOG_ROOM + 1];
} Strip;

/* The loop ends on a NULL, not on a count, lest the compiler vectorise across the updates. */
static WIDE void add_to_tiles(const Strip *strip, int first, int end, int n, real *rows) {
    for (int j = first; j < end; j += TILE_COLUMNS) {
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

static inline bool any_but_zero(const real *u) {
    uint64_t bits[TILE_ROWS], any = 0;
    memcpy(bits, u, sizeof bits);
    for (int i = 0; i < TILE_ROWS; i++)
        any |= bits[i];
    return any << 1 != 0;
}

static int list_updates(const Backlog *backlog, int i, Strip *strip) {
    int count = 0;
    for (int p = 0; p < backlog->count; p++) {
        const real *const u = ROW(backlog->U, p, backlog->n) + i;
        copy(TILE_ROWS, u, strip->u[count]);
        strip->v[count] = ROW(backlog->V, p, backlog->n);
        count += any_but_zero(u);
    }
    strip->v[count] = NULL;
    return count;
}

/* Gives the same bits as update_rows. The tiles end at the block's last column, so they may start
 * too far left, where all is spent. */
static void update_block(const Backlog *backlog, Block block) {
    for (; block.top + TILE_ROWS <= block.bottom; block.top += TILE_ROWS) {
        Strip strip;
        const int count = list_updates(backlog, block.top, &strip);
        const int first = first_column(backlog, block, block.top), width = block.right - first;
        int tiled = block.right - (width + TILE_COLUMNS - 1) / TILE_COLUMNS * TILE_COLUMNS;
        if (tiled < 0) {
            tiled += TILE_COLUMNS;
            update_rows(backlog, (Block){block.top, block.top + TILE_ROWS, first, tiled});
        }
        watch_count(area(TILE_ROWS * (size_t)count, width));
        if (count > 0)
            add_to_tiles(&strip, tiled, block.right, backlog->n,
                         ROW(backlog->A, block.top, backlog->n));
    }
    update_rows(backlog, block);
}

#else

static void update_block(const Backlog *backlog, Block block) {
    update_rows(backlog, block);
}

#endif

/* A band of columns is a task for the team, and its part of V stays in the cache. */
enum { BAND = 96, LEAST_SHARED_WORK = 1 << 19 };

typedef struct {
    const Backlog *backlog;
    int k;
} Settling;

/* Bands are numbered from the right, so that the longest are begun first. */
static void settle_band(void *context, int band) {
    const Settling *const part = context;
    const int n = part->backlog->n, k = part->k, right = n - band * BAND;
    update_block(part->backlog, (Block){k, part->backlog->is_full ? n : right,
                                        right - BAND > k ? right - BAND : k, right});
}

void backlog_settle(Backlog *backlog, int k) {
    const int n = backlog->n, rest = n - k;
    if (area(rest, rest) * (size_t)backlog->count / 2 < LEAST_SHARED_WORK)
        update_block(backlog, (Block){k, backlog->count > 0 ? n : k, k, n});
    else
        share_tasks((rest + BAND - 1) / BAND, settle_band, &(Settling){backlog, k});
    backlog->count = 0;
}

void backlog_interchange_rows(Backlog *backlog, int p, int q) {
    for (int l = 0; l < backlog->count; l++)
        exchange(1, ROW(backlog->U, l, backlog->n) + p, ROW(backlog->U, l, backlog->n) + q);
}

void backlog_interchange_columns(Backlog *backlog, int p, int q) {
    for (int l = 0; l < backlog->count; l++)
        exchange(1, ROW(backlog->V, l, backlog->n) + p, ROW(backlog->V, l, backlog->n) + q);
}

void backlog_interchange(Backlog *backlog, int p, int q) {
    backlog_interchange_rows(backlog, p, q);
    backlog_interchange_columns(backlog, p, q);
}
