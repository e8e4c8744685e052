#include "engine/linalg/backlog.h"

#include "base/watch.h"
#include "engine/number/share.h"
#include "engine/number/wide.h"

/* A band of columns is a task for the team, and its part of V stays in the cache. */
enum { BAND = 24 * TILE_COLUMNS, LEAST_SHARED_WORK = 1 << 19, LINES_AHEAD = 2 * TILE_ROWS };

Backlog backlog_new(Arena *arena, int n) {
    return (Backlog){.U = NEW_MATRIX(arena, BACKLOG_ROOM, n),
                     .V = NEW_MATRIX(arena, BACKLOG_ROOM, n),
                     .column = NEW(arena, real, n)};
}

real *backlog_add(Backlog *backlog, int k, const real *v) {
    real *const u = ROW(backlog->U, backlog->count, backlog->n);
    real *const kept = ROW(backlog->V, backlog->count++, backlog->n);
    if (backlog->count == 1)
        backlog->count_ahead = 0;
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

/* Quicker than comparing each with 0. */
static inline bool any_but_zero(const real *u) {
    uint64_t bits[TILE_ROWS], any = 0;
    memcpy(bits, u, sizeof bits);
    for (int i = 0; i < TILE_ROWS; i++)
        any |= bits[i];
    return any << 1 != 0;
}

static void list_updates(const Backlog *backlog, int i, Strip *strip) {
    int count = 0;
    for (int p = 0; p < backlog->count; p++) {
        const real *const u = ROW(backlog->U, p, backlog->n) + i;
        copy(TILE_ROWS, u, strip->u[count]);
        strip->start[count] = p * TILE_COLUMNS;
        count += any_but_zero(u);
    }
    strip->count = count;
}

/* Gives the same bits as update_rows. The tiles end at the band's last column, so they may start
 * too far left, where all is spent, but not before the matrix. */
static WIDE void update_band(const Backlog *backlog, Block band) {
    const int n = backlog->n, needed = (band.right - band.left + TILE_COLUMNS - 1) / TILE_COLUMNS;
    const int tiles = needed - (needed * TILE_COLUMNS > band.right);
    const int left = band.right - tiles * TILE_COLUMNS;
    TileVectors vectors[BAND / TILE_COLUMNS];
    for (int p = 0; p < backlog->count; p++)
        for (int t = 0; t < tiles; t++)
            copy(TILE_COLUMNS, ROW(backlog->V, p, n) + left + t * TILE_COLUMNS, vectors[t].v[p]);
    if (band.left < left) {
        update_rows(backlog, (Block){band.top, band.bottom, band.left, left});
        band.left = left;
    }
    for (; band.top + TILE_ROWS <= band.bottom; band.top += TILE_ROWS) {
        Strip strip;
        list_updates(backlog, band.top, &strip);
        const int first = (first_column(backlog, band, band.top) - left) / TILE_COLUMNS;
        watch_count(area(TILE_ROWS * TILE_COLUMNS * strip.count, tiles - first));
        if (strip.count > 0)
            add_to_tiles(&strip, vectors + first, tiles - first,
                         ROW(backlog->A, band.top, n) + left + first * TILE_COLUMNS, n);
    }
    update_rows(backlog, band);
}

#else

static void update_band(const Backlog *backlog, Block band) {
    update_rows(backlog, band);
}

#endif

typedef struct {
    const Backlog *backlog;
    int top, bottom;
} Settling;

/* Bands are numbered from the right, so that the longest are begun first. */
static void settle_band(void *context, int number) {
    const Settling *const rows = context;
    const int right = rows->backlog->n - number * BAND;
    const int bottom = rows->backlog->is_full || rows->bottom < right ? rows->bottom : right;
    const int left = right - BAND > rows->top ? right - BAND : rows->top;
    update_band(rows->backlog, (Block){rows->top, bottom, left, right});
}

/* Updates some first rows of the part from row `top` on. */
static void settle_rows(const Backlog *backlog, int top, int bottom) {
    const int width = backlog->n - top, bands = (width + BAND - 1) / BAND;
    Settling rows = {backlog, top, bottom};
    if (area(bottom - top, width) * (size_t)backlog->count >= LEAST_SHARED_WORK)
        share_tasks(bands, settle_band, &rows);
    else
        for (int band = 0; band < bands; band++)
            settle_band(&rows, band);
}

void backlog_settle(Backlog *backlog, int k) {
    if (backlog->count > 0)
        settle_rows(backlog, k, backlog->n);
    backlog->count = 0;
}

static void forget_lines(Backlog *backlog, int first, int end) {
    for (int p = 0; p < backlog->count; p++)
        for (int i = first; i < end; i++)
            ROW(backlog->U, p, backlog->n)[i] = ROW(backlog->V, p, backlog->n)[i] = ZERO;
}

/* The lines after k are likely to be wanted next, and several are far quicker by tiles. */
static void settle_ahead(Backlog *backlog, int k) {
    if (backlog->count < backlog->count_ahead + LINES_AHEAD || backlog->n - k < 4 * LINES_AHEAD)
        return;
    settle_rows(backlog, k, k + LINES_AHEAD);
    forget_lines(backlog, k, k + LINES_AHEAD);
    backlog->count_ahead = backlog->count;
}

void backlog_settle_line(Backlog *backlog, int k, int r) {
    const int n = backlog->n;
    settle_ahead(backlog, k);
    add_updates(backlog, backlog->U + r, backlog->V + r, n - r, ROW(backlog->A, r, n) + r);
    if (k < r)
        backlog_column(backlog, k, r, r);
    for (int i = k; i < r; i++)
        ROW(backlog->A, i, n)[r] = backlog->column[i];
    forget_lines(backlog, r, r + 1);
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
