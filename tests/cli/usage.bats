#!/usr/bin/env bats
# Commands, flags and help.

load common

@test "--version names the program and its release" {
    kkt 0 --version
    [[ $output =~ ^kkt\ [0-9]+\.[0-9]+\.[0-9]+$ ]]
}

@test "each command has help, within 80 columns, by flag and by 'help'" {
    kkt 0 --help
    commands=$(sed -n '/^Commands:/,/^$/s/^  \([a-z]\+\) .*/\1/p' <<<"$output")
    contains "$commands" solve
    for command in $commands; do
        kkt 0 "$command" --help
        contains "$output" "Usage: kkt $command"
        [ "$(wc -L <<<"$output")" -le 80 ]
        [ "$output" = "$("$KKT" help "$command")" ]
    done
}

@test "the manual page has every flag and method" {
    flags=$({ "$KKT" --help && "$KKT" methods; } | grep -oE '^  (-., )?--[a-z-]+' | sed 's/.*--//')
    methods=$("$KKT" methods | grep '^[a-z]')
    contains "$flags" max-iterations
    for flag in $flags; do
        contains "$(<"$ROOT/man/kkt.1")" "Fl -$flag"
    done
    for method in $methods; do
        contains "$(<"$ROOT/man/kkt.1")" "Cm $method"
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
