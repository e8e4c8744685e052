# Helpers for the tests of the program, which begin with `load common`.
# shellcheck disable=SC2154 # bats sets status, output and stderr

bats_require_minimum_version 1.5.0

ROOT=$(realpath "$BATS_TEST_DIRNAME/../..")
KKT=$(realpath "${KKT:-$ROOT/build/kkt}")
export ROOT KKT PROBLEMS=$ROOT/problems

# The system's Python starts many times sooner than a version manager's stand-in for it.
[[ ! -x /usr/bin/python3 ]] || PATH=/usr/bin:$PATH

# Each test works in an empty folder of its own.
setup() {
    cd "$BATS_TEST_TMPDIR" || return
}

# kkt STATUS ARGUMENT...: runs the program, which must exit so; sets $output, $lines and $stderr.
kkt() {
    run "-$1" --separate-stderr "$KKT" "${@:2}"
}

# solved PROBLEM ARGUMENT..., unsolved PROBLEM ARGUMENT...: the problem is a text; the output, JSON.
solved() {
    kkt 0 solve - --format json "${@:2}" <<<"$1"
}

unsolved() {
    kkt 1 solve - --format json "${@:2}" <<<"$1"
}

# json FILTER: the jq filter is true of the first object in $output. It may use near(b; tolerance)
# on a number, and all_near(list; tolerance) on a list.
json() {
    # shellcheck disable=SC2016 # the variables are jq's
    local definitions='def near(b; tolerance): (. - b | fabs) <= tolerance;
        def all_near($b; $t): length == ($b | length) and
            ([., $b] | transpose | all(.[0] - .[1] | fabs <= $t));'
    jq -en "$definitions input | $1" <<<"$output" >/dev/null
}

# contains TEXT PART
contains() {
    [[ $1 == *"$2"* ]] || {
        printf 'expected "%s" in:\n%s\n' "$2" "$1"
        return 1
    }
}

# refused PART ARGUMENT...: exit status 2, no output, and PART in the message.
refused() {
    kkt 2 "${@:2}"
    [[ -z $output ]]
    contains "$stderr" "$1"
}

# digits_agree COUNT A B: two decimal texts differ by at most 10^-COUNT of max(1, |A|).
digits_agree() {
    python3 - "$@" <<'PYTHON'
import sys
from fractions import Fraction
count, a, b = int(sys.argv[1]), Fraction(sys.argv[2]), Fraction(sys.argv[3])
sys.exit(None if abs(a - b) * 10**count <= max(1, abs(a)) else f"{sys.argv[2]} is not {sys.argv[3]}")
PYTHON
}

# list_of KEY: the numbers of the first list of that name in $output, one a line, with every digit.
list_of() {
    grep -o "\"$1\": \[[^]]*" <<<"$output" | head -n 1 | cut -d '[' -f 2 | tr -s ', ' '\n'
}

# agree_to_45_digits ARGUMENT...: runs at 50 and 100 digits end at the same x. Give
# --max-iterations, so that they end at the same iterate.
agree_to_45_digits() {
    local coarse fine j
    run --separate-stderr "$KKT" "$@" --digits 50 --format json
    mapfile -t coarse < <(list_of x)
    run --separate-stderr "$KKT" "$@" --digits 100 --format json
    mapfile -t fine < <(list_of x)
    ((${#coarse[@]} > 0 && ${#coarse[@]} == ${#fine[@]}))
    for j in "${!coarse[@]}"; do
        digits_agree 45 "${coarse[j]}" "${fine[j]}"
    done
}

# commands: their names. flags_in_help: the long flags that the help on standard input lists.
commands() {
    "$KKT" --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]\+\) .*/\1/p'
}

flags_in_help() {
    sed -n 's/^  \(-., \)\?\(--[a-z0-9-]\+\).*/\2/p' | sort -u
}
