#!/usr/bin/env bats
# Mine, Ohno and Noda's methods of 1977.

load common

# counts RULE: the iterations of the tables' nine runs.
counts() {
    local start alpha
    for start in 0.6 1 1.1; do
        for alpha in 0.9 1.3 1.9; do
            "$KKT" "$PROBLEMS/rosen-suzuki.json" --method mon-modified --stop-on "$1" \
                --start $start --alpha $alpha --epsilon 1e-4 --format json
        done
    done | jq -sc 'map(.iterations)'
}

@test "the modified method gives the counts of both tables" {
    [[ $(counts x) == '[339,271,211,342,272,212,492,372,276]' ]]
    [[ $(counts w) == '[501,385,290,505,387,292,657,488,357]' ]]
}

@test "and their first rows, to the printed digits" {
    local run=("$PROBLEMS/rosen-suzuki.json" --method mon-modified --start 0.6 --alpha 0.9
        --epsilon 1e-4 --format json)
    kkt 1 "${run[@]}"
    json '.x | all_near([0.005355, 1.000254, 2.002725, -0.985844]; 1e-6)'
    kkt 1 "${run[@]}" --stop-on w
    json '.x | all_near([0.001715, 1.000183, 2.000855, -0.995379]; 1e-6)'
}

@test "a zero of E that violates a constraint is not optimal" {
    kkt 1 "$PROBLEMS/rosen-suzuki.json" --method mon-alternating --start 0.6 --format json
    json '.x | all_near([0.36299, 1.07533, 2.06909, -0.65065]; 1e-5)'
    json '.status == "stopped" and (.message | test("h3 are violated"))'
}

@test "nor is one whose multiplier has the wrong sign" {
    unsolved '{"variables": 1, "start": 0.01, "lower": 0, "minimize": "(x1 - 1)^2"}' \
        --method mon-modified
    json '.message | test("multiplier of x1.*wrong sign")'
}

@test "both run on to --tol, on the paper's problem and on one with an equality and a bound" {
    local method
    for method in mon-alternating mon-modified; do
        kkt 0 "$PROBLEMS/rosen-suzuki.json" --method $method --start 0.1,1.1,1.9,-0.9 --format json
        json '(.x | all_near([0, 1, 2, -1]; 1e-6)) and (.multipliers | all_near([1, 0, 2]; 1e-6))'
        solved '{"variables": 2, "start": [0.8, 0.3], "lower": [0.75, null],
            "minimize": "x1^2 + x2^2", "constraints": ["x1 + x2 = 1"]}' --method $method --alpha 1
        json '(.x | all_near([0.75, 0.25]; 1e-6)) and (.bound_multipliers | all_near([-1, 0]; 1e-6))'
    done
}

@test "iterates at 50 and 100 digits agree to 45" {
    local method
    for method in mon-gradient mon-alternating mon-modified; do
        agree_to_45_digits "$PROBLEMS/rosen-suzuki.json" --method $method --start 1 \
            --max-iterations 40
    done
}
