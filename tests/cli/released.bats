# Files that a released version read or wrote: see tests/released/README.md.

load common

RELEASED=$ROOT/tests/released/1
RESULTS=$RELEASED/results

setup() {
    cp -r "$RELEASED/problems/." "$BATS_TEST_TMPDIR"
    cd "$BATS_TEST_TMPDIR" || return
    ${CC:-cc} -shared -fPIC -o library.so library.c
}

# keeps RELEASED TODAY
keeps() {
    python3 "$ROOT/tests/released/compare.py" "$@"
}

# problem_of RESULT: a result's name begins with that of its problem.
problem_of() {
    local name=${1##*/}
    echo "${name%%.*}.json"
}

@test "each released command gives the answers, the keys and the columns that it gave" {
    local result arguments
    diff <(cut -d ' ' -f 1 "$RELEASED/commands" | sort) <(ls "$RESULTS")
    while read -r result arguments; do
        # shellcheck disable=SC2086 # the arguments are words
        "$KKT" $arguments >today </dev/null
        keeps "$RESULTS/$result" today
    done <"$RELEASED/commands"
}

@test "the comparison notices a lost key, a moved column and another answer" {
    local change
    for change in 'del(.kkt.feasibility)' 'del(.seconds)' 'del(.trace[].merit)' '.x[1] += 1e-4'; do
        jq -c "$change" "$RESULTS/fit.trace.json" >today
        run -1 keeps "$RESULTS/fit.trace.json" today
        contains "$output" 'results[0].'
    done
    sed '1s/iterations,evaluations/evaluations,iterations/' "$RESULTS/sweep.csv" >today
    run -1 keeps "$RESULTS/sweep.csv" today
    contains "$output" 'the columns were'
}

@test "check takes each released result, and finds its point solved" {
    local result
    for result in "$RESULTS"/*.json; do
        kkt 0 check "$(problem_of "$result")" --at "$result" --allow-hooks --tol 1e-6 --format json
        json ".x | all_near($(jq -c .x "$result"); 1e-14)"
    done
    kkt 0 check tables.json --at "$RESULTS/batch.jsonl" --tol 1e-6
}

@test "a released result is read to its last digit" {
    kkt 0 check tables.json --at "$RESULTS/tables.digits.json" --digits 28 --certify --format json
    json '.certificate.radius < 1e-27'
}

@test "a warm start begins at each released result, and has little left to do" {
    local result
    for result in "$RESULTS"/*.json; do
        kkt 0 "$(problem_of "$result")" --warm-start "$result" --allow-hooks --method sqp \
            --trace --format json
        json ".iterations <= 2 and (.trace[0].x | all_near($(jq -c .x "$result"); 1e-14))"
    done
    kkt 0 fit.json --warm-start "$RESULTS/batch.jsonl" --format json
    json '.iterations <= 2'
}

@test "released shards merge with every row, to the released sweep" {
    "$ROOT/scripts/merge-shards" merged.csv "$RESULTS"/shard-{2,1}.csv
    diff merged.csv <(cat "$RESULTS/shard-1.csv" && tail -n +2 "$RESULTS/shard-2.csv")
    keeps "$RESULTS/sweep.csv" merged.csv
    "$ROOT/scripts/merge-shards" merged.jsonl "$RESULTS"/shard-{2,1}.jsonl
    diff merged.jsonl <(cat "$RESULTS"/shard-{1,2}.jsonl)
}
