#!/usr/bin/env bats
# The README, the manual pages and the help say what the program does.
# shellcheck disable=SC2016 # backquotes and dollars are those of Markdown and sed

load common

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    mkdir build
    ln -s "$KKT" build/kkt
    ln -s "$PROBLEMS" problems
    PATH=$PWD/build:$PATH
}

# fenced LANGUAGE [PAGE]: the blocks of that language, in the README by default.
fenced() {
    sed -n "/^\`\`\`$1\$/,/^\`\`\`\$/{/^\`\`\`/!p}" "${2:-$ROOT/README.md}"
}

# displayed PATTERN: the example in kkt-problem(5) that matches.
displayed() {
    sed 's/\\(ha/^/g; s/\\-/-/g' "$ROOT/man/kkt-problem.5" | awk -v pattern="$1" '
        /^\.EE/ && text ~ pattern { printf "%s", text; exit }
        { text = /^\.EX/ ? "" : text $0 "\n" }'
}

# Each command on standard input must succeed, and there must be some. Only a rough point that is
# checked, or one where a paper's rule has stopped, may fall short of optimal.
all_succeed() {
    local examples example
    mapfile -t examples < <(sed -z 's/\\\n//g')
    ((${#examples[@]} > 0))
    for example in "${examples[@]}"; do
        echo "$example"
        run timeout 300 bash -o pipefail -c "$example" </dev/null
        ((status == 0)) || [[ $status == 1 && $example =~ --at\ [0-9]|--epsilon ]]
    done
}

# The time differs from run to run, and what is left of a residual from one libm to another.
steady() {
    sed -E 's/[0-9.]+ [µm]?s$/TIME/; s/-?[0-9.]+e-(0?[7-9]|[1-9][0-9])\b/0/g; s/ +/ /g'
}

@test "the README's problem gives the output that it shows" {
    fenced json >can.json
    command=$(fenced console | sed -n 's/^\$ //p')
    bash -c "$command" >real.txt
    grep -q optimal real.txt
    diff <(fenced console | sed 1d | steady) <(steady <real.txt)
}

@test "the README's commands run" {
    fenced sh | grep -v '^make ' | all_succeed
}

@test "the README names make's targets, and links to every page and only to what exists" {
    targets=$(grep -oP '(^|`|sudo )make \K[a-z]+' "$ROOT/README.md")
    for target in $targets; do
        grep -q "^$target:" "$ROOT"/Makefile "$ROOT"/*/*.mk
    done
    links=$(grep -oP '\]\(\K[^):#]+(?=[)#])' "$ROOT/README.md")
    for link in $links; do
        [ -e "$ROOT/$link" ]
    done
    for page in "$ROOT"/docs/*.md; do
        contains "$links" "${page#"$ROOT/"}"
    done
}

@test "the tutorial's commands run, and print the lines that it shows" {
    fenced sh "$ROOT/docs/tutorial.md" | bash -e -o pipefail | tr -s ' ' >printed.txt
    mapfile -t shown < <(fenced text "$ROOT/docs/tutorial.md" | tr -s ' ')
    ((${#shown[@]} > 10))
    for line in "${shown[@]}"; do
        contains "$(cat printed.txt)" "$line"
    done
    [ -s blood.svg ]
}

@test "the problems of docs/indexed.md are solved" {
    awk '/^```$/ { file = "" } file { print > file } /^```json$/ { file = "model" ++count ".json" }' \
        "$ROOT/docs/indexed.md"
    [ -e model4.json ]
    kkt 0 model*.json
}

@test "the examples of kkt(1) run" {
    sed -n '/^\.Sh EXAMPLES/,$s/^\.Dl //p' "$ROOT/man/kkt.1" | all_succeed
}

@test "the examples in the help run" {
    for command in $(commands); do
        "$KKT" help "$command" | sed '1,/^Examples:/d'
    done | all_succeed
}

@test "the examples of kkt-problem(5) work" {
    [ "$(grep -c '^\.EX' "$ROOT/man/kkt-problem.5")" -eq 8 ] # a new one needs its lines here

    displayed '"variables"' >can.json
    kkt 0 can.json
    sed -i '/minimize/s/height/hieght/' can.json
    refused "$(displayed hieght)" can.json

    solved "$(displayed 'link:')"
    json '.objective | near(-0.3024; 1e-4)'

    solved "{\"variables\": [\"a\", \"tau\"], \"start\": 1, $(displayed '"data"')}"
    json '.x | all_near([5.08, 2]; 0.05)'

    while read -r written value; do
        printf 'x;y\n1;%s\n' "$written" >one.csv
        solved '{"variables": ["a"], "residuals": ["a - y"]}' --data one.csv
        json ".x[0] | near($value; 1e-12)"
    done < <(displayed '15%' | sed -nE 's/^([^ ]+) +is (-?[0-9.]+)$/\1 \2/p')

    displayed 'import sys' >model.py
    solved "{\"variables\": 2, \"start\": 5, \"lower\": 1, \"upper\": 10, $(displayed '"hook"')}" \
        --allow-hooks
    json '.x | all_near([2.4, 10]; 1e-5)'

    grep -qF "$(displayed 'int kkt_hook' | grep .)" "$ROOT/include/kkt_hook.h"
}

@test "kkt(1) describes every command, method and flag, and no flag that is gone" {
    for name in $(commands) $("$KKT" methods | grep '^[a-z]'); do
        grep -qE "^\.It (.* )?Cm $name( |$)" "$ROOT/man/kkt.1"
    done
    # shellcheck disable=SC2046 # one word a command
    diff <({ "$KKT" help $(commands) && "$KKT" methods; } | flags_in_help) \
        <(grep -oP '(?<=\bFl )-(?!name\b)[a-z][a-z0-9-]*' "$ROOT/man/kkt.1" | sed 's/^/-/' | sort -u)
}
