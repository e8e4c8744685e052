#!/usr/bin/env bats

load common

# least FORMULA START X: the minimum is at X, in double and to 40 digits, and is proved.
least() {
    local problem="{\"variables\": [\"x\"], \"start\": [$2], \"minimize\": \"$1\"}"
    solved "$problem" --certify
    json "(.x[0] | near($3; 1e-6)) and .certificate.proved"
    solved "$problem" --digits 40 --certify
    json '.certificate | .proved and .radius < 1e-30'
    digits_agree 30 "$3" "$(list_of x)"
}

@test "gamma and lgamma are least at the zero of digamma" {
    least 'lgamma(x)' 3 1.46163214496836234126265954232572132846819620400644
    least 'gamma(x)' 3 1.46163214496836234126265954232572132846819620400644
}

@test "the normal distribution is symmetric, far into its tails" {
    least '-lognormcdf(x - 61) - lognormcdf(-59 - x)' 5 1
    least '-lognormcdf(x - 100001) - lognormcdf(-99999 - x)' 5 1
    least 'erfc(x) + erfc(4 - x)' 1 2
    least 'normcdf(x - 3) + normcdf(1 - x)' 1 2
}

@test "log1p, expm1, logistic, cbrt, lambertw and hypot have their known optima" {
    least 'x/3 - log1p(x)' 0 2
    least 'expm1(x) - 2*x' 0 0.693147180559945309417232121458176568075500134360
    least '(logistic(x) - 2/3)^2' 0 0.693147180559945309417232121458176568075500134360
    least 'x/12 - cbrt(x)' 1 8
    least '(lambertw(x) - 1)^2' 0 2.718281828459045235360287471352662497757247093700
    least 'hypot(x, 1) + hypot(3 - x, 2)' 0 1
}

@test "log(1 + exp(z)) works where exp(z) is huge" {
    least 'log(1 + exp(x)) - x/2 + log1p(exp(x + 600)) - x' 3 0
    solved '{"variables": ["b"], "start": [1], "residuals": ["log1p(exp(b*t)) - 2*t"],
        "data": {"t": [100, 200, 300, 500]}}'
    json '.x[0] | near(2; 1e-9)'
}

@test "the kink of hypot is a minimum, no maximum, and is not proved" {
    unsolved '{"variables": ["x", "y"], "minimize": "hypot(x, y)"}' --certify
    json '.status == "optimal" and .x == [0, 0] and (.certificate.reason | contains("kink"))'
    kkt 1 check - --at 0,0 <<<'{"variables": ["x", "y"], "maximize": "hypot(x, y)"}'
    kkt 1 check - --at 0,0 <<<'{"variables": ["x", "y"], "minimize": "hypot(x, y) + 2*x"}'
    kkt 1 check - --at 0,0 <<<'{"variables": ["x", "y"], "minimize": "(x^2 + y^2)/4 - hypot(x, y, 1)"}'
}

@test "lgamma of a negative number is solved, and --certify says why it is not proved" {
    unsolved '{"variables": ["x"], "start": [-0.4], "minimize": "lgamma(x)"}' --certify
    json '.status == "optimal" and (.x[0] | near(-0.504083008264455; 1e-7)) and
        (.certificate.reason | contains("positive argument"))'
}

@test "at 700 digits the tails of erf and erfc agree with those at 550" {
    local problem='{"variables": ["x"], "minimize": "(x - 1e394*(erfc(30) + 1e-394*erf(-30)))^2"}' x
    solved "$problem" --digits 550
    x=$(list_of x)
    solved "$problem" --digits 700 --certify
    json '.certificate.proved'
    digits_agree 540 "$x" "$(list_of x)"
}

@test "a variable may have the name of a special function" {
    solved '{"variables": ["gamma"], "minimize": "(gamma - gamma(4))^2"}'
    json '.x[0] | near(6; 1e-9)'
}
