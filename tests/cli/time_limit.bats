#!/usr/bin/env bats
# A limit holds inside a single step, though each of these would take minutes.

load common

# stops_in_time ARGUMENT...: the program ends by itself, as `limit`, with a number for each variable.
stops_in_time() {
    run -1 --separate-stderr timeout -s KILL 15 "$KKT" "$1" --time-limit 0.3 "${@:2}" --format json
    json '.status == "limit" and (.message | test("time")) and all(.x[]; type == "number")'
}

# coupled N: every variable meets every other, and half of them end on a bound.
coupled() {
    jq -n --argjson n "$1" '[range(1; $n + 1)] as $all | {variables: $n, start: 0.7, lower: 0,
        minimize: ("(" + ($all | map("x\(.)/\(. + 2)") | join(" + ")) + ")^4 + " +
                   ($all | map("(x\(.) - \(. % 7 - 3)/7)^2") | join(" + ")))}' >coupled.json
}

# long_tape: ten thousand sines.
long_tape() {
    jq -n '{variables: 1, start: 0.7, minimize: ([range(1; 10001) | "sin(x1/\(.))"] | join(" + "))}' >tape.json
}

@test "inside a QP and a factorisation" {
    coupled 2500
    stops_in_time coupled.json --method sqp
    json '.objective > 0'
    coupled 250
    stops_in_time coupled.json --method interior --bits 30000 --time-limit 1.5 # time for a first value
    json '.objective > 0'
}

@test "inside the first evaluation, which leaves only the start" {
    long_tape
    stops_in_time tape.json --bits 40000
    json '.x == [0.7] and .objective == null'
    for format in text csv; do
        kkt 1 tape.json --bits 40000 --time-limit 0.1 --format $format
        contains "$output" limit
    done
    kkt 1 check tape.json --at 0.5 --bits 40000 --time-limit 0.1
    contains "$output" "out of time"
}

@test "inside a pass over the data, on the ladder of --digits" {
    jq -n '{variables: 1, start: 1, residuals: ["exp(x1*t/1e4) - 2"], data: {t: [range(8000)]}}' >fit.json
    run -1 --separate-stderr timeout -s KILL 15 "$KKT" fit.json --digits 10000 --time-limit 1 --format json
    json '.status == "limit" and .correct_digits < 10000 and (.x[0] | near(1.22; 0.2))'
}

@test "SIGTERM prints the point, as Ctrl-C does" {
    long_tape
    for signal in INT TERM; do
        run -1 --separate-stderr timeout --preserve-status -s $signal -k 15 1.5 "$KKT" tape.json \
            --bits 40000 --format json
        json '.status == "limit" and .message == "interrupted" and .x == [0.7]'
    done
}
