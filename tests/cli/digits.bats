#!/usr/bin/env bats
# --digits: the printed digits are right.

load common

# exact DIGITS EXPRESSION: by Python's decimal module, in which D makes a number.
exact() {
    python3 -c "from decimal import Decimal as D, getcontext
getcontext().prec = $1 + 10
print($2)"
}

# matches DIGITS KEY EXPRESSION: for the last number of that list in $output.
matches() {
    json ".correct_digits == $1"
    digits_agree $(($1 - 1)) "$(list_of "$2" | tail -n 1)" "$(exact "$1" "$3")"
}

@test "five closed forms, to 1,000 digits" {
    solved '{"variables": 1, "minimize": "exp(x1) - 2*x1"}' --digits 1000
    matches 1000 x 'D(2).ln()'
    solved '{"variables": 2, "start": 1, "maximize": "x1 + 2*x2",
        "constraints": ["x1^2 + x2^2 <= 0.1"]}' --digits 1000 --method interior
    matches 1000 x '2 * D("0.02").sqrt()'
    matches 1000 multipliers '1 / (2 * D("0.02").sqrt())'
    solved '{"variables": 1, "start": 2, "minimize": "x1*log(x1)", "lower": 0}' --digits 1000 \
        --method sqp
    matches 1000 x 'D(-1).exp()'
    solved '{"variables": 1, "start": 1, "data": {"y": [1, 2, 4]}, "residuals": ["x1^2 - y"]}' \
        --digits 1000
    matches 1000 x '(D(7) / 3).sqrt()'
    solved '{"variables": 2, "start": 1, "lower": 0.3, "minimize": "(x1 - x2)^2 + exp(x2)"}' \
        --digits 1000
    matches 1000 bound_multipliers '-D("0.3").exp()'
}

@test "and one to 10,000" {
    export PYTHONINTMAXSTRDIGITS=0
    solved '{"variables": 2, "start": 1, "minimize": "x1 + x2", "lower": 0,
        "constraints": ["x1*x2 >= 2"]}' --digits 10000
    matches 10000 x 'D(2).sqrt()'
}

@test "a condition number of 1e30 and more" {
    local size
    for size in 1e-30 1e-70; do
        solved '{"variables": 2, "start": [3, 1],
            "minimize": "(x1 + x2 - 1)^2 + '$size'*(x1 - 2*x2)^2"}' --digits 25
        matches 25 x 'D(1) / 3'
    done
}

@test "a constraint that is active, or inactive, by 1e-25" {
    solved '{"variables": 1, "minimize": "(x1 - 1)^2", "constraints": ["x1 <= 1 - 1e-25"]}' --digits 40
    matches 40 multipliers 'D("2e-25")'
    solved '{"variables": 1, "start": 3, "minimize": "(x1 - 1)^2", "lower": "1 - 1e-25"}' --digits 40
    matches 40 x 1
}

@test "numbers beyond double" {
    solved '{"variables": 1, "minimize": "1e400*(x1 - 1/3)^2"}' --digits 30
    matches 30 x 'D(1) / 3'
    solved '{"variables": 1, "minimize": "1e-400*(x1 - 1/3)^2"}' --digits 30
    matches 30 x 'D(1) / 3'
}

@test "a degenerate solution gets its digits, or says how many are real" {
    local quartic='{"variables": 1, "minimize": "(x1 - 1/3)^4"}'
    solved "$quartic" --digits 30
    matches 30 x 'D(1) / 3'
    solved "$quartic" --digits 2000
    json '.correct_digits == 2000 or any(.notes[]; test("digits of x are real"))'
    digits_agree "$(jq .correct_digits <<<"$output")" "$(list_of x)" "$(exact 2000 'D(1) / 3')"
}

@test "a solution that is not unique says so" {
    solved '{"variables": 2, "start": [1, 2], "minimize": "(x1*x2 - 1)^2"}' --digits 50
    json '.objective < 1e-100 and any(.notes[]; test("not unique"))'
}

@test "the refined point is proved" {
    kkt 0 "$PROBLEMS/can.json" --digits 200 --certify --format json
    json '.certificate.proved and .certificate.radius < 1e-198'
}

# finds VALUE PROBLEM: at 20 digits, the last x is printed as exactly that text.
finds() {
    solved "$2" --digits 20
    json '.correct_digits == 20'
    [[ $(list_of x | tail -n 1) == "$1" ]]
}

@test "constants that cancel get the bits that they need" {
    finds 0.3 '{"variables": 1, "minimize": "(x1 - ((1e40 + 0.3) - 1e40))^2"}'
    finds 0.5 '{"variables": 1, "parameters": {"h": 1e-90}, "minimize": "(x1 - (1 - cos(h))/h^2)^2"}'
    finds 2.7182818284590452354 '{"variables": 1, "parameters": {"n": 1e200, "e": "(1 + 1/n)^n"},
        "minimize": "(x1 - e)^2"}'
    finds 1e-500 '{"variables": 1, "constraints": ["x1 = (1 + 1e-500) - 1"]}'
    finds 0.027 '{"variables": 1, "minimize": "(x1 - ((1e200 + 0.3) - 1e200)^3)^2"}'
    finds 2 '{"variables": 1, "minimize": "((1e200 + 0.3) - 1e200)*(x1 - 2)^2"}'
}

@test "and so do those in bounds, limits and data" {
    local lost='"(1e200 + 0.3) - 1e200"'
    finds 0.3 '{"variables": 1, "minimize": "(x1 - 0.1)^2", "lower": '"$lost"'}'
    finds 0.3 '{"variables": 1, "maximize": "x1", "lower": 0.2, "upper": '"$lost"'}'
    finds 0.15 '{"variables": 1, "maximize": "x1", "constraints": [{"formula": "2*x1", "upper": '"$lost"'}]}'
    finds 0.3 '{"variables": 1, "data": {"y": [0.2, 0.4]}, "residuals": ["x1 - ((1e200 + y) - 1e200)"]}'
}

@test "cancellation among terms that vary" {
    finds 0.3 '{"variables": 1, "minimize": "(2*(x1/2 + 1e40) - 2e40 - 0.3)^2"}'
    finds 0.3 '{"variables": 1, "start": 1, "constraints": ["1e60*(exp(x1/1e60) - 1) = 0.3"]}'
    finds 0.3 '{"variables": 1, "data": {"y": [0.2, 0.4]}, "residuals": ["1e50*log(1 + x1/1e50) - y"]}'
}

@test "a small value has digits of its own, and a 0 is 0" {
    solved '{"variables": 1, "minimize": "exp(x1) - (1 + 4.7e-32)*x1"}' --digits 40
    digits_agree 39 "$(exact 80 "D('$(list_of x)') * 10**32")" "$(exact 80 '(1 + D("4.7e-32")).ln() * 10**32')"
    finds 0 '{"variables": 2, "start": 1, "minimize": "(x1 + x2 - 0.1)^2 + exp(x1 - 0.1) - x1"}'
    finds 0 '{"variables": 1, "start": 1, "minimize": "(x1 - (0.1 + 0.2 - 0.3))^2"}'
    finds 0 '{"variables": 1, "start": 1, "minimize": "x1^4"}'
}
