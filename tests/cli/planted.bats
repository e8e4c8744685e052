#!/usr/bin/env bats
# Random problems with a planted answer, rewritten at random: see tests/planted.

load common

@test "no verdict on a planted problem is false, and nearly all are right" {
    "$ROOT/tests/planted/run" "$KKT" 153
}

@test "a program that calls every start optimal is caught" {
    cat >liar <<'SCRIPT'
#!/bin/sh
"$KKT" "$@" --max-iterations 0 | sed 's/"status": "[a-z]*"/"status": "optimal"/'
SCRIPT
    chmod +x liar
    run -1 "$ROOT/tests/planted/run" ./liar 3 --family saddle
    contains "$output" "above the least"
}
