#!/usr/bin/env bats
# Huang's three algorithms of 1973.

load common

RULES=(armijo exact pshenichnyi full)

# A sphere and a plane, a range, a bound, and a start that breaks them all.
SYSTEM='{"variables": 3, "start": [2, 0.2, 0.5], "lower": [null, 0.25, null], "constraints":
    ["x1^2 + x2^2 + x3^2 = 4", "x1 + x2 + x3 = 3", "0.5 <= x1*x2 <= 0.75"]}'

# The nearest point to (2, 2, 0) of a disc in the plane x3 = 1, on which x1 <= 0.6.
CONVEX='{"variables": 3, "upper": [0.6, null, null], "minimize": "(x1-2)^2 + (x2-2)^2 + x3^2",
    "constraints": ["x1^2 + x2^2 <= 1", "x3 = 1", "-5 <= x1 + x2 <= 5"]}'

# table EXIT PROBLEM START NORM VALUES: 2F under full steps, to the digits of VALUES.
table() {
    local precision
    for precision in "" --digits=50; do
        kkt "$1" "$PROBLEMS/huang-$2.json" --method huang --start "$3" --norm "$4" --step full \
            --tol 1e-8 --trace --format json ${precision:+"$precision"}
        python3 - "$5" "$(jq -r '[.trace[].merit] | join(" ")' <<<"$output")" <<'PYTHON'
import sys
from decimal import Decimal
wanted, got = ([Decimal(word) for word in text.split()] for text in sys.argv[1:])
assert len(got) >= len(wanted) and all(g.quantize(w) == w for g, w in zip(got, wanted)), got
PYTHON
    done
}

@test "problem 2 in the max norm" {
    table 0 2 10 inf \
        '1.45e8 8.64e6 5.10e5 3.08e4 1.93e3 114 6.15 0.364 0.0201 8.40e-4 1.43e-5 1.7e-8'
    table 0 2 0.1,1.1 inf '1.56 0.0902 5.66e-3 6.60e-4 5.03e-5 1.87e-7 4e-12'
}

@test "problem 1 from near by" {
    table 0 1 0.55,0.1 2 '0.0128 1.73e-3 8.04e-7 3.6e-14'
    table 0 1 0,-1 2 '25 1.00 0.0163 1.18e-5 7.6e-12'
}

@test "the shortest of the max norm's ties gives the printed table from (0, -1)" {
    table 0 1 0,-1 inf '25.0 1.32 2.23e-2 2.13e-5'
}

@test "problem 1 from (100, 100) ends at an empty linearisation, and robinson's is empty at once" {
    for norm in 2 inf; do
        table 1 1 100 "$norm" '1.18e9 7.21e7 4.33e6 2.50e5 1.34e4 632 25.8'
        json '.status == "stopped" and .iterations == 6 and (.x | all_near([1.668, 1.668]; 5e-4))'
        contains "$output" "the linearisation is empty: 3.2"
        kkt 1 "$PROBLEMS/huang-1.json" --method robinson --start 100 --norm "$norm" --format json
        json '.iterations == 0 and (.message | contains("empty: 2.4"))'
    done
}

@test "--epsilon bounds F, which is half the merit" {
    kkt 1 "$PROBLEMS/huang-1.json" --method huang --epsilon 5e-7 --format json
    json '.status == "stopped" and .iterations == 2 and (.message | contains("F is at most"))'
    kkt 1 "$PROBLEMS/huang-1.json" --method huang --epsilon 0.01 --format json
    json '.iterations == 0'
}

@test "every rule and norm solves a system with equalities, a range and a bound" {
    for method in robinson huang; do for rule in "${RULES[@]}"; do for norm in 2 inf; do
        solved "$SYSTEM" --method "$method" --step "$rule" --norm "$norm"
        json '.status == "feasible" and (.x | (map(. * .) | add | near(4; 1e-6)) and
            (add | near(3; 1e-6)) and .[1] >= 0.25 and (.[0] * .[1] | near(0.625; 0.125001)))'
    done; done; done
}

# first_step PROBLEM CONDITION ARGUMENT...: on row 1 of the trace.
first_step() {
    run --separate-stderr "$KKT" - --method robinson --max-iterations 1 --trace --format json \
        "${@:3}" <<<"$1"
    json ".trace[1] | $2"
}

@test "each rule takes the step that it defines" {
    # Newton's step overshoots: p = -5 atan 2, and F falls by 65% at 1/2 and by 75% at 1/4.
    local arc='{"variables": 1, "start": 2, "constraints": ["atan(x1) = 0"]}'
    first_step "$arc" '.step == 1 and .active == 1' --step full
    first_step "$arc" '.step | near(2 / 5 / (2 | atan); 1e-14)' --step exact
    first_step "$arc" '.step == 0.5' --step armijo --c 0.6
    first_step "$arc" '.step == 0.25' --step armijo --c 0.7
    first_step "$arc" '.step == 0.5' --step pshenichnyi --step-epsilon 0.7
    # Here the full step leaves 0.14 of F.
    local rising='{"variables": 1, "start": 0.5, "constraints": ["exp(x1) <= 0"]}'
    first_step "$rising" '.step == 1' --step pshenichnyi --step-epsilon 0.8
    first_step "$rising" '.step == 0.5' --step pshenichnyi --step-epsilon 0.9
}

