#!/usr/bin/env bats
# What must hold of the general methods. Each test runs them all.

load common

# each STATUS PROBLEM FILTER ARGUMENT...
each() {
    local method
    for method in auto sqp interior; do
        kkt "$1" solve - --format json --method $method "${@:4}" <<<"$2"
        json "$3" || {
            echo "$method gave $output"
            return 1
        }
    done
}

# The minimum is at (1, 1), with multipliers 2/3 times F/C.
scaled() {
    echo "{\"variables\": 2, \"start\": [-1, 3], \"minimize\": \"$1*((x1 - 2)^2 + (x2 - 1)^2)\",
        \"constraints\": [\"$2*(x1^2 - x2) <= 0\", \"$2*(x1 + x2 - 2) <= 0\"]}"
}

@test "an objective or a constraint times 1e-12 or 1e12 gives the same answer" {
    local f c
    for f in 1e-12 1 1e12; do
        for c in 1e-12 1 1e12; do
            each 0 "$(scaled $f $c)" "(.x | all_near([1, 1]; 1e-8)) and
                (.multipliers | map(. * $c / $f) | all_near([2/3, 2/3]; 1e-7))"
        done
        each 0 "{\"variables\": 2, \"start\": [-1.2, 1],
            \"minimize\": \"$f*(100*(x2 - x1^2)^2 + (1 - x1)^2)\"}" '.x | all_near([1, 1]; 1e-7)'
    done
}

@test "so do variables of sizes 1 and 1e6 together" {
    local start
    for start in '[-1, 3e6]' 0; do
        each 0 '{"variables": 2, "start": '"$start"', "minimize": "(x1 - 2)^2 + (x2/1e6 - 1)^2",
            "constraints": ["x1^2 <= x2/1e6", "x1 + x2/1e6 <= 2"]}' \
            '[.x[0], .x[1] / 1e6] | all_near([1, 1]; 1e-8)'
    done
}

@test "repeated, dependent and surplus equalities" {
    each 0 '{"variables": 3, "start": [2, -1, 0.5], "minimize": "x1^2 + 2*x2^2 + exp(x3) - x3",
        "constraints": ["x1 + x2 = 3", "x1 + x2 = 3", "2*x1 + 2*x2 + x3 = 6", "x3*x1 = 0",
        "(x1 + x2)^2 = 9"]}' '.x | all_near([2, 1, 0]; 1e-7)'
}

@test "equal bounds have their multipliers" {
    each 0 '{"variables": 2, "lower": [3, null], "upper": [3, null],
        "minimize": "x1^2 + (x2 - x1)^2"}' \
        '.x[0] == 3 and (.bound_multipliers | all_near([-6, 0]; 1e-7))'
}

@test "a feasible set with no interior" {
    each 0 '{"variables": 3, "start": 2, "lower": 0, "minimize": "(x1 - 1)^2 + (x2 - 3)^2 - x3",
        "constraints": ["x1 + x2 <= 2", "x1 + x2 >= 2", "x3 + x1 <= x1"]}' \
        '.x | all_near([0, 2, 0]; 1e-7)'
}

@test "inactive multipliers are exactly 0, and active bounds exactly met" {
    each 0 '{"variables": 3, "start": 0.5, "lower": 0.1, "upper": 2,
        "minimize": "exp(x1) - x2^3 + (x3 - 1)^2", "constraints": ["x1*x2*x3 <= 5"]}' \
        '.x[0:2] == [0.1, 2] and .multipliers == [0] and .bound_multipliers[2] == 0'
}

@test "no iterate is outside the bounds, though the start is" {
    each 0 '{"variables": 2, "start": [-5, 9], "lower": 0, "upper": 1,
        "minimize": "x1*log(x1) + sqrt(1 - x2)^3 + sqrt(x2)^5"}' \
        '(.x[0] | near(0.36787944117; 1e-8)) and all(.trace[].x[]; . >= 0 and . <= 1)' --trace
}

@test "where nothing can be evaluated, the function and the operation are named" {
    each 1 '{"variables": 1, "upper": -1, "minimize": "x1",
        "constraints": [{"name": "yield", "formula": "log(x1)", "upper": 1}]}' \
        '.status == "failed" and (.message | test("yield is undefined: log"))'
}

