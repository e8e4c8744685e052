#!/usr/bin/env bats

load common

# checked STATUS PROBLEM POINT
checked() {
    kkt "$1" check - --certify --format json --at "$3" <<<"$2"
}

# within LEAST MOST: the radius is in that range.
within() {
    json ".certificate | .proved and .radius >= $1 and .radius <= $2"
}

unproved() {
    json '.certificate.proved == false'
    contains "$(jq -r .certificate.reason <<<"$output")" "$1"
}

@test "Rosen-Suzuki is proved, in every format and at any precision" {
    kkt 0 "$PROBLEMS/rosen-suzuki.json" --certify --quiet
    contains "$output" "a strict local minimum lies within"
    kkt 0 "$PROBLEMS/rosen-suzuki.json" --certify --format csv
    contains "${lines[0]}" ",proved,radius,reason,"
    contains "${lines[1]}" ",true,"
    kkt 0 "$PROBLEMS/rosen-suzuki.json" --certify --format json --digits 100
    within 0 1e-99
}

@test "the radius is from the printed digits, and is rounded up" {
    solved '{"variables": ["x"], "maximize": "2*x - 3*x^2"}' --certify --digits 5
    within 3.34e-6 3.34e-6
}

@test "a rough point gets a bound on its error" {
    checked 1 "$(<"$PROBLEMS/rosen-suzuki.json")" 0.005355,1.000254,2.002725,-0.985844
    within 0.014156 0.0142
    kkt 0 reproduce mon-1977-1 --format json
    json '.rows[0].certificate.radius == 0.0142 and all(.rows[]; .certificate.proved)'
}

@test "literals, limits, parameters and data are the decimals that they are" {
    checked 0 '{"variables": ["x"], "lower": "p", "minimize": "x",
        "parameters": {"q": 1e-30, "p": "0.1 + q"}}' 0.1
    within 1e-30 1.01e-30
    checked 0 '{"variables": ["x"], "residuals": ["x - t"],
        "data": {"t": [0.1, 0.300000000000000000000000000002]}}' 0.2
    within 1e-30 1.01e-30
}

@test "a curvature of -1e-20 is no minimum, and one of 1e-20 is" {
    checked 0 '{"variables": ["x", "y"], "minimize": "(x + y)^2 + 1e-20*(x - y)^2"}' 0
    within 0 1e-40
    run "$KKT" check - --certify --format json --at 0 \
        <<<'{"variables": ["x", "y"], "minimize": "(x + y)^2 - 1e-20*(x - y)^2"}'
    ((status == 1))
    unproved "curvature at the KKT point is not positive"
}

@test "curvature counts along the constraints only" {
    checked 0 '{"variables": ["x", "y"], "minimize": "x^2 - y^2", "constraints": ["y == 0"]}' 0
    within 0 1e-40
    checked 1 '{"variables": ["x", "y"], "minimize": "x^2 - y^2", "constraints": ["x == 0"]}' 0
    unproved "not positive"
}

@test "a flat valley and a quartic are not proved" {
    unsolved '{"variables": ["x", "y"], "minimize": "(x + y - 0.1)^2"}' --certify
    json '.status == "optimal"'
    unproved "curvature vanishes"
    checked 1 '{"variables": ["x"], "minimize": "x^4"}' 0
    unproved "curvature vanishes"
}

@test "a multiplier of -1e-30 has the wrong sign, and one of 0 has none" {
    local start='{"variables": ["x", "y"], "upper": [1, 0], "minimize":'
    checked 0 "$start"' "x^2 - 1e-30*y"}' 0
    within 0 1e-40
    run "$KKT" check - --certify --format json --at 0 <<<"$start"' "x^2 + 1e-30*y"}'
    ((status == 1))
    json '.certificate.proved == false'
    checked 1 "$start"' "x^2 + y^2 + y - y*(1 - 1e-30) - 1e30*y^2"}' 0
    unproved "the multiplier of the bound on y has the wrong sign"
    checked 1 "$start"' "x^2 + y^2"}' 0
    unproved "the multiplier of the bound on y is zero"
}

@test "a violation of 1e-30 is in the radius, or else there is no proof" {
    checked 0 '{"variables": ["x"], "minimize": "(x - 1)^2", "constraints": ["x <= 1 - 1e-30"]}' 1
    within 1e-30 1.01e-30
    checked 1 '{"variables": ["x"], "minimize": "x", "constraints": ["x >= 1", "x <= 1 - 1e-30"]}' 1
    json '.status == "optimal" and .certificate.proved == false'
    checked 1 '{"variables": ["x"], "constraints": ["x == 1", "x <= 1 - 1e-30"]}' 1
    json '.status == "feasible" and .certificate.proved == false'
}

@test "a limit that is met only to the tolerance is let go" {
    checked 0 '{"variables": ["x"], "minimize": "(x - 1)^2", "constraints": ["x <= 1 + 1e-30"]}' 1
    within 0 1e-40
}

@test "kinks, edges, dependent gradients, hooks and failed runs have their reasons" {
    checked 1 '{"variables": ["x"], "minimize": "abs(x) + x^2"}' 0
    unproved "'abs' has a kink"
    checked 1 '{"variables": ["x"], "lower": 0, "minimize": "x + x^2.5"}' 0
    unproved "'^' has the edge of its domain"
    unsolved '{"variables": ["x", "y"], "minimize": "x^2 + y^2",
        "constraints": ["x + y == 1", "2*x + 2*y == 2"]}' --certify
    unproved "dependent"
    unsolved '{"variables": ["x"], "minimize": "x"}' --certify
    unproved "its status is unbounded"
    # shellcheck disable=SC2016 # the field is awk's
    unsolved '{"variables": ["x"], "minimize": "f", "hook": {"outputs": ["f"],
        "command": ["mawk", "-W", "interactive", "{ printf \"%.17g\\n\", $1 * $1 }"]}}' \
        --certify --allow-hooks
    unproved "a hook"
}

