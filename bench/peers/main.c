/* Usage: peers [--no-ipopt] FILE...
 * Races `auto` against SLSQP and Ipopt. Lines that are not a problem's begin with #, for gnuplot.
 */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "bench/peers/evaluator.h"
#include "bench/peers/slsqp.h"

enum { KKT, SLSQP, IPOPT, SOLVERS };
static const char *const solver_names[] = {"kkt", "SLSQP", "Ipopt"};
static const Assignment options[] = {{"method", "auto", 0}, {"time-limit", "1", 0}, {0}};
static const double BUDGET_SECONDS = 0.25, SAME_OBJECTIVE = 1e-6;

typedef struct {
    bool solved;
    long evaluations;
    double seconds;
} Outcome;

typedef struct {
    const char *name;
    Outcome of[SOLVERS];
} Row;

typedef struct {
    bool (*method)(Nlp *nlp, double *x);
    Nlp *nlp;
    const double *start;
    double *x;
    bool answered;
    long evaluations;
} Attempt;

static double run_peer(void *context) {
    Attempt *const attempt = context;
    memcpy(attempt->x, attempt->start, attempt->nlp->n * sizeof(double));
    attempt->nlp->evaluations = 0;
    const double begun = clock_seconds();
    attempt->answered = attempt->method(attempt->nlp, attempt->x);
    attempt->evaluations = attempt->nlp->evaluations;
    return clock_seconds() - begun;
}

/* An answer counts if it is feasible, and is stationary or as low as another's that is. */
static void judge(Nlp *nlp, const Attempt *attempts, int solvers, Row *row) {
    Audit audits[SOLVERS];
    double least = INFINITY;
    for (int s = 0; s < solvers; s++) {
        audits[s] = nlp_audit(nlp, attempts[s].x);
        if (audits[s].stationary)
            least = fmin(least, audits[s].objective);
    }
    for (int s = 0; s < solvers; s++) {
        const bool as_low =
            isfinite(least) && audits[s].objective <= least + SAME_OBJECTIVE * fmax(1, fabs(least));
        row->of[s].solved =
            attempts[s].answered && audits[s].feasible && (audits[s].stationary || as_low);
    }
}

static void compare(Case *c, Nlp *nlp, const double *start, int solvers, Row *row) {
    Attempt attempts[SOLVERS] = {[SLSQP].method = run_slsqp, [IPOPT].method = run_ipopt};
    Contender contenders[SOLVERS];
    for (int s = 0; s < SOLVERS; s++) {
        attempts[s].nlp = nlp;
        attempts[s].start = start;
        attempts[s].x = NEW(&c->arena, double, nlp->n);
        contenders[s] = (Contender){.run = run_peer, .context = &attempts[s]};
    }
    contenders[KKT] = (Contender){.run = case_solve, .context = c};
    race(contenders, solvers, BUDGET_SECONDS);

    attempts[KKT].answered = status_is_success(c->result.status);
    attempts[KKT].evaluations = c->result.evaluations;
    for (int j = 0; j < nlp->n; j++)
        attempts[KKT].x[j] = c->result.variables[j].value.nearest;
    for (int s = 0; s < solvers; s++)
        row->of[s] = (Outcome){false, attempts[s].evaluations, contenders[s].least};
    judge(nlp, attempts, solvers, row);
}

/* Fills in the row and returns NULL, or says why the problem is left out. */
static const char *measure(Case *c, int solvers, Row *row) {
    if (c->model->hook.output_count > 0)
        return "a hook has no exact derivatives";
    Nlp nlp = nlp_new(c);
    const double *const start = nlp_start(&nlp);
    const bool agrees = slsqp_prepare(c, &nlp, start);
    if (agrees)
        compare(c, &nlp, start, solvers, row);
    slsqp_release(&nlp);
    return agrees ? NULL : "compiled, it has other values or slopes at the start";
}