@test "a saddle or a maximum is left" {
    each 0 '{"variables": 2, "minimize": "x1^2 - x2^2 + x2^4"}' '.objective | near(-0.25; 1e-12)'
    each 0 '{"variables": 2, "start": [1, 0], "minimize": "2*x1^2 + x2^2",
        "constraints": ["x1^2 + x2^2 = 1"]}' '.objective | near(1; 1e-8)'
    each 0 '{"variables": 2, "lower": -1, "upper": 1, "minimize": "x1*x2"}' '.objective == -1'
}

@test "so is a maximum of the violation" {
    each 0 '{"variables": 2, "minimize": "x1^2 + 3*x2^2", "constraints": ["x1^2 + x2^2 >= 4"]}' \
        '.objective | near(4; 1e-7)'
}

@test "and a local minimum of it, before the problem is called infeasible" {
    each 0 '{"variables": 1, "start": 1, "constraints": ["x1^3 - 3*x1 + 3 = 0"]}' \
        '.x[0] | near(-2.1038034027; 1e-7)'
}

@test "infeasible comes with the least violation, the conflict, and a warning" {
    each 1 '{"variables": 2, "start": [3, 1], "minimize": "x2", "constraints": [
        {"name": "left", "formula": "(x1 + 2)^2 + x2^2", "upper": 1},
        {"name": "loose", "formula": "x1 + x2", "upper": 9},
        {"name": "right", "formula": "(x1 - 2)^2 + x2^2", "upper": 1}]}' \
        '.status == "infeasible" and (.x | all_near([0, 0]; 1e-5)) and
        (.message | test("^left and right cannot.*local"))'
}

@test "unbounded is recognised, along a line, a ray or a curve" {
    each 1 '{"variables": 1, "minimize": "x1"}' '.status == "unbounded"'
    each 1 '{"variables": 2, "start": [1, 0], "minimize": "(x1 - 3*x2)^2 - x1"}' \
        '.status == "unbounded"'
    each 1 '{"variables": 2, "start": 1, "lower": 0, "minimize": "-x1",
        "constraints": ["x1^2 <= x2"]}' '.status == "unbounded"'
}

@test "a ledge is not taken for a minimum" {
    local start
    for start in 0 1; do
        unsolved '{"variables": 1, "start": '$start', "minimize": "x1^3"}'
        json '.status == "unbounded"'
    done
    solved '{"variables": 3, "lower": 0, "upper": 1, "minimize": "-x1*x2*x3"}'
    json '.objective == -1'
}

@test "a pole at a bound is no minimum, however near it is" {
    each 1 '{"variables": 1, "start": 1, "lower": 0, "minimize": "-1/x1"}' '.objective < -1e16'
    each 0 '{"variables": 1, "start": 1, "lower": 0, "minimize": "sqrt(x1)"}' '.objective < 1e-6'
}

@test "nor is a slope that has underflowed" {
    each 0 '{"variables": 1, "start": 40, "minimize": "-exp(-x1^2)"}' '.objective == -1'
    each 1 '{"variables": 1, "start": 40, "minimize": "-exp(-(x1 - 7777)^2)"}' \
        '.status == "stalled" and (.message | test("underflows"))'
    unsolved '{"variables": 1, "start": 99, "data": {"t": [7777, 7778], "y": [1, 1]},
        "residuals": ["exp(-(t - x1)^2) - y"]}'
}

@test "at a limit the best point is printed, not the last" {
    each 1 '{"variables": 2, "start": [0.6, 0.8], "minimize": "x1",
        "constraints": ["x1^2 + x2^2 = 1"]}' \
        '.status == "limit" and .kkt.feasibility < 1e-9 and .trace[-1].feasibility > 1e-6' \
        --max-iterations 2 --trace
}

@test "the output says what ran" {
    unsolved '{"variables": 1, "constraints": ["x1^2 + 1 = 0"]}' --trace
    json '(.trace | map(.method) | unique) == ["interior", "newton", "sqp"] and all(.notes[]; test("took over"))'
}

@test "interior reaches any precision" {
    kkt 0 "$PROBLEMS/rosen-suzuki.json" --method interior --bits 400 --format json
    digits_agree 58 "$(list_of x | tail -n 1)" -1
}
