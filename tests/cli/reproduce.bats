#!/usr/bin/env bats
# kkt reproduce. Each test runs in an empty folder, so nothing comes from the checkout.

load common

# table NAME ARGUMENT...: the table as JSON.
table() {
    kkt 0 reproduce --format json "$@"
}

# verdicts_are LETTERS: the first letter of each row's verdict.
verdicts_are() {
    json "[.rows[].verdict[0:1]] | join(\"\") == \"$1\""
}

# values_of COLUMN [READING]: a jq filter for its recomputed values.
values_of() {
    echo "[.rows[].recomputed[${2:-0}].values[\"$1\"].value]"
}

# says PART, omits PART: of the text, wherever its lines are broken.
says() {
    contains "${output//$'\n'/ }" "$1"
}

omits() {
    [[ ${output//$'\n'/ } != *"$1"* ]]
}

@test "every table is listed, and printed within 100 columns" {
    kkt 0 reproduce --list --format json
    local names name
    names=$(jq -r .table <<<"$output")
    [[ $(wc -l <<<"$names") == $(find "$PROBLEMS/tables" -name '*.json' | wc -l) ]]
    kkt 0 reproduce
    for name in $names; do
        contains $'\n'"$output" $'\n'"$name: "
    done
    (($(wc -L <<<"$output") <= 100))
    kkt 0 reproduce mon-1977-1 huang-1 --bits 8
    (($(wc -L <<<"$output") <= 100))
}

@test "the 1976 tables do not reproduce, and the last row's f is not that of its x" {
    table mon-1976
    verdicts_are ddddddddd
    json "$(values_of iters)[0:3] == [3113, 2799, 2292]"
    json "$(values_of x2)[0:3] | all_near([1.0795177873, 1.0884052430, 1.0958130983]; 1e-9)"
    json "$(values_of f 1)[8] | near(-43.9151; 5e-5)"
}

@test "Table 1 of 1977 comes from the modified method, and not from the one it names" {
    table mon-1977-1
    verdicts_are aaaaccacc
    json "$(values_of iters) == [339, 271, 211, 342, 272, 212, 492, 372, 276]"
    json '.rows[8].recomputed[0].detail == "x4 by 5e-5, iters -38"'
    json "$(values_of f 1) | all(near(-44.9234; 1e-4))"
    json 'all(.rows[].recomputed[1]; .verdict == "differs" and .values.f.status == "stopped")'
}

@test "Table 2 of 1977 stops on the multipliers" {
    table mon-1977-2
    verdicts_are acaacaaaa
    json "$(values_of iters) == [501, 385, 290, 505, 387, 292, 657, 488, 357]"
    json "$(values_of iters 1)[0:3] == [339, 271, 211]"
}

@test "Huang's tables reproduce in part" {
    table huang-1
    verdicts_are addaaaaaaadaadaannnnn
    table huang-2
    verdicts_are adaaaaadaaaaaaaaaaa
    json "$(values_of 2F)[1] | near(0.0902; 1e-4)"
    kkt 0 reproduce huang-1
    contains "$output" "The run ends at iteration 6"
}

@test "Mukai and Polak's order is 2, also where the errors are below the least double" {
    table mukai-polak
    json "$(values_of order) | map(values) | length >= 8 and all(near(2; 0.1))"
    table mukai-polak --digits 700
    json "$(values_of order) | map(values) | length >= 8 and all(near(2; 0.1))"
}

@test "Sagara and Fukushima's method and sqp find the same minima at the paper's sizes" {
    table sagara-fukushima
    json '[.rows[] | select(.verdict == "similar")] | length == 11'
    json '.rows | length == 12 and all(.recomputed[0].values |
        .["SQP f"].status == "optimal" and (.f.value / .["SQP f"].value | near(1; 1e-3)))'
}

@test "rounding explains what short words spoil, and not a misprint" {
    table mon-1977-2 --bits 24
    json '.bits == 24 and .rows[0].verdict == "close" and .rows[0].rounding_could_explain'
    json '.rows[4] | .printed.iters == "349" and .rounding_could_explain == false'
    table huang-2 --digits 50
    json '[.rows[].rounding_could_explain | values] == [false, false]'
    kkt 0 reproduce huang-2 --digits 50
    contains "${output//$'\n'/ }" "rounding could not explain any row"
}

@test "a remark is made only where the rows bear it out" {
    local name bits remark
    while read -r name bits remark; do
        kkt 0 reproduce "$name"
        says "$remark"
        omits "too low"
        kkt 0 reproduce "$name" --bits "$bits"
        omits "$remark"
        says "The precision is too low to tell"
    done <<'CASES'
huang-1 8 every row reproduces
huang-2 12 while those after it do
mon-1976 12 with a digit inserted
mon-1977-1 16 this table comes from the modified method
mon-1977-2 16 suggests a misprint
CASES
    table huang-2 --bits 12
    json '.notes | any(test("too low.* 15 of the 19 rows")) and all(test("slip") | not)'
}

@test "in double, every remark in the tables' files is borne out" {
    local name
    for name in huang-1 huang-2 mon-1976 mon-1977-1 mon-1977-2; do
        table "$name"
        json "$(jq '[.remarks[].text]' "$PROBLEMS/tables/$name.json") - .notes == []"
    done
}

@test "an order is judged only where the errors are small enough to show it" {
    kkt 0 reproduce mukai-polak --bits 24
    says "56.77  cannot tell"
    says "Verdicts at 24 bits: cannot tell 10."
    says "The precision is too low to tell"
    table mukai-polak --bits 53
    json '[.rows[].verdict | values] == ["agrees", "agrees"]'
}

@test "five printed objectives of 1976 are not those of their points, at any precision" {
    kkt 0 reproduce mon-1976
    says "In 5 of the 9 rows, the printed f differs"
    says "they are rows 1, 4, 7, 8, 9."
    says "differs: f by 14"
    table mon-1976 --bits 12
    json '[.rows[].recomputed[1].verdict[0:1]] | join("") == "daadaaddd"'
}

@test "at extended precision the text has the iterates, with every digit" {
    local -a x
    kkt 1 "$PROBLEMS/rosen-suzuki.json" --method mon-modified --stop-on w --epsilon 1e-4 \
        --epsilon1 1e-5 --start 0.6 --alpha 0.9 --digits 30 --format json
    mapfile -t x < <(list_of x)
    ((${#x[1]} > 25))
    kkt 0 reproduce mon-1977-2 --digits 30
    says "x2  ${x[1]} "
    kkt 0 reproduce huang-1 --digits 30
    [[ $(grep -c '^k = .* digits:$' <<<"$output") == 16 ]]
    grep -A 1 '^k = 1,' <<<"$output" | grep -Eq '[0-9]{25}'
    kkt 0 reproduce huang-2 --digits 30
    says "k = 1, to 30 digits:   x1  0.0454954954954954954954954954955"
    kkt 0 reproduce huang-1
    omits "digits:"
}

@test "the start of a name is answered with what to type" {
    refused "type 'kkt reproduce mon-1977-1 mon-1977-2'" reproduce mon-1977
    refused "one full name from: huang-1 huang-2" reproduce --problem huang
}

@test "the manual's count for Huang's first table is the program's" {
    table huang-1
    local count
    count=$(jq '[.rows[] | select(.verdict == "agrees")] | length' <<<"$output")
    grep -q "huang-1. | $count of 21 values agree" "$ROOT/docs/papers.md"
}

@test "each command gives the numbers that it is named for" {
    kkt 0 reproduce --format csv
    python3 - "$output" <<'PYTHON'
import csv, fractions, functools, json, math, os, shlex, subprocess, sys

@functools.cache
def result_of(command: str) -> dict:
    script = f'kkt() {{ {shlex.quote(os.environ["KKT"])} "$@"; }}; {command} --format json'
    output = subprocess.run(["bash", "-c", script], capture_output=True).stdout
    return json.loads(output, parse_float=fractions.Fraction)

checked = set()
for cell in csv.DictReader(sys.argv[1].splitlines()):
    quantity = cell["quantity"].removeprefix("SQP ")
    if not cell["recomputed"] or quantity == "order" or "(80" in cell["row"]:
        continue
    result = result_of(cell["command"])
    if quantity == "2F":
        value = result["trace"][int(cell["row"])]["merit"]
    elif quantity == "error":
        x = result["trace"][int(cell["row"])]["x"]
        value = max(abs(a - b) for a, b in zip(x, (0, 1, 2, -1)))
    elif quantity[0] == "x":
        value = result["x"][int(quantity[1]) - 1]
    else:
        value = result[{"f": "objective", "iters": "iterations"}[quantity]]
    assert math.isclose(value, float(cell["recomputed"]), rel_tol=1e-14, abs_tol=1e-199), cell
    checked.add(cell["table"])
assert len(checked) == 7, checked
PYTHON
}

@test "a command can be pasted from the text" {
    kkt 0 reproduce mon-1977-2
    mkdir bin
    ln -s "$KKT" bin/kkt
    local command
    command=$(grep -m 1 -A 1 '^  kkt ' <<<"$output")
    PATH=$PWD/bin:$PATH run -1 bash -c "$command --format json"
    json '.iterations == 501'
}

@test "a table's problem is the file in problems/" {
    "$KKT" reproduce --problem mon-1976 | cmp - "$PROBLEMS/rosen-suzuki.json"
    "$KKT" reproduce --problem huang-2 | cmp - "$PROBLEMS/huang-2.json"
}

@test "a member of the family is fixed by its name, and starts n/2 inside each constraint" {
    [[ $("$KKT" reproduce --problem sagara-30-5-1 | cksum) == "254860939 3565" ]]
    [[ $("$KKT" reproduce --problem sagara-30-5-2 | jq -c .start) != \
        $("$KKT" reproduce --problem sagara-30-5-1 | jq -c .start) ]]
    kkt 0 reproduce --problem sagara-10-4-7
    json '(.residuals | length) == 24 and all(.start[]; . >= 1 and . <= 5)'
    json 'all(.constraints[].linear[]; fabs <= 10) and all(.constraints[3].linear[]; . == -1)'
    # shellcheck disable=SC2016 # the variable is jq's
    json '.start as $x | [.constraints[] | .upper - ([.linear, $x] | transpose |
        map(.[0] * .[1]) | add)] | all_near([5, 5, 5, 5]; 1e-9)'
}

@test "bad names and options are refused before anything is printed" {
    refused "did you mean 'huang-1'" reproduce huang-2 huang1
    refused "unknown problem" reproduce --problem nothing
    refused "N must be even" reproduce --problem sagara-5-2-1
    refused "M must be from 1 to N" reproduce --problem sagara-4-5-1
    refused "is not sagara-N-M-SEED" reproduce --problem sagara-30-5
    refused "nothing else" reproduce --problem huang-1 huang-2
    refused "does not take --alpha" reproduce --alpha 1
    refused "not both" reproduce --digits 20 --bits 24
    refused "--bits: expected" reproduce --bits 2
}
