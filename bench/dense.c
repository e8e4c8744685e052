/* Dense algebra against OpenBLAS on one thread: the update kernel, a factorisation, and an
 * iteration at 1,000 variables, taken as the whole solve over its iterations. */
#include "base/clock.h"
#include "base/random.h"
#include "bench/family.h"
#include "engine/evaluate/problem.h"

enum { N = 1000, ORDER = N + 1, WORK = 64 * ORDER };

/* Fortran passes the length of a text after the other arguments. */
void dsytrf_(const char *triangle, const int *n, double *A, const int *stride, int *pivots,
             double *work, const int *work_count, int *info, size_t triangle_length);
void dsyrk_(const char *triangle, const char *transpose, const int *n, const int *rank,
            const double *alpha, const double *U, const int *U_stride, const double *beta,
            double *A, const int *stride, size_t triangle_length, size_t transpose_length);
void openblas_set_num_threads(int count);

static double run_update(void *context) {
    Backlog *const backlog = context;
    backlog->count = BACKLOG_ROOM;
    const double begun = clock_seconds();
    backlog_settle(backlog, 0);
    return clock_seconds() - begun;
}

static double run_dsyrk(void *context) {
    const Backlog *const b = context;
    const double one = 1, begun = clock_seconds();
    dsyrk_("L", "N", &b->n, &(int){BACKLOG_ROOM}, &one, b->U, &b->n, &one, b->A, &b->n, 1, 1);
    return clock_seconds() - begun;
}

static void fill_at_random(size_t count, double *x) {
    Random random = {1};
    for (size_t k = 0; k < count; k++)
        x[k] = (double)random_between(&random, -10007, 10007) / 10007;
}

static void compare_updates(int n) {
    Arena arena = {0};
    Backlog backlog = backlog_new(&arena, n);
    backlog.n = n;
    backlog.A = NEW_MATRIX(&arena, n, n);
    fill_at_random(area(BACKLOG_ROOM, n), backlog.U);
    fill_at_random(area(BACKLOG_ROOM, n), backlog.V);
    Contender both[] = {{.run = run_update, .context = &backlog},
                        {.run = run_dsyrk, .context = &backlog}};
    race(both, 2, 1);
    const double billions = 1e-9 * BACKLOG_ROOM * n * (n + 1);
    printf("update of order %4d and rank %d: kkt %.1f Gflop/s; dsyrk %.1f; time ratio %.2f\n", n,
           BACKLOG_ROOM, billions / both[0].least, billions / both[1].least,
           both[0].least / both[1].least);
    arena_release(&arena);
}

typedef struct {
    Case *kkt;
    double *K, *A, *work;
    int *pivots;
} Lapack;

static double *kkt_matrix(Case *c) {
    Problem problem;
    Error error;
    if (!problem_start(&problem, &c->arena, c->model, NULL, (Differencing){0}, &error))
        give_up("%s", error.message);
    Point *const point = point_new(&problem);
    for (int j = 0; j < N; j++)
        point->x[j] = c->result.variables[j].value.nearest;
    if (!evaluate(&problem, point) || !differentiate(&problem, point))
        give_up("the solve ended outside the domain");
    double *const H = NEW_MATRIX(&c->arena, N + 1, N);
    matrix_to_dense(hessian(&problem, point, 1, &c->result.constraints[0].multiplier.nearest), NULL,
                    H);
    matrix_to_dense(&point->J, NULL, ROW(H, N, N));
    double *const K = NEW_MATRIX(&c->arena, ORDER, ORDER);
    for (int j = 0; j < N; j++) {
        copy(N, ROW(H, j, N), ROW(K, j, ORDER));
        ROW(K, j, ORDER)[N] = ROW(H, N, N)[j];
    }
    return K;
}

static double run_lapack(void *context) {
    Lapack *const lapack = context;
    if (!lapack->K)
        lapack->K = kkt_matrix(lapack->kkt);
    copy(ORDER * ORDER, lapack->K, lapack->A);
    int info;
    const double begun = clock_seconds();
    dsytrf_("L", &(int){ORDER}, lapack->A, &(int){ORDER}, lapack->pivots, lapack->work,
            &(int){WORK}, &info, 1);
    if (info != 0)
        give_up("dsytrf failed, with info %d", info);
    return clock_seconds() - begun;
}

static Lapack lapack_new(Arena *arena, Case *kkt) {
    return (Lapack){.kkt = kkt,
                    .A = NEW_MATRIX(arena, ORDER, ORDER),
                    .work = NEW(arena, double, WORK),
                    .pivots = NEW(arena, int, ORDER)};
}

typedef struct {
    const double *K;
    Ldlt ldlt;
} Own;

static double run_ldlt(void *context) {
    Own *const own = context;
    copy(area(ORDER, ORDER), own->K, own->ldlt.A);
    const double begun = clock_seconds();
    ldlt_factor(&own->ldlt, 0);
    return clock_seconds() - begun;
}

/* The matrix is indefinite, and calls for pivots of both orders. */
static void compare_factorisations(void) {
    Arena arena = {0};
    Lapack lapack = lapack_new(&arena, NULL);
    lapack.K = NEW_MATRIX(&arena, ORDER, ORDER);
    fill_at_random(area(ORDER, ORDER), lapack.K);
    Own own = {lapack.K, ldlt_new(&arena, ORDER)};
    Contender both[] = {{.run = run_ldlt, .context = &own},
                        {.run = run_lapack, .context = &lapack}};
    race(both, 2, 1);
    printf("LDLᵀ of order %d: kkt %.1f ms; dsytrf %.1f ms; ratio %.2f\n", ORDER,
           1e3 * both[0].least, 1e3 * both[1].least, both[0].least / both[1].least);
    arena_release(&arena);
}

/* dsytrf is given the KKT matrix at the solution. */
static void compare(const char *method) {
    Case c;
    family_load(&c, N, false, method);
    Lapack lapack = lapack_new(&c.arena, &c);
    Contender both[] = {{.run = case_solve, .context = &c},
                        {.run = run_lapack, .context = &lapack}};
    race(both, 2, 2);
    const double each = both[0].least / (double)c.result.iterations;
    printf("%-8s %s in %ld iterations of %.0f ms; dsytrf %.0f ms; ratio %.2f\n", method,
           status_name(c.result.status), c.result.iterations, 1e3 * each, 1e3 * both[1].least,
           each / both[1].least);
    fflush(stdout);
    case_release(&c);
}

int main(void) {
    openblas_set_num_threads(1);
    compare_updates(100);
    compare_updates(500);
    compare_updates(2000);
    compare_factorisations();
    compare("sqp"); /* the sparse methods would give the long sum a variable, and not be dense */
    return 0;
}
