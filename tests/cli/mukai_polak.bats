#!/usr/bin/env bats
# Mukai and Polak's method of 1975.

load common

METHOD=--method=mukai-polak
ROSEN_SUZUKI=("$PROBLEMS/rosen-suzuki.json" "$METHOD")

@test "on Rosen-Suzuki the residual is below 1e-10 after 29 iterations from 0 and 68 from 1" {
    local precision row
    for precision in --tol=1e-13 --digits=50; do
        for row in 0:29 1:68; do
            kkt 0 "${ROSEN_SUZUKI[@]}" --start "${row%:*}" "$precision" --trace --format json
            json "first(.trace[] | select(.stationarity < 1e-10)).iteration == ${row#*:} and .c == 8"
            json '(.x | all_near([0, 1, 2, -1]; 1e-9)) and (.multipliers | all_near([1, 0, 2]; 1e-8))'
        done
    done
}

@test "c only rises, theta falls while c stays, and the run ends in full Newton steps" {
    kkt 0 "${ROSEN_SUZUKI[@]}" --trace --format json
    json '[.trace[:-1], .trace[1:]] | transpose |
        all(.[1].c > .[0].c or (.[1].c == .[0].c and .[1].merit < .[0].merit))'
    json '.trace[1:] | any(.kind == 3) and all((.kind == 3) == (.phi < 0))'
    json '.trace[-5:] | all(.kind == 2 and .length == 1)'
}

@test "it converges quadratically at 200 digits" {
    kkt 0 "${ROSEN_SUZUKI[@]}" --digits 200 --trace --format json
    json '[.trace[].stationarity | select(1e-190 < . and . < 1e-4) | log10] |
        length >= 5 and ([.[:-1], .[1:]] | transpose | all(.[1] < 2 * .[0] + 1))'
    digits_agree 199 2 "$(list_of x | sed -n 3p)"
}

@test "iterates at 50 and 100 digits agree to 45" {
    agree_to_45_digits "${ROSEN_SUZUKI[@]}" --max-iterations 20
    agree_to_45_digits "${ROSEN_SUZUKI[@]}" --start 1 --max-iterations 60
}

@test "it leaves a saddle" {
    solved '{"variables": 2, "start": [0, 0], "minimize": "x1^2 + x2^4/4 - 2*x2^2"}' $METHOD --trace
    json '(.objective | near(-4; 1e-10)) and .trace[1].kind == 3 and .trace[1].phi == -2'
}

@test "it leaves a maximum on a circle" {
    solved '{"variables": 2, "start": [0, 1], "minimize": "x2",
        "constraints": ["x1^2 + x2^2 = 1"]}' $METHOD
    json '(.x | all_near([0, -1]; 1e-7)) and (.multipliers | all_near([0.5]; 1e-7))'
}

@test "it leaves a bound whose multiplier has the wrong sign" {
    solved '{"variables": 1, "start": [0], "lower": [0], "upper": [2], "minimize": "(x1 - 3)^2"}' \
        $METHOD --trace
    json '(.x | all_near([2]; 1e-7)) and (.bound_multipliers | all_near([2]; 1e-7))'
    json '.trace[1].kind == 3'
}

@test "it takes equalities, ranges, bounds and maximize, from an infeasible start" {
    solved '{"variables": 3, "start": [0, 3, 3], "lower": [0.75, null, null],
        "maximize": "-x1^2 - x2^2 - x3^2", "constraints": ["x1 + x2 = 1", "1 <= x3 <= 2"]}' $METHOD
    json '(.x | all_near([0.75, 0.25, 1]; 1e-7)) and (.multipliers | all_near([-0.5, -2]; 1e-7))'
    json '.bound_multipliers | all_near([-1, 0, 0]; 1e-7)'
}

@test "it solves problem 71 of Hock and Schittkowski from inside the bounds" {
    solved '{"variables": 4, "start": [1.5, 4.5, 4, 1.5], "lower": [1, 1, 1, 1], "upper": [5, 5, 5, 5],
        "minimize": "x1*x4*(x1 + x2 + x3) + x3",
        "constraints": ["x1*x2*x3*x4 >= 25", "x1^2 + x2^2 + x3^2 + x4^2 = 40"]}' $METHOD
    json '.objective | near(17.0140173; 1e-6)'
}

@test "a step that leaves the domain is cut" {
    solved '{"variables": 1, "start": [5], "minimize": "x1 - log(x1)"}' $METHOD --trace
    json '(.x | all_near([1]; 1e-7)) and .trace[1].length == 0.125'
}

@test "below --epsilon0 the step is down the gradient, cut by (32)" {
    local problem='{"variables": 2, "start": [1, 0], "minimize": "3*x1^2/2 + x2^2/1000"}'
    solved "$problem" $METHOD --trace
    json '.iterations == 1 and .trace[1].kind == 2'
    solved "$problem" $METHOD --trace --epsilon0 0.01 --beta 0.3
    json '.trace[1].kind == 1 and (.trace[1].length | near(0.3; 1e-15))'
}

@test "--c0 and --gamma set the penalty" {
    kkt 0 "${ROSEN_SUZUKI[@]}" --c0 20 --format json
    json '.c == 20'
    kkt 0 "${ROSEN_SUZUKI[@]}" --gamma 20 --format json
    json '.c == 32'
}

@test "dependent gradients end the run, with the cause" {
    unsolved '{"variables": 2, "start": [0, 0], "minimize": "x1",
        "constraints": ["x1^2 + x2^2 = 1"]}' $METHOD
    json '.status == "failed" and .iterations == 0 and (.message | test("gradients are dependent"))'
}

@test "it refuses more equalities than variables, and options that it has not" {
    refused "--method sqp" - $METHOD <<<'{"variables": 1, "minimize": "x1",
        "constraints": ["x1 = 1", "x1^2 = 1"]}'
    refused "epsilon" "${ROSEN_SUZUKI[@]}" --epsilon 1e-4
    refused "beta" "${ROSEN_SUZUKI[@]}" --beta 1
}

@test "an infeasible or unbounded problem, or a --tol out of reach, ends unsolved" {
    unsolved '{"variables": 1, "start": [1], "minimize": "x1", "constraints": ["x1^2 <= -1"]}' $METHOD
    json '.status != "limit"'
    unsolved '{"variables": 1, "start": [1], "minimize": "-x1^2"}' $METHOD
    json '.status == "unbounded"'
    unsolved '{"variables": 2, "start": [1, 1], "minimize": "exp(x1) + x2/3",
        "constraints": ["x1^2 + x2^2 <= 3"]}' $METHOD --tol 1e-40
    json '.status == "stalled"'
}
