#!/usr/bin/env bats
# `kkt solve` as a Unix tool: files, streams, exit statuses and signals.
# shellcheck disable=SC2154 # bats sets stderr

load common

ROSEN_SUZUKI=$PROBLEMS/rosen-suzuki.json

@test "'-' is standard input" {
    kkt 0 solve - --format json <"$ROSEN_SUZUKI"
    json '.objective | near(-44; 1e-7)'
    [ -z "$stderr" ]
}

@test "a problem that is not solved gives exit status 1" {
    kkt 1 "$ROSEN_SUZUKI" --max-iterations 1 --format json
    json '.status == "limit" and (.message | length > 0)'
}

@test "bad files are reported and the others still solved" {
    echo '{"variables": }' >bad.json
    for format in json csv text; do
        kkt 2 bad.json "$ROSEN_SUZUKI" missing.json "$ROSEN_SUZUKI" --format $format
        [ "$(grep -c optimal <<<"$output")" -eq 2 ]
        contains "$stderr" bad.json:1
        contains "$stderr" missing.json
    done
}

@test "a flag that does not suit one of several files names that file" {
    echo '{"variables": 1, "minimize": "x1^2"}' >small.json
    kkt 2 small.json "$ROSEN_SUZUKI" --start 0,0,0,0 --format json
    contains "$stderr" "small.json: --start: 4 numbers for 1 variable"
    json '.status == "optimal"'
}

@test "--set changes a parameter" {
    echo '{"variables": 1, "parameters": {"a": 1}, "minimize": "(x1 - a)^2"}' >p.json
    kkt 0 p.json --set a=3/4 --format json
    json '.x[0] | near(0.75; 1e-8)'
}

@test "a result is written before the next file is read" {
    mkfifo results input
    "$KKT" "$ROSEN_SUZUKI" input --format json >results 3>&- &
    {
        read -r -t 20 first || true
        cat "$ROSEN_SUZUKI" >input
        cat >/dev/null
    } <results
    wait $!
    contains "$first" optimal
}

@test "a full disk is an error" {
    status=0
    "$KKT" "$ROSEN_SUZUKI" >/dev/full 2>errors || status=$?
    [ $status -eq 2 ]
    contains "$(<errors)" "cannot write"
}

@test "a closed pipe ends the run in silence, whether or not SIGPIPE is ignored" {
    mapfile -t files < <(yes "$ROSEN_SUZUKI" | head -n 500)
    for handling in --default-signal=PIPE --ignore-signal=PIPE; do
        env $handling "$KKT" "${files[@]}" missing.json 2>errors | head -n 1 >first
        [ -s first ]
        [ ! -s errors ]
    done
}

@test "Ctrl-C prints the point reached and leaves the other files" {
    "$KKT" "$ROSEN_SUZUKI" "$ROSEN_SUZUKI" --method mon-gradient --alpha 1e-9 --digits 100 \
        --max-iterations 1e12 --time-limit 20 --jobs 1 --format json >result 2>errors 3>&- &
    until ((0x$(awk '/^SigCgt/ { print $2 }' /proc/$!/status) & 2)) &&
        [ "$(readlink /proc/$!/exe)" = "$KKT" ]; do
        sleep 0.01
    done
    kill -INT $!
    status=0
    wait $! || status=$?
    [ $status -eq 1 ]
    [ "$(wc -l <result)" -eq 1 ]
    jq -e '.status == "limit" and (.message | test("interrupt")) and (.x | length == 4)' result
    contains "$(<errors)" "not begun"
}

@test "Ctrl-C at a terminal prints the best point, and stops a shell loop" {
    python3 - "$KKT" "$PROBLEMS/rosen-suzuki.json" <<'PYTHON'
import os, pty, signal, sys
loop = 'for i in 1 2; do "$0" "$1" --starts 1000000 --time-limit 20; echo went on; done'
child, terminal = pty.fork()
if child == 0:
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    os.execvp("bash", ["bash", "-c", loop, *sys.argv[1:]])
screen = os.read(terminal, 999)  # the line of progress
os.write(terminal, b"\x03")
try:
    while True:
        screen += os.read(terminal, 999)
except OSError:
    pass
status = os.waitpid(child, 0)[1]
assert b"objective" in screen and b"went on" not in screen, screen
assert os.WIFSIGNALED(status) and os.WTERMSIG(status) == signal.SIGINT, status
PYTHON
}

@test "a variable on which no constraint has a slope is still printed, at an infeasible point" {
    kkt 1 - --quiet --derivatives finite <<<'{"variables": ["x", "y"], "start": [5, 1],
        "minimize": "x + y", "constraints": ["(x - 7)^2 <= y", "y <= -1"]}'
    grep -Eq '^x +7$' <<<"$output"
}
