#!/usr/bin/env bats
# Verdicts on large sparse problems whose answers are known.

load common

# large N FILTER: a problem in N variables. In the jq filter, total(term) adds the term over the
# variables, and links(term) lists it over neighbours. In a term, X is a variable and Y the next.
large() {
    jq -n --argjson n "$1" '
        def each($term; $last): [range(1; $last + 1) as $j
            | $term | split("X") | join("x\($j)") | split("Y") | join("x\($j + 1)")];
        def total($term): each($term; $n) | join(" + ");
        def links($term): each($term; $n - 1);
        {variables: $n} + '"$2"
}

@test "a chain of inequalities is solved with exact multipliers" {
    # The nearest points to 0 that are 1 apart are j − 200.5; link j bears 2 Σ (200.5 − i), i ≤ j.
    solved "$(large 400 '{minimize: total("X^2"), constraints: links("Y - X >= 1")}')"
    json '.method == "interior" and (.x[0] | near(-199.5; 1e-9))'
    json '.multipliers[199] | near(-40000; 1e-6)'
}

@test "a large square system takes Newton's few steps, at any precision" {
    system=$(large 400 '{start: 2, constraints: (links("X^2 + Y^2/4 = 2.5") + ["x400^2 = 2"])}')
    solved "$system"
    json '.method == "newton" and .iterations <= 7'
    solved "$system" --digits 30
    digits_agree 29 "$(list_of x | head -n 1)" 1.41421356237309504880168872421
}

@test "auto takes interior for a sparse pattern, and sqp for a full one with limits" {
    solved "$(large 100 '{minimize: total("(X - 1)^2")}')"
    json '.method == "interior"'
    solved "$(large 100 '{minimize: (total("(X - 1)^2") + " + (" + total("X") + ")^2")}')"
    json '.method == "interior"'
    solved "$(large 100 '{lower: -1, minimize: (total("(X - 1)^2") + " + (" + total("X") + ")^2")}')"
    json '.method == "sqp"'
    solved "$(large 50 '{minimize: total("X^2"), constraints: links("Y - X >= 1")}')"
    json '.method == "interior"'
}

@test "a large problem that is infeasible or unbounded is told so" {
    unsolved "$(large 300 '{minimize: total("X^2"),
        constraints: (links("Y - X >= 1") + ["x300 - x1 <= 10"])}')"
    json '.status == "infeasible"'
    unsolved "$(large 300 '{minimize: total("X"), constraints: links("Y - X >= 1")}')"
    json '.status == "unbounded"'
}

@test "a flat point that is no minimum is left, however many variables there are" {
    unsolved "$(large 300 '{minimize: total("X^3"), start: 1}')"
    json '.status == "unbounded"'
    solved "$(large 300 '{minimize: (total("X^2") + " - x1^2 - x1^4"), lower: -1, upper: 1}')"
    json '.objective == -1'
}

@test "a large problem's asymptote is no optimum" {
    unsolved "$(large 300 '{minimize: total("1/X"), lower: 1, start: 2}')" --method interior \
        --max-iterations 300
    unsolved "$(large 300 '{minimize: ((links("(Y - 1)^2") | join(" + ")) + " + exp(-x1)")}')" \
        --method interior --max-iterations 200
    unsolved '{"variables": 1, "minimize": "exp(-x1)"}' --method interior
    json '.status == "stalled"'
}
