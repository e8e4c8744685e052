#!/usr/bin/env bats
# --starts: the search from many starts.

load common

# Its minima are at 3 (the least), −2 and 0: the slope is (x + 2)(x + 1)x(x − 0.5)(x − 3).
WELLS='{"parameters": {"unit": 1}, "variables": ["x"], "start": "unit/10", "lower": "-3*unit", "upper": "4*unit",
    "define": {"u": "x/unit"}, "minimize": "(u^6/6 - u^5/10 - 7*u^4/4 - 5*u^3/6 + 3*u^2/2)*unit"}'

without_time() {
    jq -c 'del(.seconds)' <<<"$output"
}

@test "each optimum is listed once, best first, in any units" {
    for unit in 1 1e-12 1e15; do
        solved "$WELLS" --starts 30 --set unit=$unit
        json "[.optima[].x[0] / $unit] | all_near([3, -2, 0]; 1e-6)"
        json '.x == .optima[0].x and ([.optima[].count] | add) == 30'
    done
}

@test "the first start is the user's" {
    solved "$WELLS" --starts 1
    json '(.x[0] | near(0; 1e-9)) and (.optima | length) == 1'
}

@test "the result depends on the seed, and not on --jobs" {
    kkt 0 "$PROBLEMS/frequency.json" --starts 40 --format json --jobs 1
    json '.x | all_near([2, 3.1]; 0.05)'
    one=$(without_time)
    kkt 0 "$PROBLEMS/frequency.json" --starts 40 --format json --jobs 5
    [ "$(without_time)" = "$one" ]
    kkt 0 "$PROBLEMS/frequency.json" --starts 40 --format json --seed 7
    [ "$(jq -c .optima <<<"$output")" != "$(jq -c .optima <<<"$one")" ]
}

@test "text says what was found, and never that it is global" {
    kkt 0 - --starts 30 --quiet <<<"$WELLS"
    contains "$output" "30 starts"
    [[ ${output,,} != *global* ]]
}

@test "without bounds, other signs and magnitudes are drawn" {
    solved '{"variables": ["x"], "start": 1, "minimize": "-exp(-(x - 1)^2) - 2*exp(-(x/300 + 1)^2*9)"}' --starts 60
    json '.x[0] | near(-300; 1e-4)'
}

@test "starts where the functions are undefined spoil nothing" {
    solved '{"variables": ["x"], "start": 9.5, "lower": -10, "upper": 10, "minimize": "x - log(x - 8)"}' --starts 20
    json '(.x[0] | near(9; 1e-8)) and (.optima | length) == 1'
}

@test "the winner is refined and proved" {
    solved "$WELLS" --starts 30 --digits 40 --certify
    digits_agree 39 3 "$(list_of x)"
    json '.certificate != null'
}

@test "a local conflict suggests the flag, which then finds a feasible point" {
    local problem='{"variables": ["x", "y"], "start": 1, "lower": [-2, -10], "upper": [14, 2],
        "constraints": ["x^2 + y^2 + 1 <= 900*exp(-(x - 11)^2 - (y + 7)^2)"]}'
    unsolved "$problem"
    json '.status == "infeasible" and (.message | contains("--starts"))'
    solved "$problem" --starts 40
    json '.x | all_near([11, -7]; 1.5)'
}

@test "where no start succeeds, the message says how many were tried" {
    unsolved '{"variables": ["x"], "constraints": ["x^2 + 1 = 0"]}' --starts 10
    json '.status == "infeasible" and (.message | contains("none of 10 starts") and (contains("--starts") | not))'
}

@test "an unbounded run outranks a local minimum" {
    unsolved '{"variables": ["x"], "start": 1, "minimize": "x^3 - 3*x"}' --starts 20
    json '.status == "unbounded"'
}

@test "a time limit leaves the best so far, and the number of starts" {
    solved "$WELLS" --starts 1000000 --time-limit 0.5
    json '.notes | any(test("after [0-9]+ of the 1000000 starts"))'
}

@test "so does an interrupt" {
    echo "$WELLS" >wells.json
    run --separate-stderr timeout --preserve-status -s TERM 1 "$KKT" wells.json --starts 1000000 --format json
    json '.status == "optimal" and (.notes | any(contains("interrupted")))'
}

@test "it works in a sweep, in a batch, with a hook and under -AMPL" {
    echo "$WELLS" >wells.json
    kkt 0 sweep wells.json --over unit=1,2 --starts 30 --format json
    [ "$(jq -s 'map(.x[0] | round) == [3, 6]' <<<"$output")" = true ]
    kkt 0 wells.json wells.json --starts 30 --format csv
    [ "$(grep -c optimal <<<"$output")" -eq 2 ]
    solved '{"variables": 1, "start": 1, "lower": -2, "upper": 2, "minimize": "f", "hook": {"outputs": ["f"],
        "command": ["python3", "-uc", "import sys\nfor x in map(float, sys.stdin): print((x*x - 1)**2 + x/4)"]}}' \
        --starts 6 --allow-hooks
    json '.x[0] < -1'
    printf '%s\n' 'g3 1 1 0' '1 0 1 0 0' '0 1' '0 0' '0 1 0' '0 0 0 1' '0 0 0 0 0' '0 1' '0 0' '0 0 0 0 0' \
        'O0 0' o2 v0 o41 v0 x1 '0 0.5' b '0 0 12' k0 'G0 1' '0 0' >wave.nl
    kkt 0 wave -AMPL starts=20
    grep -q '^11\.085' wave.sol
}
