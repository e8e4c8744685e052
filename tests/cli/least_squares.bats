#!/usr/bin/env bats
# Fitting: the method, the rows of data, and the report.

load common

line='"data": {"t": [0, 1, 2, 3], "y": [1, 3, 2, 5]}'

@test "a straight line, with the textbook's standard errors" {
    solved '{"variables": ["a", "b"], '"$line"', "residuals": ["a + b*t - y"]}'
    json '.method == "least-squares" and (.x | all_near([1.1, 1.1]; 1e-14))'
    json '(.residual_sum_of_squares | near(2.7; 1e-14)) and .degrees_of_freedom == 2'
    json '.standard_errors | all_near([(1.35 * 0.7 | sqrt), (1.35 / 5 | sqrt)]; 1e-14)'
}

@test "data keep every digit" {
    solved '{"variables": 1, "data": {"y": [0.1, 0.1, 0.2]}, "residuals": ["exp(x1) - exp(y)"]}' \
        --digits 40
    # log((2 e^0.1 + e^0.2) / 3)
    digits_agree 39 "$(list_of x)" "$(python3 -c 'from decimal import *
getcontext().prec = 50
print(((2 * Decimal("0.1").exp() + Decimal("0.2").exp()) / 3).ln())')"
}

@test "rows over many blocks give the iterates of the same residuals written out" {
    local model='a*exp(-b*T)/(1 + c^2*T^2) + sin(a*b + T)^3 + (2 + T)^c - Y' by_row written
    by_row=$(jq -nc --arg model "$model" '[range(600) / 100] | {variables: ["a", "b", "c"], start: 1,
        data: {T: ., Y: map(2 + cos)}, residuals: [$model, "a - 1"]}')
    written=$(jq -c '. as $p | del(.data) | .residuals = [range(600) as $i | $p.residuals[0] |
        gsub("T"; "\($p.data.T[$i])") | gsub("Y"; "\($p.data.Y[$i])")] + ["a - 1"]' <<<"$by_row")
    for method in least-squares sqp; do
        solved "$written" --method $method --trace
        local expected
        expected=$(jq -c '[.trace[0:6][].x[]] + .x' <<<"$output")
        solved "$by_row" --method $method --trace
        json "[.trace[0:6][].x[]] + .x | all_near($expected; 1e-8)"
    done
}

@test "large residuals do not slow the last steps" {
    solved '{"variables": 1, "start": 1, "residuals": ["x1 + 1", "-0.95*x1^2 + x1 - 1"]}' \
        --method least-squares
    json '(.x[0] | near(0; 1e-12)) and .iterations < 15'
}

@test "a bound holds, with its multiplier, and has no standard error" {
    solved '{"variables": ["a", "b"], "upper": [null, 1], '"$line"', "residuals": ["a + b*t - y"]}'
    json '.x[1] == 1 and (.x[0] | near(1.25; 1e-14)) and (.bound_multipliers[1] | near(0.5; 1e-13))'
    json '.standard_errors[1] == null and .degrees_of_freedom == 3'
}

@test "parameters that the data do not determine are named, and the others keep their errors" {
    solved '{"variables": ["a", "b", "c"], "start": 2, '"$line"', "residuals": ["a + b*c*t - y"]}'
    json '(.x[1] * .x[2] | near(1.1; 1e-9)) and any(.notes[]; test("not determine b and c"))'
    json '.standard_errors[1:] == [null, null] and (.standard_errors[0] | near(0.945 | sqrt; 1e-9))'
}

@test "under constraints the general methods fit" {
    local method
    for method in auto interior; do
        solved '{"variables": ["a", "b"], '"$line"', "residuals": ["a + b*t - y"],
            "constraints": ["a^2 = b^2/4"], "start": 1}' --method $method
        json '(.x | all_near([27.5 / 42, 27.5 / 21]; 1e-8)) and .degrees_of_freedom == 3'
    done
}

@test "a row that cannot be evaluated is named" {
    unsolved '{"variables": 1, '"$line"', "residuals": ["x1*log(t) - y"]}'
    json '.status == "failed" and (.message | test("row 1 of the data"))'
}

@test "other problems are refused, with a method that fits" {
    refused "--method sqp" "$PROBLEMS/can.json" --method least-squares
}