/* One word, so that the columns stay in place. */
static const char *row_name(Arena *arena, const char *path) {
    const char *const slash = strrchr(path, '/');
    const char *const file = slash ? slash + 1 : path;
    char *const name = arena_copy_text(arena, file, strcspn(file, "."));
    for (char *at = name; (at = strpbrk(at, " \t\n\"#")) != NULL;)
        *at = '_';
    return name;
}

static void print_heading(int solvers) {
    if (solvers > IPOPT)
        printf("# Ipopt %s\n", ipopt_version);
    printf("# %-14s %4s %4s", "problem", "n", "m");
    for (int s = 0; s < solvers; s++)
        printf("  %6s %6s %11s", solver_names[s], "evals", "µs");
    putchar('\n');
}

static void print_row(const Row *row, const Model *model, int solvers) {
    printf("%-16s %4d %4d", row->name, model->variable_count, model->constraint_count);
    for (const Outcome *o = row->of; o < row->of + solvers; o++)
        printf("  %6s %6ld %10.2f", o->solved ? "solved" : "no", o->evaluations, 1e6 * o->seconds);
    putchar('\n');
    fflush(stdout);
}

static int ascending(const void *a, const void *b) {
    return (*(const long *)a > *(const long *)b) - (*(const long *)a < *(const long *)b);
}

/* Evaluations are counted over the problems that every solver solves. */
static void print_counts(Arena *arena, const Row *rows, int count, int solvers, int s) {
    long *const evaluations = NEW(arena, long, count + 1);
    int solved = 0;
    int common = 0;
    for (const Row *row = rows; row < rows + count; row++) {
        bool by_all = true;
        for (int t = 0; t < solvers; t++)
            by_all &= row->of[t].solved;
        solved += row->of[s].solved;
        if (by_all)
            evaluations[common++] = row->of[s].evaluations;
    }
    qsort(evaluations, common, sizeof(long), ascending);
    printf("#   %-5s solves %d", solver_names[s], solved);
    const long middle_two = evaluations[(common - 1) / 2] + evaluations[common / 2];
    if (common > 0)
        printf("; median evaluations %g on the %d that all solve", (double)middle_two / 2, common);
    putchar('\n');
}

static void print_summary(Arena *arena, const char *title, const Row *rows, int count,
                          int solvers) {
    printf("#\n# %s: %d problems\n", title, count);
    for (int s = 0; s < solvers; s++)
        print_counts(arena, rows, count, solvers, s);
    for (int s = SLSQP; s < solvers; s++) {
        Ratios ratios = {0};
        for (const Row *row = rows; row < rows + count; row++)
            if (row->of[KKT].solved && row->of[s].solved)
                ratios_add(&ratios, row->name, row->of[KKT].seconds / row->of[s].seconds);
        ratios_print(&ratios, arena_format(arena, "#   time kkt/%s", solver_names[s]));
    }
}

int main(int argc, char **argv) {
    const bool without_ipopt = argc > 1 && strcmp(argv[1], "--no-ipopt") == 0;
    const int solvers = SOLVERS - without_ipopt;
    if (argc <= 1 + without_ipopt)
        give_up("usage: peers [--no-ipopt] FILE...");
    Arena arena = {0};
    Row *const all = NEW(&arena, Row, argc);
    Row *const hs = NEW(&arena, Row, argc);
    int count = 0;
    int hs_count = 0;
    print_heading(solvers);
    for (int k = 1 + without_ipopt; k < argc; k++) {
        Case c;
        case_load(&c, argv[k], NULL, options);
        Row row = {.name = row_name(&arena, argv[k])};
        const char *const obstacle = measure(&c, solvers, &row);
        if (obstacle) {
            printf("# %s is left out: %s\n", row.name, obstacle);
        } else {
            print_row(&row, c.model, solvers);
            all[count++] = row;
            if (strncmp(row.name, "hs", 2) == 0)
                hs[hs_count++] = row;
        }
        case_release(&c);
    }
    if (hs_count > 0 && hs_count < count)
        print_summary(&arena, "hs*", hs, hs_count, solvers);
    print_summary(&arena, "all", all, count, solvers);
    arena_release(&arena);
    return 0;
}
