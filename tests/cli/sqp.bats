#!/usr/bin/env bats
# The SQP method, on problems that each need one of its safeguards.

load common

@test "Rosen-Suzuki, in double" {
    kkt 0 "$PROBLEMS/rosen-suzuki.json" --method sqp --format json
    json '(.x | all_near([0, 1, 2, -1]; 1e-8)) and (.multipliers | all_near([1, 0, 2]; 1e-8))'
    json '(.objective | near(-44; 1e-8)) and .curvature == "positive"'
}

@test "Rosen-Suzuki, to 60 digits" {
    kkt 0 "$PROBLEMS/rosen-suzuki.json" --method sqp --digits 60 --format json
    contains "$output" '"objective": -44,'
    contains "$output" ', 1, 2, -1], "multipliers": [1, 0, 2]'
    json '.x[0] | near(0; 1e-60)'
}

@test "a literal keeps every digit" {
    local digits=1.23456789012345678901234567890123456789012345678901234567891
    solved "{\"variables\": 1, \"minimize\": \"(x1 - $digits)^2\"}" --method sqp --digits 60
    contains "$output" "[$digits]"
}

@test "the last steps converge quadratically" {
    kkt 0 "$PROBLEMS/rosen-suzuki.json" --method sqp --bits 2000 --format json --trace
    json '[.trace[-4:-1][].step | log] | .[1] / .[0] > 1.8 and .[2] / .[1] > 1.8'
}

@test "full steps are taken on Maratos's problem" {
    solved '{"variables": 2, "start": [0.96, 0.28], "minimize": "20*(x1^2 + x2^2 - 1) - x1",
        "constraints": ["x1^2 + x2^2 = 1"]}' --method sqp --start-multipliers -19.5
    json '(.x | all_near([1, 0]; 1e-8)) and .iterations <= 5'
}

@test "a fall in f is not bought with a violation that would cost it again" {
    solved '{"variables": 3, "start": [2, 3, 9], "lower": 0.01, "constraints": ["x1*x2*x3 = 64"],
        "minimize": "x1*x2 + x2*x3 + x1*x3"}' --method sqp --trace
    json '(.x | all_near([4, 4, 4]; 1e-12)) and .iterations <= 8'
    json '[.trace[].feasibility] | max < 32'
}

@test "the region grows to meet distant constraints, with no restoration" {
    solved '{"variables": 2, "minimize": "x1^4 + x2^4", "constraints": ["x1 + x2 = 600"]}' --method sqp
    json '(.x | all_near([300, 300]; 1e-12)) and .iterations <= 2'
}

@test "f may rise on the way along a curved valley" {
    solved '{"variables": 2, "start": [-2, 1], "minimize": "100*(x2 - x1^2)^2 + (1 - x1)^2"}' --method sqp --trace
    json '(.x | all_near([1, 1]; 1e-12)) and .iterations <= 17'
    json '[.trace[].objective] | . != (sort | reverse)'
}

@test "an inconsistent linearisation is restored" {
    solved '{"variables": 2, "start": [0, 0], "minimize": "(x1 - 3)^2 + (x2 - 0.1)^2",
        "constraints": ["x1^2 + x2^2 = 4", "x1^2 - x2^2 = 2"]}' --method sqp
    json '.x | map(fabs) | all_near([(3 | sqrt), 1]; 1e-8)'
}

@test "a step to where a function is undefined is shortened" {
    solved '{"variables": 1, "start": 10, "minimize": "x1 - log(x1 - 1)"}' --method sqp
    json '.x | all_near([2]; 1e-8)'
}

@test "53 bits on MPFR give the same iterates as double where vectors are long" {
    local problem
    problem=$(jq -n '{variables: 70, start: 0.3, minimize: ([range(1; 71) | "(x\(.) - \(.)/70)^2"]
        + ["(\([range(1; 71) | "x\(.)/\(.)"] | join(" + ")))^2"] | join(" + ")),
        constraints: [([range(1; 71) | "x\(.)^2"] | join(" + ")) + " <= 3"]}')
    local in_double
    for method in sqp interior; do
        solved "$problem" --method $method --trace
        in_double=$(jq -c '[.trace[].x]' <<<"$output")
        solved "$problem" --method $method --trace --bits 53
        json "[.trace[].x] == $in_double"
    done
}

@test "53 bits on MPFR give the same iterates as double" {
    local problem='{"variables": 2, "start": [-1.2, 1], "minimize": "100*(x2 - x1^2)^2 + (1 - x1)^2",
        "constraints": ["sqrt(x1^2 + x2^2)/3 <= 0.4"]}'
    solved "$problem" --method sqp --trace
    local in_double
    in_double=$(jq -c '[.trace[].x]' <<<"$output")
    solved "$problem" --method sqp --trace --bits 53
    json "[.trace[].x] == $in_double"
}
