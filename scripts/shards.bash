# What sweep-parallel and sweep-slurm share. Both are called as
#     SCRIPT OUTPUT N [ENGINE-OPTION...] -- FILE SWEEP-OPTION...
# This sets output, count, folder, engine_options and merge, and defines shard_command.
# shellcheck disable=SC2034 # the scripts use them

fail() {
    echo "${0##*/}: $1" >&2
    exit 2
}

usage="usage: ${0##*/} OUTPUT SHARDS [OPTION...] -- FILE --over NAME=VALUES..."
[[ $# -ge 4 && $2 =~ ^[1-9][0-9]*$ ]] || fail "$usage"
output=$(realpath -- "$1") count=$2
shift 2
engine_options=()
while [[ $# -gt 0 && $1 != -- ]]; do
    engine_options+=("$1")
    shift
done
(($# > 1)) || fail "$usage"
shift
for word in "$@"; do
    [[ $word != --@(trace|plot|shard)?(=*) ]] || fail "${word%%=*} cannot be used here"
done

case $output in
*.csv) format=csv ;;
*.json | *.jsonl) format=json ;;
*) fail "OUTPUT must end in .csv, .json or .jsonl" ;;
esac
kkt=${KKT:-kkt}
sweep="${kkt@Q} sweep ${*@Q} --format $format"
merge=$(dirname "$(realpath "$0")")/merge-shards

# Shards of two different sweeps must never meet in one file.
folder=$output.shards
mkdir -p "$folder"
[[ -e $folder/sweep ]] || echo "$count shards of $sweep" >"$folder/sweep"
[[ $(<"$folder/sweep") == "$count shards of $sweep" ]] ||
    fail "$folder holds the shards of another sweep; remove it to start afresh"

# shard_command I JOBS: a line of shell that prints the rows of a shard, and succeeds if they are
# all there. kkt exits 1 both when a row is unsolved, which is still a finished shard, and when it
# is interrupted.
shard_command() {
    echo "{ said=\$($sweep --shard $1/$count --jobs $2 2>&1 >&3); code=\$?; } 3>&1;" \
        "test -z \"\$said\" || echo \"\$said\" >&2;" \
        "case \$said in *interrupted*) false ;; *) test \$code -le 1 ;; esac"
}
