#!/usr/bin/env bats
# One solve on several threads.

load common

CUBE=$ROOT/bench/cube.json

# digest ARGUMENT...: of the result and the trace, but for the time.
digest() {
    "$KKT" "$@" --trace --format json | sed 's/"seconds": [0-9.e-]*//' >result.json
    grep -q '"status": "optimal"' result.json
    md5sum <result.json
}

# wait_for_threads PID COUNT
wait_for_threads() {
    for _ in {1..2000}; do
        tasks=(/proc/"$1"/task/*)
        ((${#tasks[@]} < $2)) || return 0
        sleep 0.01
    done
    return 1
}

@test "a grid has the same result and trace for any --jobs" {
    alone=$(digest "$CUBE" --set N=9 --jobs 1)
    [[ $(digest "$CUBE" --set N=9 --jobs 2) == "$alone" ]]
    [[ $(digest "$CUBE" --set N=9 --jobs 3) == "$alone" ]]
}

@test "a time limit and SIGTERM stop all the jobs of a factorisation" {
    run -1 timeout -s KILL 60 "$KKT" "$CUBE" --set N=14 --bits 2000 --jobs 3 --time-limit 0.3 --format json
    json '.status == "limit"'
    "$KKT" "$CUBE" --set N=14 --bits 200 --jobs 3 --format json >result.json &
    wait_for_threads $! 3
    kill -TERM $!
    wait $! || status=$?
    ((status == 1))
    jq -e '.status == "limit" and (.message | test("interrupted"))' result.json
}

@test "short of memory, a team solves or refuses" {
    (ulimit -v 100000 && "$KKT" --version) &>/dev/null || skip "a sanitizer needs more memory"
    alone=$(digest "$CUBE" --set N=9 --jobs 1)
    [[ $(ulimit -v 100000 && digest "$CUBE" --set N=9 --jobs 8) == "$alone" ]]
    ulimit -v 200000
    refused "memory" "$CUBE" --jobs 3
}

@test "a small problem needs no room for the heap to grow by a long step" {
    (ulimit -v 100000 && "$KKT" --version) &>/dev/null || skip "a sanitizer needs more memory"
    ulimit -d 20000
    "$KKT" "$ROOT/problems/can.json"
}
