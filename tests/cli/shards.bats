#!/usr/bin/env bats
# shellcheck disable=SC2154,SC2030,SC2031 # bats sets stderr, and gives each test its own variables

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

# Leaves shards 1, 2 and 4 of $SWEEP finished.
stop_halfway() {
    rm -rf all.json.shards once
    trouble_at_third_shard 'exit 2'
    KKT=$PWD/wrapper run -2 in_shards all.json
    contains "$output" "run this again to resume"
}

@test "a sweep does not resume after an edit to its problem or data, until that is undone" {
    mkdir "my fit" && cp "$PROBLEMS"/cooling.* "my fit"
    SWEEP=("my fit/cooling.json" --over 'max-iterations=1,2,3,4')
    stop_halfway
    for file in cooling.json cooling.csv; do
        echo >>"my fit/$file"
        KKT=$PWD/wrapper run -2 in_shards all.json
        contains "$output" "before a change to my fit/$file; remove it"
        cp "$PROBLEMS/$file" "my fit"
    done
    KKT=$PWD/wrapper in_shards all.json
    [[ $(paste -sd ' ' started) == "1/4 2/4 3/4 4/4 3/4" && $(wc -l <all.json) == 4 ]]
}

@test "the inputs of a sweep include hooks, names, and the files of its options" {
    mkdir p bin
    touch p/{model.py,lib.so,é.csv,m.nl,m.col} other.csv start.json bin/simulate
    chmod +x bin/simulate
    echo '{"hook": {"command": ["simulate", "-f", "model.py"]}}' >p/a.json
    echo '{"data": "é.csv", "hook": {"library": "./lib.so"}}' | iconv -f UTF-8 -t UTF-16 >p/b.json
    inputs() { PATH=$PWD/bin:$PATH "$ROOT/scripts/sweep-inputs" "$@" | xargs -0; }
    [[ $(inputs --allow-hooks p/a.json) == "$PWD/bin/simulate p/a.json p/model.py" ]]
    [[ $(inputs p/b.json --data=other.csv) == "other.csv p/./lib.so p/b.json p/é.csv" ]]
    [[ $(inputs p/m.nl --warm-start start.json) == "p/m.col p/m.nl start.json" ]]
}

@test "a shard during which its hook is edited does not count as finished" {
    cp "$PROBLEMS"/hooks/rosen-suzuki.* .
    SWEEP=(rosen-suzuki.json --allow-hooks --over 'max-iterations=1,2,3,4')
    trouble_at_third_shard 'echo >>rosen-suzuki.awk'
    KKT=$PWD/wrapper run -2 in_shards all.json
    contains "$output" "an input has changed"
    cp "$PROBLEMS"/hooks/rosen-suzuki.awk .
    KKT=$PWD/wrapper in_shards all.json
    [[ $(paste -sd ' ' started) == "1/4 2/4 3/4 3/4 4/4" ]]
}

@test "a folder without checksums resumes, unless an input is newer than it" {
    cp "$PROBLEMS/can.json" .
    SWEEP[0]=can.json
    stop_halfway
    rm all.json.shards/inputs
    touch -d tomorrow can.json
    KKT=$PWD/wrapper run -2 in_shards all.json
    contains "$output" "before a change to can.json"
    touch -d yesterday can.json
    KKT=$PWD/wrapper in_shards all.json
    [[ $(paste -sd ' ' started) == "1/4 2/4 3/4 4/4 3/4" ]]
    is_the_whole_sweep all.json
}

# half I FORMAT PROBLEM NAME: shard I of 2.
half() {
    "$KKT" sweep "$3" --over "$4=100,200" --format "$2" --shard "$1/2"
}

not_merged() {
    run -2 "$ROOT/scripts/merge-shards" "${@:2}"
    contains "$output" "$1"
    [[ -z $(compgen -G "$2*") ]]
}

