/* The perimeter of an ellipse with semi-axes x[0] and x[1]. In this folder, build it with
 *
 *     cc -shared -fPIC -I../../include -o ellipse.so ellipse.c -lm
 */
#include <math.h>

#include "kkt_hook.h"

enum { POINTS = 256 };

int kkt_hook(int n, const double *x, int m, double *outputs) {
    if (n != 2 || m != 1)
        return 1;
    /* The integrand is periodic, so the trapezoidal rule converges geometrically. */
    const double step = 2 * acos(-1) / POINTS;
    double sum = 0;
    for (int k = 0; k < POINTS; k++)
        sum += hypot(x[0] * sin(k * step), x[1] * cos(k * step));
    outputs[0] = step * sum;
    return 0;
}
