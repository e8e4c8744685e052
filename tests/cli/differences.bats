#!/usr/bin/env bats
# --derivatives finite, which is also how a hook is differentiated.

load common

finite=(--derivatives finite)

@test "Rosen-Suzuki, in few evaluations and with its curvature measured" {
    kkt 0 "$PROBLEMS/rosen-suzuki.json" "${finite[@]}" --format json
    json '(.x | all_near([0, 1, 2, -1]; 1e-8)) and (.multipliers | all_near([1, 0, 2]; 1e-7))'
    json '.curvature == "positive" and .evaluations > 4 * .iterations and .evaluations <= 100'
}

@test "the steps follow the precision" {
    solved '{"variables": 1, "minimize": "exp(x1) - 2*x1"}' "${finite[@]}" --digits 40
    digits_agree 39 "$(list_of x)" 0.69314718055994530941723212145817656807550013
}

@test "and each variable's size, also where it only starts small" {
    solved '{"variables": 3, "start": [2e6, 3e-6, 1e-14],
        "minimize": "cosh(x1/1e6 - 1) + cosh(x2*1e6 - 1) + cosh(x3 - 1)"}' "${finite[@]}"
    json '[.x[0] / 1e6, .x[1] * 1e6, .x[2]] | all_near([1, 1, 1]; 1e-7)'
}

@test "no difference leaves the bounds, outside which this is undefined" {
    solved '{"variables": 3, "start": 0.5, "lower": [0, 0, 2], "upper": [1, 1e-9, 2],
        "minimize": "sqrt(x1)^4 + x1 - sqrt(1e-9 - x2)^2 + x3^2"}' "${finite[@]}"
    json '.x == [0, 0, 2] and (.bound_multipliers | all_near([-1, -1, -4]; 1e-4))'
}

@test "a saddle that no secant has seen is left" {
    solved '{"variables": 2, "start": [1, 0], "minimize": "x1^2 - x2^2 + x2^4"}' "${finite[@]}"
    json '.objective | near(-0.25; 1e-12)'
}

@test "differences that rounding has wiped out prove nothing" {
    local swamped='{"variables": 1, "start": 3, "minimize": "1e15 + (x1 - 1)^2"}'
    unsolved "$swamped" "${finite[@]}" --bits 53
    json '.status == "stalled" and (.message | test("noise"))'
    solved "$swamped" "${finite[@]}"
    json '.x == [1] and any(.notes[]; test("512 bits"))'
}

@test "noise sets the tolerance, and a finer one is not claimed" {
    local noisy='{"variables": 2, "start": 3,
        "minimize": "(1 + (x1 - 1)^2 + (x2 - x1)^2) * (1 + 1e-9*sin(1e12*x1*x2))"}'
    solved "$noisy" "${finite[@]}" --noise 1e-9
    json '(.x | all_near([1, 1]; 1e-4)) and (.notes[0] | test("tolerance is 3e-05"))'
    unsolved "$noisy" "${finite[@]}" --noise 1e-9 --tol 1e-8
    json '.status == "stalled" and (.x | all_near([1, 1]; 1e-4))'
}

@test "a paper's method gets differenced Hessians, and so the same iterates" {
    kkt 1 "$PROBLEMS/rosen-suzuki.json" --method mon-gradient --epsilon 1e-4 "${finite[@]}" \
        --format json
    json '.x | all_near([-0.0043883831, 1.0958130983, 1.9793785927, -1.0018002484]; 1e-4)'
}

@test "residuals are differenced one by one" {
    solved '{"variables": 2, "start": [-1.2, 1], "residuals": ["10*(x2 - x1^2)", "1 - x1"]}' \
        "${finite[@]}"
    json '.x | all_near([1, 1]; 1e-8)'
}

@test "the noise of a value that cancels is not taken for detail, to be chased with shorter steps" {
    for start in 0.6 1.2 1.8; do
        solved '{"variables": 2, "minimize": "(300 + cosh(x1 - 1) + cosh(x2)) - 301.9"}' \
            --derivatives finite --start "$start,0.7"
        json '(.x | all_near([1, 0]; 1e-7)) and .evaluations < 200'
    done
}
