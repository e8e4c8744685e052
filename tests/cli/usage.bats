#!/usr/bin/env bats
# Commands, flags and help.

load common

@test "--version names the program and its release" {
    kkt 0 --version
    [[ $output =~ ^kkt\ [0-9]+\.[0-9]+\.[0-9]+$ ]]
}

@test "each command has help, within 80 columns, by flag and by 'help'" {
    contains "$(commands)" solve
    for command in $(commands); do
        kkt 0 "$command" --help
        contains "$output" "Usage: kkt $command"
        [ "$(wc -L <<<"$output")" -le 80 ]
        [ "$output" = "$("$KKT" help "$command")" ]
    done
}

@test "methods lists options and defaults" {
    kkt 0 methods mon-gradient
    contains "$output" --alpha
    contains "$output" default
    refused "did you mean 'sqp'" methods spq
}

@test "bad usage is refused with a hint" {
    file=$PROBLEMS/rosen-suzuki.json
    refused "Usage: kkt"
    refused "no problem file" solve
    refused "did you mean 'solve'" slove "$file"
    refused "did you mean 'methods'" help method
    refused "did you mean '--digits'" "$file" --digit=3
    refused "did you mean '--trace'" "$file" -trace
    refused "--tol needs a value" "$file" --tol
    refused "--tol needs a value" "$file" --tol --quiet
    refused "text, json or csv" "$file" --format xml
    refused "not both" "$file" --trace --quiet
    refused "mon-gradient" "$file" --alpha 1
    refused "does not take --tol" methods --tol 1e-3
}

@test "flags stand anywhere, take '=' and negative values, and end at --" {
    cp "$PROBLEMS/rosen-suzuki.json" ./--trace
    kkt 0 --format=json solve --trace --start -1,0,0,0 -- --trace
    json '.trace[0].x == [-1, 0, 0, 0]'
}