@test "the norms give different steps" {
    local line='{"variables": 2, "constraints": ["x1 + 2*x2 = 15"]}'
    first_step "$line" '.x | all_near([3, 6]; 1e-13)' --norm 2
    first_step "$line" '.x | all_near([5, 5]; 1e-13)' --norm inf
}

@test "--k is the exponent of inequalities alone" {
    solved '{"variables": 2, "start": [3, 5], "constraints": ["x1 <= 1", "x2 = 2"]}' \
        --method huang --k 2 --trace
    json '.trace[0].merit == 17'
}

@test "--violated-only leaves out the limits that hold" {
    local corner='{"variables": 2, "upper": [0.5, null], "constraints": ["x1 + x2 >= 2"]}'
    first_step "$corner" '(.x | all_near([0.5, 1.5]; 1e-14)) and .active == 2'
    first_step "$corner" '(.x | all_near([1, 1]; 1e-14)) and .active == 1' --violated-only
    solved "$corner" --method huang --violated-only
}

@test "a step rule backs out of an undefined point, and a full step fails there" {
    local logarithm='{"variables": 1, "start": 10, "constraints": ["log(x1) = 0"]}'
    for rule in armijo exact pshenichnyi; do
        solved "$logarithm" --method huang --step "$rule"
        json '.x | all_near([1]; 1e-7)'
    done
    unsolved "$logarithm" --method huang --step full
    json '.status == "failed" and (.message | contains("log"))'
}

@test "an ignored objective, and an idle constant, are noted" {
    kkt 0 "$PROBLEMS/rosen-suzuki.json" --method huang --start 3 --step full --c 0.5
    contains "$output" "ignores the objective"
    contains "$output" "--c has no effect"
}

@test "huang-convex nears Rosen-Suzuki's minimum from below, until F is lost in rounding" {
    run "$KKT" "$PROBLEMS/rosen-suzuki.json" --method huang-convex --trace --format json
    json '.trace[1:] | all(.objective <= -44 + 1e-12)'
    json '.trace[20].objective | near(-44; 2.1e-4)'
    json '(.x | all_near([0, 1, 2, -1]; 1e-7)) and (.multipliers | all_near([1, 0, 2]; 1e-6))'
    kkt 0 "$PROBLEMS/rosen-suzuki.json" --method huang-convex --digits 30 --tol 1e-15 --format json
    json '.x | all_near([0, 1, 2, -1]; 1e-14)'
}

@test "huang-convex takes bounds, ranges and linear equalities, and counts its subproblems' work" {
    for rule in "${RULES[@]}"; do
        solved "$CONVEX" --method huang-convex --step "$rule"
        json '(.x | all_near([0.6, 0.8, 1]; 1e-7)) and (.multipliers | all_near([1.5, -2, 0]; 1e-6))'
        json '(.bound_multipliers | all_near([1, 0, 0]; 1e-6)) and .evaluations > 3 * .iterations'
    done
}

@test "huang-convex maximises a concave function" {
    solved '{"variables": 2, "start": 1, "lower": 0.01, "upper": [0.6, 9],
        "maximize": "log(x1) + log(x2)", "constraints": ["x1^2 + x2^2 <= 1"]}' --method huang-convex
    json '.x | all_near([0.6, 0.8]; 1e-7)'
}

@test "huang-convex names an unbounded subproblem, and an empty one" {
    unsolved '{"variables": 2, "minimize": "x1", "constraints": ["x1^2 + x2^2 <= 1"]}' \
        --method huang-convex
    json '.status == "failed" and (.message | contains("Remark 4.11"))'
    unsolved '{"variables": 1, "minimize": "x1^2", "constraints": ["x1^2 <= 1", "x1 >= 2"]}' \
        --method huang-convex
    json '.status == "stopped" and (.message | contains("4.5 is empty"))'
}

@test "huang-convex refuses a nonlinear equality, and the options that it lacks" {
    refused "h1 is not linear; try --method sqp" "$PROBLEMS/huang-1.json" --method huang-convex
    refused "norm" "$PROBLEMS/rosen-suzuki.json" --method huang-convex --norm inf
}

@test "iterates at 50 and 100 digits agree to 45" {
    echo "$SYSTEM" >system.json
    for rule in armijo exact; do
        agree_to_45_digits system.json --method robinson --step "$rule" --max-iterations 3
        agree_to_45_digits system.json --method huang --step "$rule" --norm inf --k 2 \
            --max-iterations 3
        agree_to_45_digits "$PROBLEMS/rosen-suzuki.json" --method huang-convex --step "$rule" \
            --max-iterations 12
    done
}
