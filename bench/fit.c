/* Usage: fit SCRATCH_FOLDER [FILE...]
 * least-squares against cminpack's lmder with a compiled Jacobian and every tolerance 0: on each
 * file from its own start, or on a million generated rows if there is no file. */
#include <cminpack-1/cminpack.h>
#include <dlfcn.h>
#include <math.h>
#include <stdlib.h>

#include "base/clock.h"
#include "base/random.h"
#include "bench/compile.h"
#include "bench/measure.h"
#include "engine/evaluate/constant.h"

enum { MOST_EVALUATIONS = 10000, ROWS = 1000000 };
static const Assignment options[] = {{"method", "least-squares", 0}, {0}};
static const double SAME_ANSWER = 1e-4;

/* Fills in the residuals of m rows, or their Jacobian by columns. */
typedef void Kernel(int m, const double *x, const double *const *columns, double *out);

typedef struct {
    void *library;
    Kernel *residuals, *jacobian;
    const double **columns;
    int m, n;
    double *start, *x;
    int evaluations;
} Minpack;

static int callback(void *context, int m, int n, const double *x, double *r, double *J, int stride,
                    int wanted) {
    (void)n, (void)stride;
    const Minpack *const fit = context;
    if (wanted == 2)
        fit->jacobian(m, x, fit->columns, J);
    else
        fit->residuals(m, x, fit->columns, r);
    return 0;
}

static double run_lmder(void *context) {
    Minpack *const fit = context;
    const int m = fit->m;
    const int n = fit->n;
    for (int j = 0; j < n; j++)
        fit->x[j] = fit->start[j];
    const double begun = clock_seconds();
    double *const r = malloc(((size_t)m * (n + 2) + 5 * n) * sizeof(double));
    int *const pivots = malloc(n * sizeof(int));
    if (!r || !pivots)
        give_up("out of memory");
    double *const J = r + 2 * (size_t)m;
    double *const work = J + (size_t)m * n;
    int jacobians;
    lmder(callback, fit, m, n, fit->x, r, J, m, 0, 0, 0, MOST_EVALUATIONS, work, 1, 100, 0,
          &fit->evaluations, &jacobians, pivots, work + n, work + 2 * n, work + 3 * n, work + 4 * n,
          r + m);
    free(pivots);
    free(r);
    return clock_seconds() - begun;
}

/* Inlined in a loop, the array of values is kept in registers, and what is unused is dropped. */
static void write_kernel(FILE *out, const char *name, const Model *model, const char *ending) {
    fprintf(out,
            "__attribute__((flatten)) void %s(int m, const double *restrict x,\n"
            "const double *const *columns, double *restrict out) {\n"
            "for (int i = 0; i < m; i++) {\n"
            "enum { n = %d, r = %d };\n"
            "double v[r + 1], g[n];\n"
            "values(x, columns, i, v);\n"
            "%s\n}\n}\n",
            name, model->variable_count, model->residuals[0], ending);
}

static void compile_fit(Arena *arena, const Model *model, const double *parameters, Minpack *fit) {
    if (model->residual_count != 1 || !graph_is_by_row(&model->graph, model->residuals[0]) ||
        model->hook.output_count > 0)
        give_up("%s: only one residual over data is compiled", model->file);
    Source *const source = source_new(arena, &model->graph, model->variable_count, parameters);
    source_add_values(source, model->residuals, 1);
    source_add_slopes(source, "gradient", &(Term){model->residuals[0], NO_NODE, false}, 1);
    write_kernel(source->out, "residuals", model, "out[i] = v[r];");
    write_kernel(source->out, "jacobian", model,
                 "gradient(v, g);\nfor (long j = 0; j < n; j++) out[j*m + i] = g[j];");
    fit->library = source_load(source);
    *(void **)&fit->residuals = dlsym(fit->library, "residuals");
    *(void **)&fit->jacobian = dlsym(fit->library, "jacobian");
}

static void compare(const char *path, const char *text, Ratios *ratios) {
    Case c;
    case_load(&c, path, text, options);
    const Model *const model = c.model;
    const int n = model->variable_count;
    Minpack fit = {.columns = NEW(&c.arena, const double *, model->data.column_count),
                   .m = model->data.row_count,
                   .n = n,
                   .start = NEW(&c.arena, double, n),
                   .x = NEW(&c.arena, double, n)};
    const double *const parameters =
        parameter_values(&c.arena, c.settings.parameters, model->parameter_count);
    compile_fit(&c.arena, model, parameters, &fit);
    for (int k = 0; k < model->data.column_count; k++)
        fit.columns[k] = model->data.columns[k].nearest;
    for (int j = 0; j < n; j++)
        fit.start[j] = number_value(&c.arena, &model->variables[j].start, parameters, 0);
    Contender both[] = {{.run = case_solve, .context = &c}, {.run = run_lmder, .context = &fit}};
    race(both, 2, 2);
    bool agree = status_is_success(c.result.status);
    for (int j = 0; j < n; j++)
        agree &= fabs(fit.x[j] / c.result.variables[j].value.nearest - 1) <= SAME_ANSWER;
    const double ratio = both[0].least / both[1].least;
    printf("%-10s %7d %2d  %9ld %10.1f  %11d %10.1f  %5.2f%s\n", model->name, fit.m, n,
           c.result.evaluations, 1e6 * both[0].least, fit.evaluations, 1e6 * both[1].least, ratio,
           agree ? "" : "  left out: the answers differ");
    if (agree)
        ratios_add(ratios, model->name, ratio);
    dlclose(fit.library);
    case_release(&c);
}

static void compare_on_a_million(const char *folder) {
    Arena arena = {0};
    const char *const path = arena_format(&arena, "%s/million.csv", folder);
    FILE *const out = fopen(path, "w");
    if (!out)
        give_up("cannot write %s", path);
    Random random = {1};
    fputs("t,y\n", out);
    for (int i = 0; i < ROWS; i++) {
        const double t = 60.0 * i / ROWS;
        const double noise = (double)random_between(&random, -1000, 1000) / 2000;
        fprintf(out, "%.5f,%.4f\n", t, 21 + 68 * exp(-t / 14) + noise);
    }
    fclose(out);
    compare(arena_format(&arena, "%s/million.json", folder),
            "{\"variables\": [\"a\", \"b\", \"tau\"], \"start\": [10, 50, 5],"
            " \"residuals\": [\"a + b*exp(-t/tau) - y\"], \"data\": \"million.csv\"}",
            &(Ratios){0});
    remove(path);
    arena_release(&arena);
}

int main(int argc, char **argv) {
    if (argc < 2)
        give_up("usage: fit SCRATCH_FOLDER [FILE...]");
    printf("%-10s %7s %2s  %9s %11s  %11s %11s  %5s\n", "problem", "rows", "n", "kkt evals", "µs",
           "lmder evals", "µs", "ratio");
    if (argc == 2)
        compare_on_a_million(argv[1]);
    Ratios ratios = {0};
    for (int k = 2; k < argc; k++)
        compare(argv[k], NULL, &ratios);
    ratios_print(&ratios, "kkt/lmder");
    return 0;
}
