"""Compares --sensitivity with central differences of solves at 70 digits, on seeded problems.

Usage: differences_of_solves.py KKT KIND SEEDS
"""

import json
import random
import subprocess
import sys
from fractions import Fraction

STEP = Fraction(1, 10**22)
PRECISIONS = {(): 14, ("--bits", "100"): 27, ("--digits", "35"): 34}
ROWS = {"t": [0, 1, 2, 3, 4, 5], "y": [2.1, 1.2, 0.8, 2.4, 0.3, 0.1]}
FIT = {"variables": ["u", "v"], "start": [2, 0.5], "data": ROWS}
KINDS = {
    "limits": {
        "variables": ["u", "v", "w", "s"],
        "start": 0.5,
        "lower": {"w": "a*b", "s": 0},
        "minimize": "(u - 5*a)^2 + b*(v - 4)^2 + exp(w*u/9) + s*(c + u)",
        "constraints": ["0.1 <= u^2 + a*v^2 + w <= 3 + c", "u + v <= 100*b"],
    },
    "maximize": {
        "variables": ["x[1:3]"],
        "start": 0.3,
        "lower": 0.001,
        "maximize": "sum(k[i]*x[i]^(b/3) for i = 1:3)",
        "constraints": ["sum(i*x[i] for i = 1:3) = c"],
    },
    "kinks": {
        "variables": ["u", "v"],
        "minimize": "9*b*abs(u - a*v) + (u - 1)^2 + (v - c)^2 + max(u, a - 9)",
        "constraints": ["abs(v - b) <= 50"],
    },
    "equations": {
        "variables": ["u", "v"],
        "start": 1,
        "constraints": ["u^3 + a*u = v + c", "exp(v) + b*v = 2"],
    },
    "fit": FIT | {"residuals": ["u*exp(-v*t^a) + b/9 - y"], "sigma": "c + t"},
    "huber": FIT
    | {"residuals": ["u*exp(-v*t) + b/9 - y"], "options": {"loss": "huber", "loss-scale": "a/3"}},
    "likelihood": FIT | {"log_likelihood": "-(y - u*a + v*t)^2/(b + t) - c*v^2"},
}


def solve(problem: dict, *flags: str) -> dict:
    run = subprocess.run(
        [sys.argv[1], "solve", "-", "--format", "json", *flags],
        input=json.dumps(problem),
        capture_output=True,
        text=True,
        check=False,
    )
    assert run.returncode == 0, run.stdout + run.stderr
    return json.loads(run.stdout, parse_float=Fraction)


def numbers(result: dict) -> list[Fraction]:
    lists = result["x"] + result["multipliers"] + result["bound_multipliers"]
    return [result["objective"], *lists]


def differences(problem: dict, name: str) -> list[Fraction]:
    value = problem["parameters"][name]
    above, below = (
        numbers(solve(problem, "--digits", "70", "--set", f"{name}={value} {sign} {STEP}"))
        for sign in "+-"
    )
    return [(a - b) / (2 * STEP) for a, b in zip(above, below, strict=True)]


def check(kind: str, seed: int) -> None:
    draw = random.Random(seed)
    a, b = (draw.randint(600, 1400) / 1000 for _ in "ab")
    parameters = {"a": a, "b": b, "c": "a^2 + b", "k": [1, "a", "2*c"]}
    problem = KINDS[kind] | {"parameters": parameters}
    expected = {name: differences(problem, name) for name in "abc"}
    for flags, digits in PRECISIONS.items():
        result = solve(problem, "--sensitivity", *flags)
        assert list(result["sensitivity"] or ()) == list("abc"), result.get("notes")
        for name, slopes in expected.items():
            assert result["sensitivity"][name], result["notes"]
            for got, slope in zip(numbers(result["sensitivity"][name]), slopes, strict=True):
                error = abs(got - slope) - Fraction(1, 10**40)
                assert error * 10**digits <= abs(slope), (seed, flags, name, got, float(slope))


for number in range(int(sys.argv[3])):
    check(sys.argv[2], number)
