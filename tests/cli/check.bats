#!/usr/bin/env bats
# kkt check

load common

# checked STATUS PROBLEM POINT ARGUMENT...
checked() {
    kkt "$1" check - --at "$3" --format json "${@:4}" <<<"$2"
}

@test "a printed iterate gets its multipliers, its KKT point and its right digits" {
    kkt 1 check "$PROBLEMS/rosen-suzuki.json" --at 0.005355,1.000254,2.002725,-0.985844 --format json
    json '.status == "stopped" and (.objective | near(-43.99194; 1e-4))'
    json '(.multipliers | all_near([1, 0, 2]; 0.05)) and .multipliers[1] == 0'
    json '(.nearest | all_near([0, 1, 2, -1]; 1e-14)) and (.distance | near(0.014156; 1e-12))'
    json '.right_digits == [2, 3, 2, 1] and .curvature == "positive"'
}

@test "the solution itself is optimal" {
    kkt 0 check "$PROBLEMS/rosen-suzuki.json" --at 0,1,2,-1 --format json
    json '(.multipliers | all_near([1, 0, 2]; 1e-13)) and .distance < 1e-14'
}

@test "every example's result file passes, in double and at 40 digits" {
    local problem precision
    for problem in "$PROBLEMS"/*.json; do
        for precision in --bits=53 --digits=40; do
            "$KKT" "$problem" $precision --format json >result.json
            kkt 0 check "$problem" $precision --at result.json
        done
    done
}

@test "a saddle is found as the nearest point, and is not optimal" {
    local saddle='{"variables": 2, "minimize": "x1^2 - x2^2 + x2^4"}'
    checked 1 "$saddle" 0.01,0.01
    json '(.nearest | all_near([0, 0]; 1e-15)) and .nearest_curvature == "negative"'
    checked 1 "$saddle" 0
    json '.curvature == "negative" and (.message | test("not a minimum"))'
}

@test "a limit that pulls the wrong way gets no multiplier" {
    checked 1 '{"variables": 1, "lower": 0, "minimize": "(x1 - 1)^2"}' 0
    json '.bound_multipliers == [0] and .nearest == [1]'
}

@test "points outside the bounds or the domain are judged as they are" {
    checked 1 '{"variables": 1, "lower": 1, "minimize": "x1^2"}' 0.5
    json '.x == [0.5] and .nearest == [1] and (.message | test("violated"))'
    checked 1 '{"variables": 1, "minimize": "x1 - log(x1)"}' -1
    json '.status == "failed" and .nearest == null and (.message | test("log"))'
}

@test "from far away the default method takes over, and says so" {
    checked 1 '{"variables": 1, "minimize": "sqrt(1 + x1^2)"}' 3
    json '(.nearest | all_near([0]; 1e-12)) and (.notes[0] | test("Newton"))'
}

@test "mistakes name their cause" {
    local problem=$PROBLEMS/rosen-suzuki.json
    refused "--at" check "$problem"
    refused "2 numbers for 4 variables" check "$problem" --at 1,2
    refused "no file 'result.jsn'" check "$problem" --at result.jsn
    refused "does not take --method" check "$problem" --at 0 --method sqp
    "$KKT" "$PROBLEMS/can.json" --format json >can.json
    refused "can.json:1: \"x\" must be a list of 4 numbers" check "$problem" --at can.json
    cat can.json can.json >two.json
    refused "holds 2 results" check "$PROBLEMS/can.json" --at two.json
}
