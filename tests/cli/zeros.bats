# A zero in the data is an ordinary row, and x·log(x) is 0 at 0.
# shellcheck disable=SC2154 # bats sets status, output and stderr

load common

# Each is 0 where t is 0, whatever a and b are.
FORMULAS=('(t/a)^b' 'sqrt(a*t) + b*t' '1/(1 + (a/t)^b)' 'b*exp(-a/t)' 'a*t^b*log(t)'
    'a*exp(b*log(t))' 'max(t - a/4, 0)^(b/3)' 't*(log(t/a) - b)' 't*(log(t) - log(a*b))')

# fit FORMULA TIMES VALUES
fit() {
    echo "{\"variables\": [\"a\", \"b\"], \"start\": [2, 1.5], \"lower\": 0.1,
        \"residuals\": [\"$1 - y\"], \"data\": {\"t\": [$2], \"y\": [$3]}}"
}

# Two steps of Newton's method show any difference in the first or second derivatives.
two_steps() {
    "$KKT" - --format json --method sqp --max-iterations 2 "${@:2}" <<<"$1" | jq -c .x
}

@test "a row of zeros changes no derivative, in double or in MPFR" {
    for formula in "${FORMULAS[@]}"; do
        without=$(two_steps "$(fit "$formula" '1, 2, 3' '0.5, 0.9, 1.1')")
        for flags in '' '--bits=80'; do
            output=$(two_steps "$(fit "$formula" '1, 0, 2, 3' '0.5, 0.01, 0.9, 1.1')" ${flags:+"$flags"})
            json "all_near($without; 1e-6) and . != [2, 1.5]" || contains "$output" "$formula"
        done
    done
}

@test "nor does the same formula with a parameter that is 0" {
    for formula in "${FORMULAS[@]}"; do
        solved "{\"variables\": [\"a\", \"b\"], \"start\": [2, 1.5], \"parameters\": {\"t\": 0},
            \"minimize\": \"(a - 3)^2 + (b - 1.25)^2 + ($formula - 1)^2\"}"
        json '(.x | all_near([3, 1.25]; 1e-9)) and (.objective | near(1; 1e-12)) and
            .curvature == "positive" and .iterations <= 3 and (.notes | length == 0)'
    done
}

@test "a fit through zero has its digits, and no false proof" {
    solved "$(fit '(t/a)^b' '0, 1, 4, 16' '0, 0.5, 1, 2')" --digits 30
    json '.x == [4, 0.5]'
    run "$KKT" - --format json --certify <<<"$(fit '(t/a)^b' '0, 1, 4, 16' '0, 0.5, 1, 2')"
    json '.status == "optimal" and .certificate.proved == false'
}

@test "a species that is ruled out has no entropy" {
    for term in 'r*log(r)' '3*r*log(r/(p + q + r))' 'r*(log(r/(p + q + r)) - 2/p)' 'sqrt(p*r)'; do
        for method in sqp interior; do
            solved "{\"variables\": [\"p\", \"q\", \"r\"], \"start\": [0.2, 0.8, 0], \"lower\": 0,
                \"upper\": [1, 1, 0], \"minimize\": \"p*log(p) + q*log(q/3) + $term\",
                \"constraints\": [\"p + q + r = 1\"]}" --method $method
            json '(.x | all_near([0.25, 0.75, 0]; 1e-8)) and .curvature == "positive"'
        done
    done
}

@test "what has no slope or no value at 0 still has none" {
    for formula in 'sqrt(u)' 'sqrt(u^2 + v^2)' 'u*log(u)' '(u*v)^0.5' 'exp(u*log(0))' \
        '0*(1/0 - log(0)) + u^2'; do
        kkt 1 check - --at 0,0 --format json <<<"{\"variables\": [\"u\", \"v\"], \"minimize\": \"$formula\"}"
        json '.status == "failed"'
    done
}
