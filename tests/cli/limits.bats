#!/usr/bin/env bats
# What is too large is refused with its limit, and what is not is accepted, in little memory.

load common

# Caps the rest of the test at 1 GB, unless the program is built with a sanitizer, which needs more.
cap_memory() {
    if (ulimit -v 1000000 && "$KKT" --version) &>/dev/null; then
        ulimit -v 1000000
    fi
}

# chain N COUNT SIGN: a problem whose objective joins COUNT of its N variables in turn by SIGN.
chain() {
    awk -v n="$1" -v count="$2" -v sign="$3" 'BEGIN {
        printf "{\"variables\": %d, \"start\": 1, \"minimize\": \"x1", n
        for (i = 1; i < count; i++) printf "%sx%d", sign, i % n + 1
        print "\"}" }'
}

@test "a huge file and endless input" {
    cap_memory
    truncate -s 3G huge.json
    refused "huge.json: the file is too large: the limit is 2000 MB" huge.json
    refused "<stdin>: " - < <(yes)
    refused "not a text file" /dev/zero
}

@test "too many variables or constraints, and too deep a nest" {
    cap_memory
    refused "from 1 to 10000000, not 2000000000" - <<<'{"variables": 2000000000}'
    refused "10000001 variables are too many: the limit is 10000000" - <<<$'g3\n10000001 0 1'
    refused "10000001 constraints are too many: the limit is 10000000" - <<<$'g3\n1 10000001 1\n'
    refused "nested too deeply: the limit is 64" - < <(printf '[%.0s' {1..65})
}

@test "dense algebra is limited at the precision asked for" {
    cap_memory
    refused "65536 variables and 0 constraints need up to 544.0 GB in double, and the limit is 8 GB" \
        - --method sqp <<<'{"variables": 65536}'
    refused "so use --method interior" - --method huang <<<'{"variables": 65536}'
    refused "--certify is dense" - --certify <<<'{"variables": 65536}'
    refused "--derivatives finite is dense" - --derivatives finite <<<'{"variables": 65536}'
    chain 400 400 + >wide.json
    refused "too large for dense algebra: 400 variables" wide.json --digits 10000 --method sqp
    refused "13.1 GB at 10000 digits" check wide.json --at 1 --digits 10000 --certify
    chain 2000 2000 '^2+' >wide.json
    kkt 1 wide.json --max-iterations 0 --format json
    json '.objective == 2000'
}

@test "a sparse problem is limited by the memory that there is" {
    cap_memory
    refused "not enough memory: 500000 variables and 0 constraints" - --digits 10000 \
        <<<'{"variables": 500000}'
}

@test "a long chain is refused only if its derivatives are too many" {
    cap_memory
    chain 2000 100000 '*' >long.json
    refused "more than 50000000 partial derivatives" long.json --method sqp
    chain 2 100000 '*' >long.json
    kkt 1 long.json --max-iterations 0 --format json
    json '.objective == 1'
}

@test "many threads leave memory for their solves" {
    cap_memory
    kkt 0 sweep "$PROBLEMS/can.json" --over volume=301:1:600 --jobs 200 --digits 30 --format csv
    [[ $(grep -c optimal <<<"$output") == 300 ]]
}
