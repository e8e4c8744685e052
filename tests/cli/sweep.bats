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

@test "only a solved run is best, and the others are counted" {
    kkt 1 sweep "$ROSEN_SUZUKI" --method mon-gradient --epsilon 1e-4 --over alpha=0.5,1.9,9
    contains "$output" "solved: 0 of 3; not solved: 2 stopped, 1 failed"
    [[ ${lines[-1]} == "no run is solved, so none is best" ]]
    kkt 1 sweep "$CAN" --over max-iterations=1,100
    [[ ${lines[1]} == *limit*'out of iterations'* && ${lines[-2]} == "solved: 1 of 2; not solved: 1 limit" ]]
    [[ ${lines[-1]} == "${lines[2]}  best: fewest iterations" ]]
}

@test "a run at its limit is told as slow, stuck or diverging" {
    kkt 1 sweep "$ROSEN_SUZUKI" --method mon-gradient --max-iterations 500 --over alpha=1.9,5,9
    [[ ${lines[1]} == *' slow: '* && ${lines[2]} == *' no headway: '* && ${lines[3]} == *' diverging: '* ]]
}

@test "a chain, a shard and an interruption qualify the ranking" {
    kkt 0 sweep "$CAN" --over tol=1e-6,1e-7 --chain
    contains "${lines[-1]}" "best: fewest iterations, but in a chain"
    kkt 0 sweep "$CAN" --over volume=1:1:4 --shard 2/2
    contains "${lines[-1]}" "best: least objective in this shard"
    "$KKT" sweep "$CAN" --over volume=100:1:1e7 >all 2>errors 3>&- &
    until [[ -s all || -s errors ]]; do sleep 0.01; done
    kill -TERM $!
    wait $! || [ $? -eq 1 ]
    contains "$(tail -n 1 all)" "best: least objective before the interruption"
}

@test "--with moves in step with its --over, as in the table of 1976" {
    kkt 1 sweep "$ROSEN_SUZUKI" --method mon-gradient --epsilon 1e-4 --format json \
        --over start=0,1.1,1.2 --with start-multipliers=0,1.1:0.1:1.2 --over alpha=0.9,1.9
    jq -es 'map(.iterations) == [3113, 2292, 2432, 1956, 2382, 1931] and
        .[3].sweep == {start: 1.1, "start-multipliers": 1.1, alpha: 1.9}' <<<"$output"
    kkt 0 sweep "$CAN" --over method=sqp,interior --with volume=1,2 --with tol=1e-6,1e-7 --format json
    jq -es 'map([.method, .sweep.volume]) == [["sqp", 1], ["interior", 2]]' <<<"$output"
    refused "which has 2, not 3" sweep "$CAN" --over volume=1,2 --with start=1:1:3
    refused "after the --over" sweep "$CAN" --with start=1,2 --over volume=1,2
    refused "--with b=3,4" sweep "$CAN" --over volume,start=1,2
}

@test "a range with its step last keeps its meaning, with a note" {
    kkt 0 sweep "$CAN" --over volume=0.1:1.9:0.1 --format json
    ((${#lines[@]} == 1))
    contains "$stderr" "did you mean 0.1:0.1:1.9?"
    refused "did you mean 100:50:500?" sweep "$CAN" --over volume=100:500:50
    kkt 0 sweep "$CAN" --over volume=1:1:1,1:2:4,5:-2:1 --format json
    [[ -z $stderr ]]
}

@test "text has the digits that were asked for" {
    echo '{"parameters": {"a": 2}, "variables": 1, "start": 1, "constraints": ["x1^2 = a"]}' >p.json
    kkt 0 sweep p.json --over a=2,3 --digits 30
    [[ ${lines[1]} == *' 1.41421356237309504880168872421' ]]
    kkt 0 sweep p.json --over digits=20,40
    [[ ${lines[1]} == *' 1.4142135623730950488' && ${lines[2]} == *' 1.41421356237309504880168872420969807857' ]]
    kkt 0 sweep p.json --over bits=53,200
    contains "${lines[2]}" ' 1.4142135623730950488016887'
}
