/* An iteration at 1,000 variables, as the whole solve over its iterations, against LAPACK's
 * factorisation of the KKT matrix at the solution. */
#include "base/clock.h"
#include "bench/family.h"
#include "engine/evaluate/problem.h"

enum { N = 1000, ORDER = N + 1, WORK = 64 * ORDER };

/* Fortran passes the length of a text after the other arguments. */
void dsytrf_(const char *triangle, const int *n, double *A, const int *stride, int *pivots,
             double *work, const int *work_count, int *info, size_t triangle_length);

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

static void compare(const char *method) {
    Case c;
    family_load(&c, N, false, method);
    Lapack lapack = {.kkt = &c,
                     .A = NEW_MATRIX(&c.arena, ORDER, ORDER),
                     .work = NEW(&c.arena, double, WORK),
                     .pivots = NEW(&c.arena, int, ORDER)};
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
    compare("auto");
    compare("sqp");
    compare("interior");
    return 0;
}
