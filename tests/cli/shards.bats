#!/usr/bin/env bats
# shellcheck disable=SC2154 # bats sets stderr

load common

# Some of its rows are unsolved, so that shards exit 1.
SWEEP=("$PROBLEMS/can.json" --over volume=100:100:600 --over 'max-iterations=1,50' --digits 30)

in_shards() {
    PARALLEL_HOME=$PWD "$ROOT/scripts/sweep-parallel" "$1" 4 --jobs 1 -- "${SWEEP[@]}" "${@:2}"
}

timeless() {
    sed 's/"seconds": [^,}]*//'
}

is_the_whole_sweep() {
    [[ $(wc -l <"$1") == 12 ]]
    diff <(timeless <"$1") <("$KKT" sweep "${SWEEP[@]}" --format json | timeless)
}

# Wraps kkt so that it logs its shard, and runs COMMANDS the first time that it is given shard 3.
trouble_at_third_shard() {
    cat >wrapper <<SCRIPT
#!/bin/bash
echo "\$*" | grep -o '[1-4]/4' >>started
if [[ \$* == *" 3/4 "* ]] && mkdir once 2>/dev/null; then $1; fi
exec "$KKT" "\$@"
SCRIPT
    chmod +x wrapper
}

@test "GNU parallel's shards merge into the whole sweep, with every digit" {
    in_shards "it's all.json"
    is_the_whole_sweep "it's all.json"
    [[ ! -e "it's all.json.shards" ]]
    in_shards all.csv
    python3 -c 'import csv
assert [int(row["index"]) for row in csv.DictReader(open("all.csv"))] == list(range(12))'
}

@test "after a kill, only the unfinished shards run again" {
    # shellcheck disable=SC2016 # the wrapper expands it
    trouble_at_third_shard 'printf "{\"na"; kill -KILL "$PARALLEL_PID"; exit 2'
    echo old >all.json
    KKT=$PWD/wrapper run -2 in_shards all.json
    [[ $(<all.json) == old ]]
    KKT=$PWD/wrapper run -2 in_shards all.json --tol 1e-3
    contains "$output" "another sweep"
    KKT=$PWD/wrapper in_shards all.json
    [[ $(paste -sd ' ' started) == "1/4 2/4 3/4 3/4 4/4" ]]
    is_the_whole_sweep all.json
}

@test "an interrupted shard is not taken for a finished one" {
    trouble_at_third_shard 'echo "kkt: interrupted" >&2; exit 1'
    KKT=$PWD/wrapper run -2 in_shards all.json
    KKT=$PWD/wrapper in_shards all.json
    [[ $(paste -sd ' ' started) == "1/4 2/4 3/4 4/4 3/4" ]]
    is_the_whole_sweep all.json
}

@test "a merge takes shards in any order, and refuses rows missing, repeated or cut" {
    for i in 1 2 3; do
        "$KKT" sweep "${SWEEP[@]}" --format json --shard $i/3 >$i || [[ $? == 1 ]]
    done
    head -c -9 3 >short
    "$ROOT/scripts/merge-shards" all.json 3 1 2
    for shards in "1 3:is missing" "1 2 2 3:comes twice" "1 2 short:short:4: not a whole row"; do
        # shellcheck disable=SC2086 # one word a shard
        run -2 "$ROOT/scripts/merge-shards" all.json ${shards%%:*}
        contains "$output" "${shards#*:}"
    done
    is_the_whole_sweep all.json
}

@test "a mistake in the sweep is shown once, and leaves nothing behind" {
    run -2 in_shards all.json --over volme=1,2
    [[ $(grep -c volme <<<"$output") == 1 && ! -e all.json.shards && ! -e all.json ]]
    run -2 in_shards all.json --plot a.svg
    contains "$output" "--plot cannot be used"
}
