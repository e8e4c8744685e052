#!/usr/bin/env bats
# Sagara and Fukushima's method of 1995. Tests that give an epsilon see the paper's iteration alone.

load common

METHOD=(--method sagara-fukushima)
PAPER=("${METHOD[@]}" --epsilon1 1e-3)

# The point of a triangle nearest to (3, -1) is its corner (2, 0).
TRIANGLE='{"variables": 2, "start": 0.5, "lower": 0, "residuals": ["x1 - 3", "x2 + 1"],
    "constraints": ["x1 + x2 <= 2"]}'

# Hock and Schittkowski's problem 2, from a start outside its bound.
VALLEY='{"variables": 2, "start": [2, 1], "lower": [null, 1.5],
    "residuals": ["10*(x2 - x1^2)", "1 - x1"]}'

@test "the paper's rule stops strictly inside, within epsilon1 of the active limits" {
    unsolved "$TRIANGLE" "${PAPER[@]}" --trace
    json '.status == "stopped" and (.x | all_near([2, 0]; 2e-3)) and .trace[-1].active == 2'
    json '.trace | all(.x | min > 0 and add < 2)'
    json '(.multipliers | all_near([1]; 3e-3)) and (.bound_multipliers | all_near([0, -2]; 3e-3))'
    unsolved "$TRIANGLE" "${METHOD[@]}" --epsilon1 1e-6 --epsilon2 1e-7
    json '.x | all_near([2, 0]; 2e-6)'
}

@test "a step ends on the ellipsoid, and rho is 1 for linear residuals" {
    unsolved "$TRIANGLE" "${PAPER[@]}" --delta-max 0.5 --trace
    json '.trace[1] | .delta == 0.5 and (.rho | near(1; 1e-12))'
    json '.trace[1].x | map(. - 0.5) | [.[0] / 0.5, .[1] / 0.5, add] | map(. * .) | add |
        near(0.25; 1e-14)'
}

@test "rho decides whether x moves, and halves, keeps or widens the radius" {
    solved '{"variables": 2, "start": [-1.2, 1], "residuals": ["10*(x2 - x1^2)", "1 - x1"]}' \
        "${METHOD[@]}" --epsilon2 1e-10 --mu 0.2 --eta 0.9 --gamma 1.5 --trace
    json '.x | all_near([1, 1]; 1e-9)'
    json '.trace | any(.rho != null and .rho < 0.2) and any(.rho > 0.2 and .rho < 0.9)'
    # shellcheck disable=SC2016 # the variables are jq's
    json '.trace as $t | all(range(1; .iterations); . as $k | $t[$k] |
        ((.x == $t[$k - 1].x) == (.rho < 0.2)) and $t[$k + 1].delta ==
        if .rho < 0.2 then .delta / 2 elif .rho < 0.9 then .delta else [1.5 * .delta, 0.99] | min end)'
}

@test "a run to --tol finishes on the limits, and says how" {
    solved "$TRIANGLE" "${METHOD[@]}"
    json '.status == "optimal" and (.x | all_near([2, 0]; 1e-14))'
    json '(.multipliers | all_near([1]; 1e-12)) and (.bound_multipliers | all_near([0, -2]; 1e-12))'
    contains "$output" "sqp goes on from there"
    solved "$VALLEY" "${METHOD[@]}"
    json '(.x | all_near([1.2243707487, 1.5]; 1e-8)) and (2 * .objective | near(0.0504261879; 1e-9))'
}

@test "a bound and a constraint that start active are released" {
    solved '{"variables": 2, "start": [1e-5, 4.9999], "lower": 0, "residuals": ["x1 - 1", "x2 - 2"],
        "constraints": ["x1 + x2 <= 5"]}' "${PAPER[@]}" --trace
    json '(.x | all_near([1, 2]; 1e-9)) and .trace[0].active == 2 and .trace[-1].active == 0'
}

@test "the first phase takes any start, with ranges, free and fixed variables and equalities" {
    local start
    for start in 0 -1000 1e6; do
        unsolved '{"variables": 4, "lower": [null, -5, null, 7], "upper": [null, -2, 1, 7],
            "residuals": ["x1", "x2", "x3", "x4"],
            "constraints": ["x1 + x2 + x3 = -6", "2*x1 + 2*x2 + 2*x3 = -12", "3 <= x1 - x3 <= 4"]}' \
            "${PAPER[@]}" --start "$start" --trace
        json '.x | all_near([-0.5, -2, -3.5, 7]; 5e-3)'
        json '.trace[1:] | all(.x | (.[:3] | add | near(-6; 1e-8)) and .[1] < -2 and .[0] - .[2] > 3)'
    done
}

@test "inequalities that leave no room are held as equalities" {
    solved '{"variables": 2, "lower": 0, "residuals": ["x1 - 2", "x2 - 1.5"],
        "constraints": ["x1 + x2 <= 1", "x1 + x2 >= 1"]}' "${PAPER[@]}"
    json '.x | all_near([0.75, 0.25]; 1e-9)'
    solved '{"variables": 3, "start": [0, 0, -1e9], "residuals": ["x1 + 1", "x2", "x3 - 1"],
        "constraints": ["x1 + x2 = 0", "x3 >= 0.5"], "lower": [0, 0, null]}' "${PAPER[@]}"
    json '.x | all_near([0, 0, 1]; 1e-12)'
}

@test "the start may be outside the residuals' domain, and their Jacobian singular" {
    solved '{"variables": 1, "lower": 0, "residuals": ["log(x1) - 1"]}' "${METHOD[@]}"
    json '.x | all_near([1 | exp]; 1e-7)'
    solved '{"variables": 2, "residuals": ["x1 + x2 - 4"]}' "${PAPER[@]}"
    json '.x | all_near([2, 2]; 1e-9)'
}

@test "limits that conflict are reported" {
    unsolved '{"variables": 2, "lower": 0, "residuals": ["x1", "x2"],
        "constraints": ["x1 + x2 <= -1"]}' "${PAPER[@]}"
    json '.status == "infeasible"'
}

@test "a problem outside its class is refused, with a method that fits" {
    refused 'written with "residuals"; --method sqp' "$PROBLEMS/rosen-suzuki.json" "${METHOD[@]}"
    echo '{"variables": 2, "residuals": ["x1"], "constraints": ["x1*x2 >= 1"]}' >curved.json
    refused "c1 is not linear; --method sqp" curved.json "${METHOD[@]}"
    refused "below 1" curved.json "${METHOD[@]}" --delta-max 1
}

@test "iterates at 50 and 100 digits agree to 45, and so do solutions" {
    echo "$VALLEY" >valley.json
    agree_to_45_digits valley.json "${PAPER[@]}" --max-iterations 3
    agree_to_45_digits valley.json "${PAPER[@]}"
    agree_to_45_digits valley.json "${METHOD[@]}"
    json '.status == "optimal"'
}
