# Formulas that choose: if, min, max, floor and their kin.
# shellcheck disable=SC2154 # bats sets status, output and stderr

load common

# of_x FORMULA START
of_x() {
    echo "{\"variables\": [\"x\"], \"start\": $2, \"minimize\": \"$1\"}"
}

@test "each function has its value" {
    local formula='min(3, 2, 4) + 10*max(1, 2) + 100*floor(-0.5) + ceil(0.2) + rem(-7, 4)'
    formula+=' + if(and(1 < 2, 2 >= 2, not(1 = 2)), 1000, log(-1)) + if(or(2 <= 1, 1 > 1), 5, 0)'
    solved "$(of_x "x^2 + $formula + atan2(1, -1)/pi" 1)" --digits 30
    json '.objective == 920.75'
}

@test "smooth pieces are proved, beside a branch that is undefined" {
    for formula in 'if(x > 0, x - log(x), sqrt(-x) + 9)' 'max(x, 0)^2 - 2*min(x, 7) + floor(x + 0.5)' \
        '(asinh(x) - asinh(1))^2 + (acosh(x + 1) - acosh(2))^2 + (atanh(x/2) - atanh(0.5))^2' \
        '(atan2(x, x - 2) - 3*pi/4)^2'; do
        solved "$(of_x "$formula" 1.2)" --certify
        json '.certificate.proved and (.x | all_near([1]; 1e-7))'
    done
}

@test "nothing is proved at a kink or a switch" {
    for formula in 'x^2 + max(x, 0)^2' 'x^2 + if(x >= 0, 0, -1)' 'x^2 + floor(x)'; do
        unsolved "$(of_x "$formula" 0)" --certify
        json '.certificate.proved == false'
    done
}

@test "a fit passes over the branch that a row does not take" {
    solved '{"variables": ["a", "b"], "start": [1, 0.5],
        "data": {"min": [-3, -2, 2, 5, 10], "y": [1.1, 0.9, 2, 4, 6.1]},
        "residuals": ["if(min > b, a*sqrt(min - b), b) - y"]}' --certify --digits 30
    json '.certificate.proved and .curvature == "positive" and (.x | all_near([2, 1]; 0.05))'
}

@test "an undefined operand of min or of a comparison is not hidden" {
    unsolved "$(of_x 'min(1, log(-1 - x^2))' 0)"
    unsolved "$(of_x 'if(log(-1 - x^2) < 0, 1, 2)' 0)"
    json '.message | contains("log(")'
}

@test "a wrong call is shown the right one" {
    refused 'atan2 is written atan2(y, x)' - <<<"$(of_x 'atan2(x)' 0)"
    refused 'and is written and(' - <<<"$(of_x 'if(and(x > 0), 1, 2)' 0)"
}
