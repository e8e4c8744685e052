/* Sparse problems of the project's own: `auto` against Ipopt, which gets kkt's evaluator. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "bench/peers/evaluator.h"

/* Steers a Duffing oscillator to rest with a bounded force, by Euler's steps: variable 3k + 1 is
 * the position at step k, and the next two are the speed and the force. */
static void write_oscillator(FILE *out, int n) {
    const int steps = n / 3;
    fprintf(out, "{\"parameters\": {\"h\": \"8/%d\"}, \"variables\": %d, \"minimize\": \"h*(0",
            steps, 3 * steps);
    for (int p = 1; p < 3 * steps; p += 3)
        fprintf(out, " + x%d^2 + x%d^2 + x%d^2/10", p, p + 1, p + 2);
    fputs(")\", \"constraints\": [\"x1 = 1\", \"x2 = 0\"", out);
    for (int p = 1; p + 3 < 3 * steps; p += 3)
        fprintf(out,
                ", \"x%d = x%d + h*x%d\", \"x%d = x%d + h*(x%d - x%d - x%d^3)\", \"-0.4 <= x%d <= "
                "0.4\"",
                p + 3, p, p + 1, p + 4, p + 1, p + 2, p, p, p + 2);
    fputs("]}", out);
}

/* A stiffening membrane on a square grid, pressed down onto a floor. */
static void write_membrane(FILE *out, int n) {
    const int side = (int)lround(sqrt(n));
    fprintf(
        out,
        "{\"parameters\": {\"h\": \"1/%d\"}, \"variables\": %d, \"lower\": -0.1, \"minimize\": \"0",
        side + 1, side * side);
    for (int k = 0; k < side * side; k++) {
        const int j = k + 1, edges = (k % side == 0) + (k % side == side - 1) + (k < side) +
                                     (j > side * (side - 1));
        fprintf(out, " + h^2*(5*x%d + x%d^4) + %d*x%d^2/2", j, j, edges, j);
        if (k % side > 0)
            fprintf(out, " + (x%d - x%d)^2/2", j, j - 1);
        if (k >= side)
            fprintf(out, " + (x%d - x%d)^2/2", j, j - side);
    }
    fputs("\"}", out);
}

typedef struct {
    Nlp nlp;
    const double *start;
    double *x;
    bool answered;
} Peer;

static double run_peer(void *context) {
    Peer *const peer = context;
    memcpy(peer->x, peer->start, peer->nlp.n * sizeof(double));
    const double begun = clock_seconds();
    peer->answered = run_ipopt(&peer->nlp, peer->x);
    return clock_seconds() - begun;
}

static void compare(const char *name, void (*write)(FILE *out, int n), int n, Ratios *ratios) {
    char *text;
    size_t length;
    FILE *const out = open_memstream(&text, &length);
    if (!out)
        give_up("out of memory");
    write(out, n);
    fclose(out);
    Case c;
    case_load(&c, name, text, (Assignment[]){{"time-limit", "60", 0}, {0}});
    free(text);
    Peer ipopt = {.nlp = nlp_new(&c), .x = NEW(&c.arena, double, c.model->variable_count)};
    ipopt.start = nlp_start(&ipopt.nlp);
    Contender both[] = {{.run = case_solve, .context = &c}, {.run = run_peer, .context = &ipopt}};
    race(both, 2, 2);
    const double f = c.result.objective.nearest;
    const bool agree = status_is_success(c.result.status) && ipopt.answered &&
                       nlp_values(&ipopt.nlp, ipopt.x) && fabs(ipopt.nlp.f - f) <= 1e-3 * fabs(f);
    printf("%-10s %7d  %-8s %10ld %9.3f %9.3f  %s\n", name, c.model->variable_count,
           status_name(c.result.status), c.result.iterations, both[0].least, both[1].least,
           agree ? "" : "the answers differ");
    fflush(stdout);
    if (agree)
        ratios_add(ratios, name, both[0].least / both[1].least);
    case_release(&c);
}

int main(void) {
    Ratios ratios = {0};
    printf("Ipopt %s\n", ipopt_version);
    printf("%-10s %7s  %-8s %10s %9s %9s\n", "problem", "n", "status", "iterations", "kkt, s",
           "Ipopt, s");
    for (int n = 1000; n <= 100000; n *= 10) {
        compare("oscillator", write_oscillator, n, &ratios);
        compare("membrane", write_membrane, n, &ratios);
    }
    ratios_print(&ratios, "time kkt/Ipopt");
    return 0;
}
