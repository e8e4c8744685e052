#!/usr/bin/env bats
# What results look like as text, JSON and CSV.
# shellcheck disable=SC2154 # bats sets stderr

load common

ROSEN_SUZUKI=$PROBLEMS/rosen-suzuki.json

# cell HEADING ROW: a field of the CSV in $output, which must have no quoted commas.
cell() {
    awk -F, -v heading="$1" -v row="$2" '
        NR == 1 { for (i = 1; i <= NF; i++) if ($i == heading) column = i }
        NR == row + 1 { print column ? $column : "no such column" }' <<<"$output"
}

@test "JSON is one line with the documented keys" {
    kkt 0 "$ROSEN_SUZUKI" --format json
    [ ${#lines[@]} -eq 1 ]
    json '["name", "method", "bits", "status", "objective", "x", "multipliers", "bound_multipliers",
           "kkt", "curvature", "iterations", "evaluations", "seconds"] - keys == []'
    json '(.kkt | keys) == ["complementarity", "feasibility", "stationarity"]'
    json '.bits == 53 and .method != "auto" and (has("trace") | not)'
    json '[.x, .multipliers, .bound_multipliers | length] == [4, 3, 4]'
}

@test "a JSON trace has every iteration from the start" {
    kkt 0 "$ROSEN_SUZUKI" --format json --trace
    json '[.trace[].iteration] == [range(.iterations + 1)]'
    json '.trace | all(["x", "objective", "merit", "stationarity", "feasibility"] - keys == [])'
}

@test "what is not finite is null in JSON and empty in CSV" {
    echo '{"variables": 1, "minimize": "log(-1 - x1^2)"}' >p.json
    kkt 1 p.json --format json
    contains "$output" '"objective": null'
    kkt 1 p.json --format csv
    [ -z "$(cell objective 1)" ]
    kkt 1 p.json --format csv --trace
    contains "$output" failed
}

@test "names stay text, and send no control character to the terminal" {
    printf '%s' '{"name": "=a,\"b\"\u001b[2J\u009b", "variables": 1, "minimize": "x1^2",
        "constraints": [{"name": "@c\r\n\u0007", "formula": "x1", "lower": 1}]}' >p.json
    for format in text csv json; do
        kkt 0 p.json --format $format
        [ "$(LC_ALL=C tr -d '\n -~' <<<"$output")" = "" ]
    done
    json '.name == "=a,\"b\"\u001b[2J\u009b"'
    kkt 0 p.json --format csv
    [[ ${lines[1]} == "\"'=a,\"\"b\"\""* ]]
    refused 'a\x1b' $'a\e.json'
}

@test "CSV has one header for problems with different variables" {
    echo '{"variables": ["a", "status"], "lower": 2, "minimize": "a + status"}' >p.json
    echo '{"variables": ["b", "a"], "minimize": "(a - 3)^2", "constraints": ["b = 5"]}' >q.json
    kkt 0 p.json q.json --format csv --digits 6
    [ ${#lines[@]} -eq 3 ]
    [ "$(cell status 1) $(cell x:status 1) $(cell a 1) $(cell z:a 1)" = "optimal 2 2 -1" ]
    [ "$(cell name 2) $(cell a 2) $(cell b 2)" = "q 3 5" ]
    [ -z "$(cell b 1)$(cell y:c1 1)$(cell x:status 2)" ]
}

@test "a CSV trace has a row an iteration, and the status in the last" {
    kkt 1 "$ROSEN_SUZUKI" --format csv --trace --max-iterations 2 --start 1,2,3,4
    [ ${#lines[@]} -eq 4 ]
    [ "$(cell iteration 1) $(cell x3 1) $(cell iteration 3) $(cell status 3)" = "0 3 2 limit" ]
    [ "$(awk -F, '{ print NF }' <<<"$output" | sort -u | wc -l)" -eq 1 ]
}

@test "text shows the answer without rounding noise, and which constraints are active" {
    kkt 0 "$ROSEN_SUZUKI"
    grep -E '^iter +objective' <<<"$output"
    grep -E '^objective +-44$' <<<"$output"
    grep -E '^x1 +0$' <<<"$output"
    [ "$(grep -cE ' [12] +active' <<<"$output")" -eq 2 ]
    kkt 0 "$ROSEN_SUZUKI" --quiet
    [ "$(grep -c '^iter' <<<"$output")" -eq 0 ]
    kkt 1 "$ROSEN_SUZUKI" --max-iterations 0 --start 9
    [ "$(grep -c VIOLATED <<<"$output")" -eq 3 ]
}

@test "text thins a long trace unless --trace is given" {
    slow=("$ROSEN_SUZUKI" --method mon-gradient --alpha 1e-6 --max-iterations 3000)
    kkt 1 "${slow[@]}"
    [ ${#lines[@]} -lt 200 ]
    grep -E '^ *3000 ' <<<"$output"
    kkt 1 "${slow[@]}" --trace
    [ ${#lines[@]} -gt 3000 ]
}

@test "text keeps within 100 columns and loses no digit" {
    echo '{"variables": 1, "minimize": "x1", "constraints": ["x1^2 <= 2"], "start": -1}' >p.json
    for digits in 20 60 1000; do
        kkt 0 p.json --digits $digits --format json
        root=$(grep -oP '"x": \[\K[^]]+' <<<"$output")
        [ ${#root} -ge $digits ]
        kkt 0 p.json --digits $digits
        [ "$(wc -L <<<"$output")" -le 100 ]
        contains "$(tr -d ' \n' <<<"$output")" "x1$root"
    done
}

@test "text aligns names by their width on the screen" {
    echo '{"variables": 1, "minimize": "x1^2", "constraints": [
        {"name": "応力", "formula": "x1", "upper": 1}, {"name": "größ", "formula": "x1", "upper": 1},
        {"name": "abcd", "formula": "x1", "upper": 1}]}' >p.json
    kkt 0 p.json
    rest=$(sed -n 's/^abcd//p' <<<"$output")
    contains "$output" "応力$rest"
    contains "$output" "größ$rest"
}
