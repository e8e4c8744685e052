#!/usr/bin/env bats
# `kkt sweep`, and what it shares with `kkt solve`: jobs, shards and warm starts.
# shellcheck disable=SC2154 # bats sets stderr

load common

CAN=$PROBLEMS/can.json
ROSEN_SUZUKI=$PROBLEMS/rosen-suzuki.json

rows() {
    "$KKT" "$@" --format json | jq -c 'del(.seconds)'
}

@test "ranges step in exact decimal, and the last --over varies fastest" {
    rows sweep "$CAN" --over volume=0.1:0.1:1.9 --over start=1,2 >all
    jq -es 'map(.index) == [range(38)] and .[4].sweep == {volume: 0.3, start: 1} and
        .[37].sweep == {volume: 1.9, start: 2}' all
}

@test "text ends with the best row" {
    kkt 0 sweep "$CAN" --over volume=300,100,200
    [[ ${lines[-1]} == "${lines[2]}  best: least objective" ]]
}

@test "rows are the same for any jobs, and shards join into the whole" {
    sweep=(sweep "$CAN" --over volume=100:1:1300 --over 'bits=53,70')
    rows "${sweep[@]}" --jobs 1 >whole
    [ "$(wc -l <whole)" -eq 2402 ]
    for i in 1 2 3; do rows "${sweep[@]}" --jobs 3 --shard $i/3; done | cmp - whole
    rows "$PROBLEMS"/*.json --jobs 1 >whole
    for i in 1 2; do rows "$PROBLEMS"/*.json --jobs 3 --shard $i/2; done | cmp - whole
}

@test "an option goes to the methods that have it, and a refusal is a row" {
    kkt 1 sweep "$ROSEN_SUZUKI" --over method=mon-gradient,sqp --over alpha=5 --format json
    jq -es '.[0].status != "optimal" and .[1].status == "optimal"' <<<"$output"
    echo '{"variables": 1, "parameters": {"a": 0}, "lower": "a", "upper": 1, "minimize": "x1"}' >p.json
    kkt 1 sweep p.json --over a=2,0 --format json
    jq -es 'map(.status) == ["failed", "optimal"]' <<<"$output"
}

@test "a warm start or a chain begins at the solution" {
    "$KKT" "$CAN" --format json >result
    kkt 0 "$CAN" --warm-start result --format json
    json '.iterations == 0'
    rows sweep "$CAN" --over volume=500,500 --chain | jq -es '.[0].iterations > 0 and .[1].iterations == 0'
}

@test "bad grids are refused before any run" {
    refused "did you mean 'volume'" sweep "$CAN" --over volme=1
    refused "is 0" sweep "$CAN" --over volume=1:0:2
    refused "leads away" sweep "$CAN" --over volume=2:1:1
    refused "below 1" sweep "$CAN" --over tol=0.5:0.5:2
    refused "I from 1" sweep "$CAN" --over volume=1 --shard 0/2
}

@test "Ctrl-C leaves whole rows, and a full disk ends the sweep" {
    sweep=(sweep "$CAN" --over volume=100:1:1e7 --format json --jobs 2)
    "$KKT" "${sweep[@]}" >all 2>errors 3>&- &
    until [[ -s all || -s errors ]]; do sleep 0.01; done
    kill -INT $!
    wait $! || [ $? -eq 1 ]
    contains "$(<errors)" "not begun"
    jq -es 'map(.index) == [range(length)]' all
    "$KKT" "${sweep[@]}" >/dev/full 2>errors || [ $? -eq 2 ]
    contains "$(<errors)" "cannot write"
}
