# What sweep-parallel and sweep-slurm share. Both are called as
#     SCRIPT OUTPUT N [ENGINE-OPTION...] -- FILE SWEEP-OPTION...
# This sets output, count, folder, stamp, engine_options and merge, and defines open_folder and
# shard_command.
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
scripts=$(dirname "$(realpath "$0")")
merge=$scripts/merge-shards
folder=$output.shards
stamp="$count shards of $sweep"

# A line of sha256sum for each file that the rows depend on.
checksums=$("$scripts/sweep-inputs" "$@" | xargs -0r sha256sum --) || fail "cannot read the inputs"
[[ -n $checksums ]] ||
    echo "${0##*/}: there is no problem file here, so an edit to it would go unnoticed" >&2

# The inputs that have changed since the folder was made. Without checksums, dates have to tell.
edited_inputs() {
    local path
    if [[ -e $folder/inputs ]]; then
        echo "$checksums" | sort - "$folder/inputs" | uniq -u | cut -s -d ' ' -f 3- | sort -u
    else
        cut -s -d ' ' -f 3- <<<"$checksums" | while IFS= read -r path; do
            [[ ! $path -nt $folder/sweep ]] || echo "$path"
        done
    fi
}

# Makes the folder, or takes up that of the same sweep: rows of two must never meet in one file.
open_folder() {
    local edited afresh="remove it to start afresh"
    mkdir -p "$folder"
    if [[ -e $folder/sweep ]]; then
        [[ $(<"$folder/sweep") == "$stamp" ]] ||
            fail "$folder holds the shards of another sweep; $afresh"
        edited=$(edited_inputs)
        [[ -z $edited ]] ||
            fail "$folder holds shards from before a change to ${edited//$'\n'/, }; $afresh"
    else
        echo "$stamp" >"$folder/sweep"
    fi
    [[ -e $folder/inputs ]] || echo "$checksums" >"$folder/inputs"
}

# A line of shell that fails if an input has changed. It holds the checksums itself, since it may
# run on a host that cannot see the folder.
check_command() {
    local lines
    [[ -n $checksums ]] || { echo true && return; }
    mapfile -t lines <<<"$checksums"
    # shellcheck disable=SC2028 # the escape is for the printf in that line
    echo "{ printf '%s\\n' ${lines[*]@Q} | sha256sum --check --quiet --ignore-missing >&2 ||" \
        "{ echo 'an input has changed since the sweep began' >&2; false; }; }"
}
check=$(check_command)

# shard_command I JOBS: a line of shell that prints the rows of a shard, and succeeds if they are
# all there and come from the inputs that the sweep began with. kkt exits 1 both when a row is
# unsolved, which is still a finished shard, and when it is interrupted.
shard_command() {
    echo "$check || exit;" \
        "{ said=\$($sweep --shard $1/$count --jobs $2 2>&1 >&3); code=\$?; } 3>&1;" \
        "test -z \"\$said\" || echo \"\$said\" >&2;" \
        "case \$said in *interrupted*) false ;; *) test \$code -le 1 && $check ;; esac"
}
