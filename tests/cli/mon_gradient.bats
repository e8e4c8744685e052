#!/usr/bin/env bats
# Mine, Ohno and Noda's method of 1976.

load common

# row ALPHA ITERATIONS X
row() {
    local precision
    for precision in "" --digits=50; do
        kkt 1 "$PROBLEMS/rosen-suzuki.json" --method mon-gradient --alpha "$1" --epsilon 1e-4 \
            --format json ${precision:+"$precision"}
        json ".status == \"stopped\" and .iterations == $2 and (.x | all_near($3; 1e-10))"
    done
}

@test "the reference rows on Rosen-Suzuki, in double and at 50 digits" {
    row 0.9 3113 '[0.0176872721, 1.0795177873, 1.9948370788, -0.9617588290]'
    row 1.3 2799 '[0.0038904023, 1.0884052430, 1.9855690175, -0.9865261818]'
    row 1.9 2292 '[-0.0043883831, 1.0958130983, 1.9793785927, -1.0018002484]'
}

@test "without --epsilon it runs on to --tol" {
    kkt 0 "$PROBLEMS/rosen-suzuki.json" --method mon-gradient --format json
    json '(.x | all_near([0, 1, 2, -1]; 1e-6)) and (.multipliers | all_near([1, 0, 2]; 1e-6))'
}

@test "it takes equalities and bounds, and reports multipliers in the problem's signs" {
    solved '{"variables": 2, "start": [0.8, 0.3], "lower": [0.75, null], "minimize": "x1^2 + x2^2",
        "constraints": ["x1 + x2 = 1"]}' --method mon-gradient --start-multipliers 0.5
    json '(.x | all_near([0.75, 0.25]; 1e-6)) and (.multipliers | all_near([-0.5]; 1e-6))'
    json '.bound_multipliers | all_near([-1, 0]; 1e-6)'
}

@test "a maximum that it converges to is not called optimal" {
    unsolved '{"variables": 1, "start": 1, "minimize": "-x1^2"}' --method mon-gradient
    json '.status == "stopped" and .curvature == "negative"'
}

@test "Remark 1 at the solution, beside the rate observed" {
    kkt 0 "$PROBLEMS/rosen-suzuki.json" --method mon-gradient --format json
    json '(.r | near(1.494e-4; 1e-7)) and (.best_alpha | near(1.9997; 1e-5))'
    json '(.predicted_rate | near(0.999716; 1e-6)) and (.observed_rate | near(0.999716; 5e-5))'
    json '.alpha_limit | near(4.33; 0.005)'
}
