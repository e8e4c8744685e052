#!/usr/bin/env bats
# Problems in users' own units, on which a false claim is easy to make.

load common

@test "a trace species has its small amount, not 0" {
    local mix='{"variables": ["a", "b"], "start": 0.5, "lower": 0,
        "minimize": "a*log(a) + b*log(b) + 40*b", "constraints": ["a + b = 1"]}'
    local method
    for method in sqp interior; do
        solved "$mix" --method $method
        json '.x[1] / (-40 | exp) | near(1; 1e-9)'
    done
}

@test "a narrow wedge of descent is found" {
    solved '{"variables": ["x", "y"], "lower": -1, "upper": 1, "minimize": "(x - 3*y)^4 - y^4/1000"}'
    json '.objective < -1e-5'
}

@test "a millisecond is a conflict, even in epoch seconds" {
    unsolved '{"variables": ["a", "b"],
        "constraints": ["b - a >= 30", "a >= 1700000000", "b <= 1700000029.999"]}'
    json '.status == "infeasible" and (.message | test("linear"))'
}

@test "a corner with no multipliers is no optimum" {
    run "$KKT" solve - --format json --method interior <<<'{"variables": ["x", "y"], "lower": 0,
        "minimize": "(x - 1000)^2 + (y - 1000)^2", "constraints": ["x*y = 0"]}'
    json '.status != "optimal" or (.objective | near(1e6; 1e-3))'
}

@test "text shows a small value, and hides only rounding" {
    kkt 0 solve - --quiet <<<'{"variables": ["C", "x"], "minimize": "(C - 4.7e-12)^2 + (x - 1)^2"}'
    [[ $output =~ C\ +4\.7e-12 ]]
}

@test "a valley too narrow for double is settled on MPFR, or stated as a doubt" {
    local fit='{"variables": ["a", "b", "c"], "residuals": ["a + b*t + c*t^2 - y"],
        "data": {"t": [2000000000, 2000000001, 2000000002, 2000000003], "y": [0, 1, 4, 9]}}'
    solved "$fit"
    json '(.x[2] | near(1; 1e-12)) and .bits == 53 and any(.notes[]; test("512 bits"))'
    run "$KKT" solve - --format json --bits 53 <<<"$fit"
    json '.status != "optimal" or any(.notes[]; test("no higher precision"))'
}

@test "MPFR finds a faint fall along a flat direction, and soon confirms a level one" {
    local box='"variables": ["x", "y"], "start": 0, "lower": -1, "upper": 1' fall
    for fall in "1e-120*(x + y)^2" "1e-60*(x + y)^3" "1e-60*((x + y)^4 - (x + y)^6)"; do
        run "$KKT" - --format json <<<"{$box, \"minimize\": \"1 + (x - y/3)^2 - $fall\"}"
        json '.status != "optimal" or (.x[1] | fabs > 0.5)'
    done
    run "$KKT" - --format json <<<"{$box, \"minimize\": \"1e200*(x - y/3 - 0.1)^2 - y\"}"
    json '.status != "optimal" or .x[1] == 1'
    solved "{$box, \"minimize\": \"(x - y/3 - 1)^2 + (3*x - y)^2\"}"
    json '(.objective | near(0.9; 1e-12)) and .evaluations < 50 and any(.notes[]; test("512 bits"))'
}

@test "--max-iterations counts every step of every stage" {
    local limit
    for limit in 0 1 2 3 5 8 13 21 34; do
        run "$KKT" solve - --format json --max-iterations $limit <<<'{"variables": 2, "start": 1,
            "minimize": "x1", "constraints": ["x1^2 + x2^2 = -1", "x1 = x2"]}'
        json ".iterations <= $limit"
    done
}

@test "a kink that presses the wrong way is probed along the edges of a vertex" {
    solved '{"variables": ["a", "b"], "start": [5, 1], "lower": 0, "upper": [5, null],
        "maximize": "0.3*a + 0.5*max(b - 1, 0)", "constraints": ["a + b <= 6"]}'
    json '.objective | near(2.5; 1e-12)'
}

@test "neither an asymptote nor an underflow is an answer" {
    unsolved '{"variables": ["a"], "start": 1, "lower": 0, "maximize": "a/(1 + a)"}'
    json '.status == "stalled"'
    unsolved '{"variables": ["x", "y"], "constraints": ["y = exp(-x)", "y = 0"]}'
}

@test "a run that has strayed far does not take a distant bound for met" {
    run "$KKT" - --format json --method interior <<<'{"variables": 5, "start": 1, "lower": 1e-6,
        "minimize": "0.0624*(x1 + x2 + x3 + x4 + x5)",
        "constraints": ["61/x1^3 + 37/x2^3 + 19/x3^3 + 7/x4^3 + 1/x5^3 - 1 <= 0"]}'
    json '.status != "optimal" or (.objective | near(1.339956; 1e-6))'
}

@test "the curvature on a curved line of minima is flat at every precision" {
    local ridge='{"variables": ["a", "b", "s"], "start": [1, 2, 1], "lower": {"s": 0},
        "data": {"y": [1.2, 2.3, 2.9, 4.4], "t": [1, 2, 3, 4]},
        "log_likelihood": "-log(s) - (y - a*b*t)^2/(2*s^2)"}'
    solved "$ridge"
    json '.curvature == "flat"'
    solved '{"variables": ["a", "b"], "start": [1, 2], "minimize": "(a*b - 1.2)^2 + (a*b - 3)^2"}' --digits 30
    json '.curvature == "flat"'
}

@test "a weaker optimum says that variables may be far off, until --digits has settled them" {
    local growth='{"parameters": {"T": 500}, "variables": ["c[1:T]", "k[0:T]"], "start": 0.1, "lower": 0,
        "maximize": "sum(0.95^t*log(c[t]) for t = 1:T)",
        "constraints": ["c[t] + k[t] = k[t-1]^0.3 for t = 1:T", "k[0] = 0.05"]}'
    solved "$growth"
    json '.x[-1] < 1e-6 or (.notes | any(contains("far from its best value")))'
    solved "$growth" --digits 20
    json '.x[-1] < 1e-18 and (.notes // [] | all(contains("far from its best value") | not))'
}

@test "one variable that falls is found among many that are flat" {
    solved '{"variables": ["x[1:45]"], "minimize": "sum(x[i]^4 for i = 1:44) - x[45]^4 + x[45]^6"}'
    json '.objective | near(-4/27; 1e-9)'
}
