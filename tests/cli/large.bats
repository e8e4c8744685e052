#!/usr/bin/env bats
# What lies before and after the solve of a large problem.

load common

# bowl N: the nearest point to (1, 2, ... N) with x ≥ 0, and x_j ≤ 1 for j = 400 to 600.
bowl() {
    jq -n --argjson n "$1" '{variables: $n, lower: 0, start: 2,
        minimize: [range(1; $n + 1) | "(x\(.) - \(.))^2"] | join(" + "),
        constraints: [range(400; 601) | "x\(.) <= 1"]}'
}

@test "text summarises a large result, and JSON holds it all" {
    bowl 800 >bowl.json
    kkt 0 bowl.json
    contains "$output" "variables    800, with values from 1 to 800"
    contains "$output" "constraints  201, with values from 1 to 1; 201 at an upper limit"
    contains "$output" "--format json or csv"
    [[ $(grep -c '^x[0-9]' <<<"$output") == 10 ]]
    grep -q '^x800 ' <<<"$output"
    grep -q '^c192 ' <<<"$output" # the tenth largest multiplier
    [[ $output != *c191* ]]
    kkt 1 bowl.json --format json --trace --max-iterations 0
    json '(.x | length) == 800 and (.trace[0].x | length) == 800'
}

@test "a result of 1000 rows is printed whole" {
    bowl 799 >bowl.json
    kkt 1 bowl.json --max-iterations 0
    [[ $(grep -c '^[xc][0-9]' <<<"$output") == 1000 ]]
}

@test "a long run shows its progress on a terminal" {
    cat >slow.json <<'JSON'
{"variables": 2, "minimize": "0", "start": [3, 1], "constraints": ["x1^2 + x2^2 = -1"]}
JSON
    python3 - "$KKT" <<'PYTHON'
import os, pty, subprocess, sys
terminal, stderr = pty.openpty()
run = subprocess.Popen([sys.argv[1], "slow.json", "--method", "mon-gradient", "--time-limit", "60",
                        "--max-iterations", "2000000000"], stdout=subprocess.DEVNULL, stderr=stderr)
os.close(stderr)
try:
    shown = os.read(terminal, 200).decode()
finally:
    run.kill()
assert "iteration" in shown and "violation" in shown, shown
PYTHON
}
