#!/usr/bin/env bats
# Results carry names, by which check and a warm start follow a model that has been edited.

load common

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    problem '["a", "b", "c"]' '["first", "second"]' >abc.json
    "$KKT" abc.json --format json >result
}

# problem VARIABLES CONSTRAINTS: a, b, c and d would be 1, 2, 3 and 4, but that a, b <= 0.
problem() {
    jq -n --argjson names "$1" --argjson rows "$2" '{a: 1, b: 2, c: 3, d: 4} as $best
        | {first: "a", second: "b"} as $limited
        | {variables: $names, start: 7, minimize: $names | map("(\(.) - \($best[.]))^2") | join("+"),
           constraints: $rows | map({name: ., formula: $limited[.], upper: 0})}'
}

begins_at() {
    kkt 0 "$1" --warm-start "$2" --method sqp --trace --format json
    json ".trace[0].x | all_near($3; 1e-12)"
}

@test "a result names its variables and constraints" {
    jq -e '.variable_names == ["a", "b", "c"] and .constraint_names == ["first", "second"]' result
}

@test "a reordered model takes the point and the multipliers by name" {
    problem '["c", "a", "b"]' '["second", "first"]' >cab.json
    kkt 0 check cab.json --at result --format json
    json '(.x | all_near([3, 0, 0]; 1e-12)) and .notes == null'
    begins_at cab.json result '[3, 0, 0]'
    json '.iterations == 0 and (.multipliers | all_near([4, 2]; 1e-9))'
}

@test "a new variable has its own start, and check refuses to guess it" {
    problem '["d", "a", "c"]' '["first"]' >dac.json
    begins_at dac.json result '[7, 0, 3]'
    json '.notes | any(contains("matched 2 of 3 variables and 1 of 1 constraints"))'
    json '.x | all_near([4, 0, 3]; 1e-9)'
    refused 'result:1: a value for "d" is missing' check dac.json --at result
}

@test "a variable that is gone is passed over, with a note" {
    problem '["c", "a"]' '["first"]' >ca.json
    kkt 0 check ca.json --at result
    contains "$output" "the model lacks 1 of the result's 3 variables"
}

@test "a result without names, or with all of them other, is taken in order" {
    jq -c 'del(.variable_names, .constraint_names)' result >nameless
    begins_at abc.json nameless '[0, 0, 3]'
    jq -c '.variable_names = ["p", "q", "r"]' result >renamed
    begins_at abc.json renamed '[0, 0, 3]'
    kkt 0 check abc.json --at renamed
    contains "$output" "has none of the variables"
    problem '["d"]' '[]' >d.json
    refused '"x" must be a list of 1 numbers' d.json --warm-start nameless
    refused 'which has none of its names' d.json --warm-start result
}

@test "names that do not fit the numbers are refused, and one given twice is no match" {
    jq -c '.variable_names = ["a", "b"]' result >short
    refused 'short:1: "variable_names" must be a list of 3 names' check abc.json --at short
    jq -c '.constraint_names[1] = 2' result >number
    refused 'item 2 of "constraint_names" is not a text' abc.json --warm-start number
    jq -c '.variable_names = ["a", "b", "b"]' result >twice
    refused 'a value for "b" is missing' check abc.json --at twice
}

@test "CSV ends with the standard errors that JSON has" {
    echo '{"variables": ["a", "b"], "data": {"t": [0, 1, 2, 3], "y": [1, 2, 2, 4]},
           "residuals": ["a + b*t - y"]}' >line.json
    kkt 0 line.json --format json
    errors=$(list_of standard_errors | paste -sd ,)
    kkt 0 line.json --format csv
    [[ ${lines[0]} == *,a,b,se:a,se:b && ${lines[1]} == *,"$errors" ]]
    kkt 0 abc.json --format csv
    [[ $output != *se:* ]]
}
