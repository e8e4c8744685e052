"""A batch reactor in which A turns into B, and B decays.

For each line "hours rate" it integrates A' = -rate A, B' = rate A - DECAY B from A = 1, B = 0,
and prints what is left of A and B.
"""

import sys

DECAY = 0.5  # per hour
# A fixed number of steps keeps the outputs smooth. With an adaptive integrator, give its
# tolerance as --noise.
STEPS = 200

State = tuple[float, float]


def slope(y: State, rate: float) -> State:
    return -rate * y[0], rate * y[0] - DECAY * y[1]


def moved(y: State, h: float, k: State) -> State:
    return y[0] + h * k[0], y[1] + h * k[1]


def simulate(hours: float, rate: float) -> State:
    """The classical Runge-Kutta method."""
    y, h = (1.0, 0.0), hours / STEPS
    for _ in range(STEPS):
        k1 = slope(y, rate)
        k2 = slope(moved(y, h / 2, k1), rate)
        k3 = slope(moved(y, h / 2, k2), rate)
        k4 = slope(moved(y, h, k3), rate)
        for weight, k in (1, k1), (2, k2), (2, k3), (1, k4):
            y = moved(y, weight * h / 6, k)
    return y


for line in sys.stdin:
    print(*simulate(*map(float, line.split())), flush=True)
