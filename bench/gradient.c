/* Usage: gradient problems/rosen-suzuki.json
 * An iteration of mon-gradient, over a sweep of α, against a loop for that problem alone. */
#include <math.h>

#include "base/clock.h"
#include "bench/measure.h"

enum { N = 4, M = 3 };

typedef struct {
    const Case *kkt; /* the loop takes as many iterations as this did */
    double alpha;
    double x[N];
} Loop;

/* z ← z − α ‖A‖⁻² y A, for z = (x, λ). Returns the largest move. */
static inline double iterate(double alpha, double *x, double *lambda) {
    const double q[N] = {x[0] * x[0], x[1] * x[1], x[2] * x[2], x[3] * x[3]};
    const double h[M] = {q[0] + q[1] + q[2] + q[3] + x[0] - x[1] + x[2] - x[3] - 8,
                         q[0] + 2 * q[1] + q[2] + 2 * q[3] - x[0] - x[3] - 10,
                         2 * q[0] + q[1] + q[2] + 2 * x[0] - x[1] - x[3] - 5};
    const double h_x[M][N] = {{2 * x[0] + 1, 2 * x[1] - 1, 2 * x[2] + 1, 2 * x[3] - 1},
                              {2 * x[0] - 1, 4 * x[1], 2 * x[2], 4 * x[3] - 1},
                              {4 * x[0] + 2, 2 * x[1] - 1, 2 * x[2], -1}};
    const double phi_xx[N] = {2 + 2 * lambda[0] + 2 * lambda[1] + 4 * lambda[2],
                              2 + 2 * lambda[0] + 4 * lambda[1] + 2 * lambda[2],
                              4 + 2 * lambda[0] + 2 * lambda[1] + 2 * lambda[2],
                              2 + 2 * lambda[0] + 4 * lambda[1]};
    double phi_x[N] = {2 * x[0] - 5, 2 * x[1] - 5, 4 * x[2] - 21, 2 * x[3] + 7};
    double yA[N + M];
    double norm2 = 0;
    for (int j = 0; j < N; j++) {
        phi_x[j] += lambda[0] * h_x[0][j] + lambda[1] * h_x[1][j] + lambda[2] * h_x[2][j];
        yA[j] = phi_xx[j] * phi_x[j];
        norm2 += phi_xx[j] * phi_xx[j];
    }
    for (int i = 0; i < M; i++) {
        const double y = lambda[i] * h[i];
        double length2 = 0;
        yA[N + i] = y * h[i];
        for (int j = 0; j < N; j++) {
            yA[j] += y * lambda[i] * h_x[i][j];
            yA[N + i] += phi_x[j] * h_x[i][j];
            length2 += h_x[i][j] * h_x[i][j];
        }
        norm2 += (1 + lambda[i] * lambda[i]) * length2 + h[i] * h[i];
    }
    const double t = alpha / norm2;
    double largest = 0;
    for (int k = 0; k < N + M; k++) {
        const double move = t * yA[k];
        *(k < N ? &x[k] : &lambda[k - N]) -= move;
        largest = fabs(move) > largest ? fabs(move) : largest;
    }
    return largest;
}

static double run_loop(void *context) {
    Loop *const loop = context;
    const double begun = clock_seconds();
    double x[N] = {0};
    double lambda[M] = {0};
    double move = 1;
    for (long k = loop->kkt->result.iterations; k > 0 && move > 0; k--)
        move = iterate(loop->alpha, x, lambda);
    for (int j = 0; j < N; j++)
        loop->x[j] = x[j];
    return clock_seconds() - begun;
}

int main(int argc, char **argv) {
    if (argc != 2)
        give_up("usage: gradient problems/rosen-suzuki.json");
    double seconds[2] = {0};
    double iterations = 0;
    for (int tenths = 1; tenths < 20; tenths += 2) {
        char alpha[32];
        snprintf(alpha, sizeof alpha, "%de-1", tenths);
        Case c;
        case_load(&c, argv[1], NULL,
                  (Assignment[]){{"method", "mon-gradient", 0},
                                 {"alpha", alpha, 0},
                                 {"start-multipliers", "0", 0},
                                 {0}});
        Loop loop = {.kkt = &c, .alpha = tenths / 10.0};
        Contender both[] = {{.run = case_solve, .context = &c},
                            {.run = run_loop, .context = &loop}};
        race(both, 2, 0.3);
        for (int j = 0; j < N; j++)
            if (!(fabs(loop.x[j] - c.result.variables[j].value.nearest) < 1e-10))
                give_up("the two iterations end at different points, with alpha %s", alpha);
        seconds[0] += both[0].least;
        seconds[1] += both[1].least;
        iterations += (double)c.result.iterations;
        case_release(&c);
    }
    printf("over %.0f iterations: kkt %.1f ns each; the loop %.1f ns; ratio %.2f\n", iterations,
           1e9 * seconds[0] / iterations, 1e9 * seconds[1] / iterations, seconds[0] / seconds[1]);
    return 0;
}
