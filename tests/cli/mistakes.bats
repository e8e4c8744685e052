#!/usr/bin/env bats
# A newcomer's mistakes: each is refused before anything is solved, and the message leads to the fix.

load common

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    cp "$PROBLEMS/can.json" .
}

# file_refused PART MEMBERS: the problem has a variable x and those members.
file_refused() {
    refused "$1" - <<<"{\"variables\": [\"x\"], $2}"
}

@test "a mistyped file or command" {
    refused "did you mean 'can.json'" can
    refused "did you mean './can.json'" ./cna.json
    refused "'kkt --help' lists the commands" run can.json
    refused "did you mean '--version'" version
    refused "the command comes first: kkt sweep" can.json sweep --over volume=1,2
    refused "'kkt sweep' does" can.json --over volume=1,2
    refused "'kkt check' does" can.json --at 1,2
}

@test "a value that has come loose from its option" {
    refused "write --set volume=500" can.json volume=500
    refused "write --over volume=1,2" sweep can.json volume=1,2
    refused "--set NAME=VALUE" can.json --set volume 500
    refused "--start 1,2" can.json --start 1 2
    refused "a switch takes no value" can.json --certify true
    refused "two hyphens" can.json —digits 50
}

@test "a file with such a name is still a file" {
    for name in volume=500 2 true run; do
        cp can.json "$name"
        kkt 0 "$name" "$name"
    done
}

@test "another program's option" {
    refused "--set NAME=VALUE" can.json --volume 500
    refused "'--max-iterations'" can.json --maxiter 5
    refused "'--digits'" can.json --precision 50
    refused "'--jobs'" can.json -j4
    refused "> FILE" can.json -o result.txt
    refused "--format json" can.json --json
    refused "--trace" can.json --verbose
    refused "see 'kkt solve --help'" can.json -z
    refused "the methods are auto, sqp, interior" can.json --method ipopt
}

@test "a wrong value" {
    refused "--start moves the variables" can.json --set radius=5
    refused 'did you mean "radius"' can.json --start raduis=5
    refused "3 numbers for 2 variables" can.json --start 1,2,3
    refused "decimal point" can.json --tol 0,001
    refused "FIRST:STEP:LAST" sweep can.json --over volume=100:500
    refused "FIRST:STEP:LAST" sweep can.json --over volume=100..500
}

@test "another format's key or shape" {
    file_refused 'write "minimize" or "maximize"' '"objective": "x^2"'
    file_refused '"lower" and "upper"' '"bounds": [[0, 1]]'
    file_refused 'did you mean "start"' '"x0": [1]'
    file_refused 'inside "options"' '"method": "sqp"'
    file_refused 'continuous' '"integer": ["x"]'
    file_refused 'put it in [ ]' '"constraints": "x >= 1"'
    file_refused 'only how it is solved' '"options": {"format": "json"}'
    file_refused 'double quotes' "'minimize': 'x^2'"
    refused 'such as ["x", "y"]' - <<<'{"variables": "x, y"}'
}

@test "another language's formula" {
    file_refused 'declare it under "variables"' '"minimize": "x^2 + y^2"'
    file_refused 'give just the formula' '"minimize": "f(x) = x^2"'
    file_refused 'write exp(x)' '"minimize": "np.exp(x)"'
    file_refused 'write 2*x' '"minimize": "2x"'
    file_refused 'write >=' '"constraints": ["x => 1"]'
}

@test "an option or a data file taken for a parameter" {
    refused "write --alpha 1.5" can.json --set alpha=1.5
    refused "write --data a.csv" can.json --set data=a.csv
    refused 'kkt PROBLEM --data' sweep can.json --over data=a,b
    refused 'kkt PROBLEM --data' sweep - --over data=../a.csv,b.csv \
        <<<'{"variables": ["m"], "residuals": ["m - y"]}'
}