@test "a fixed variable is a constant, and an inactive constraint need not be smooth" {
    solved '{"variables": ["x", "y"], "lower": [-5, 0.1], "upper": [5, 0.10],
        "minimize": "x^2 + y", "constraints": ["abs(x) <= 1"]}' --certify
    within 0 1e-15
}

# The first misfit falls for ever; each of the others has a maximum at the point checked.
@test "a row that takes a constant branch lends no curvature to the next" {
    run "$KKT" solve - --certify --format json <<<'{"variables": ["x"],
        "residuals": ["if(t > 0, exp(x), 0) - y"], "data": {"t": [0, 1], "y": [-1e70, -1]}}'
    ((status == 1))
    json '.certificate.proved == false'
    checked 1 '{"variables": ["x"], "residuals": ["min(t, cos(x)) - y"],
        "data": {"t": [0, 2], "y": [9, 0.5]}}' 0
    unproved "not positive"
    checked 1 '{"variables": ["x", "k"], "lower": [null, 3], "upper": [null, 3],
        "residuals": ["if(t > 0, x^2, k) - y"], "data": {"t": [0, 1], "y": [-5, 1]}}' 0,3
    unproved "not positive"
    checked 1 '{"variables": ["x", "z"], "constraints": ["z == x"],
        "residuals": ["if(t > 0, x*z, 0) - y"], "data": {"t": [0, 1], "y": [-5, 1]}}' 0
    unproved "not positive"
}

@test "a fit with branches is proved in any order of its rows" {
    local data
    for data in '"t": [0, 1], "y": [50, 4]' '"t": [1, 0], "y": [4, 50]'; do
        checked 0 '{"variables": ["x"], "residuals": ["if(t > 0, x^2, 0) - y"],
            "data": {'"$data"'}}' 2
        within 0 1e-40
        checked 0 '{"variables": ["x", "z"], "constraints": ["z == x"],
            "residuals": ["min(9*t, x*z) - y"], "data": {'"$data"'}}' 2
        within 0 1e-40
    done
}

@test "an angle may underflow" {
    local angle
    for angle in cos sin tan; do
        echo '{"variables": ["a"], "residuals": ["a*(1 + '$angle'(-exp(-t^2))) - y"],
            "data": {"t": [1, 500, 50000], "y": [1, 2, 2]}}' >p.json
        run -0 timeout 60 "$KKT" p.json --certify
        run -0 timeout 60 "$KKT" p.json --certify --digits 30
    done
}

@test "with no objective, a feasible point is proved" {
    solved '{"variables": ["x", "y", "z"], "start": [1, 0, 0], "lower": 0.3,
        "constraints": ["x^2 + y^2 + z^2 == 2", "y >= 0.7"]}' --certify
    within 0 1e-7
    checked 0 '{"variables": ["x", "y"], "constraints": ["x + y <= 1"]}' 0.1
    within 0 0
    checked 0 '{"variables": ["x", "y"],
        "constraints": ["x + y >= 0.3", "x - y >= 0.1", "x >= 0.2"]}' 0.2,0.1
    within 0 1e-16
    checked 1 '{"variables": ["x"], "constraints": ["(x - 1)^2 + 1 + 1e-30 == 1"]}' 1
    json '.certificate.proved == false'
}

# exp(200000) is beyond the range of exponents to which a solve on MPFR keeps.
wide_fit() {
    echo '{"variables": ["a"], "residuals": ["a + a/(1 + exp(t)) - y"],
        "data": {"t": [0, 200000], "y": [1, 2]}}'
}

@test "a proof does not depend on the solve before it" {
    wide_fit >wide.json
    echo '{"variables": ["x"], "minimize": "(x - 1)^2", "options": {"digits": 30}}' >first.json
    kkt 0 wide.json --certify --format json
    local alone=$output
    kkt 0 first.json wide.json --jobs 1 --certify --format json
    diff <(jq 'del(.seconds)' <<<"$alone") <(jq 'del(.seconds)' <<<"${lines[1]}")
}

@test "nor on one that ran out of memory" {
    (ulimit -v 300000 && "$KKT" --version) &>/dev/null || skip "a sanitizer needs more memory"
    wide_fit >wide.json
    echo '{"variables": 280, "minimize": "x1^4", "options": {"bits": 40960}}' >first.json
    ulimit -v 300000
    kkt 2 first.json wide.json --jobs 1 --certify --format json
    # shellcheck disable=SC2154 # bats sets stderr
    contains "$stderr" "not enough memory"
    json '.name == "wide" and .certificate.proved'
}

@test "a sweep proves each row, and fails if one is not proved" {
    echo '{"variables": ["x"], "lower": 0, "parameters": {"p": 1},
        "minimize": "(x - p)^2"}' >p.json
    kkt 1 sweep p.json --over p=-1,0,1 --certify --format json
    [[ $(jq -sc 'map(.certificate.proved)' <<<"$output") == '[true,false,true]' ]]
    kkt 1 sweep p.json --over p=-1,0,1 --certify
    contains "$output" "not proved: the multiplier"
}