@test "a merge refuses shards of different sweeps, and an output of the other format" {
    jq '.name = "tin"' "$PROBLEMS/can.json" >tin.json
    for format in csv json; do
        half 1 $format "$PROBLEMS/can.json" volume >1.$format
        half 2 $format "$PROBLEMS/can.json" volume >2.$format
        half 2 $format tin.json volume >tin
        half 2 $format "$PROBLEMS/can.json" max-iterations >iterations
        not_merged "different problems" all.$format 1.$format tin
        not_merged "not of one sweep" all.$format 1.$format iterations
    done
    not_merged "different formats" all 1.csv 2.json
    not_merged "1.json is JSON, not CSV" all.csv 1.json 2.json
    not_merged "1.csv is CSV, not JSON" all.jsonl 1.csv 2.csv
    for i in 1 2; do
        mkdir $i.shards && cp $i.csv $i.shards && echo "2 shards of sweep $i" >$i.shards/sweep
    done
    not_merged "not of one sweep" all.csv ./*.shards/*.csv
}

@test "a merge keeps the mode of its output, and a link to it" {
    for i in 1 2; do half $i csv "$PROBLEMS/can.json" volume >$i.csv; done
    install -m 640 /dev/null private.csv
    ln -s private.csv all.csv
    (umask 0 && "$ROOT/scripts/merge-shards" all.csv 1.csv 2.csv)
    [[ -L all.csv && $(stat -c %a private.csv) == 640 && $(wc -l <private.csv) == 3 ]]
}

# on_slurm OUTPUT SHARDS OPTION...: on the stand-ins of tests/cli/slurm, which run a job at once.
on_slurm() {
    PATH=$ROOT/tests/cli/slurm:$PATH "$ROOT/scripts/sweep-slurm" "$@" -- "${SWEEP[@]}"
}

@test "Slurm's tasks share the shards where an array is limited, and a path may hold %" {
    MAX_ARRAY_SIZE=4 on_slurm "5%a's.json" 5
    is_the_whole_sweep "5%a's.json"
    contains "$(<kkt-sweep.options)" "--array 1-3 "
    [[ ! -e "5%a's.json.shards" ]]
    SCHEDULER_PARAMETERS=bf_continue,max_array_tasks=2 on_slurm all.json 5
    contains "$(<kkt-sweep.options)" "--array 1-2 "
    MAX_ARRAY_SIZE=0 run -2 on_slurm none.json 5
    [[ ! -e none.json.shards ]]
}

@test "the merge job gets the account and the partition, and no other option of the shards" {
    options=(--cpus-per-task 2 -A lab --array 1-2%1 --partition=short --dependency afterok:7 -qlow)
    on_slurm all.json 2 "${options[@]}"
    [[ $(<kkt-sweep.options) == *".log ${options[*]}" ]]
    [[ $(<kkt-merge.options) == *"afterok:41 "*"merge.log -A lab --partition=short -qlow" ]]
    is_the_whole_sweep all.json
}

@test "a rejected submission leaves no folder of its own, and spares finished shards" {
    REJECT=kkt-sweep run -1 on_slurm all.json 9
    [[ ! -e all.json.shards ]]
    REJECT=kkt-merge run -1 on_slurm all.json 2
    by_hand=${lines[-1]}
    REJECT=kkt-sweep run -1 on_slurm all.json 2
    bash -c "$by_hand"
    is_the_whole_sweep all.json
}

@test "on Slurm, an edit stops the shards that follow it, and the next submission" {
    cp "$PROBLEMS/can.json" .
    SWEEP[0]=can.json
    trouble_at_third_shard 'echo >>can.json'
    KKT=$PWD/wrapper on_slurm all.json 4
    [[ ! -e all.json && $(echo all.json.shards/*.rows) == *1.rows*2.rows ]]
    contains "$(<all.json.shards/4.log)" "an input has changed"
    KKT=$PWD/wrapper run -2 on_slurm all.json 4
    contains "$output" "before a change to can.json"
}
