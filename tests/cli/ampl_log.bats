# The log under -AMPL, as the clients of Ipopt parse it.
# shellcheck disable=SC2154 # bats sets status, output and stderr

load common

setup() {
    cd "$BATS_TEST_TMPDIR" && cp "$ROOT/tests/nl/signs.nl" p.nl
}

# rows: the lines of $output that a client takes for iterations.
rows() {
    grep -E '^\s*[0-9]' <<<"$output"
}

count() {
    sed -n 's/^Number of Iterations\.\.\.\.: //p' <<<"$output"
}

# The table has ten columns, and a line for each iteration; the last is two lines above the count.
is_well_formed() {
    [[ $(grep -c '^iter' <<<"$output") == 1 ]]
    [[ $(rows | awk '{ print $1 }') == "$(seq 0 "$(count)")" ]]
    rows | awk 'NF != 10 { exit 1 }
        { for (k = 2; k <= NF; k++) if ($k !~ /^(-|-?[0-9]+\.[0-9]+(e[-+][0-9]+)?)$/) exit 1 }'
    [[ $(grep -B2 '^Number of Iterations' <<<"$output" | head -n 1) == "$(rows | tail -n 1)" ]]
}

@test "the log has a line for each iteration, whatever the method, precision or search" {
    for option in method=auto method=interior method=sqp digits=40 starts=4 max_iter=0; do
        kkt 0 p -AMPL "$option"
        is_well_formed
        grep -qE "^method .*: $(count) iterations?," <<<"$output"
    done
}

@test "the log says whose it is, and keeps the lines of the plain report" {
    kkt 0 p -AMPL linear_solver=ma27
    [[ ${lines[0]} == 'This is kkt '* && $output != *'running with linear solver'* ]]
    grep -qE '^status +optimal' <<<"$output"
    [[ ${lines[-1]} == 'EXIT: Optimal Solution Found.' ]]
    digits_agree 8 "$(awk '/^objective / { print $2 }' <<<"$output")" \
        "$(awk '/^Objective\.+:/ { print $3 }' <<<"$output")"
    kkt 0 p -AMPL max_iter=0
    [[ ${lines[-1]} == 'EXIT: Maximum Number of Iterations Exceeded.' ]]
}

@test "the table has the figures of the trace, and a barrier only where there is one" {
    kkt 0 p.nl --method interior --trace --format json
    local figures
    figures=$(jq -r '.trace[1] | [.objective, .feasibility, .stationarity, (.mu | log10), .step] | @tsv' \
        <<<"$output" | awk '{ printf "%.7e %.2e %.2e %.1f %.2e", $1, $2, $3, $4, $5 }')
    kkt 0 p -AMPL method=interior
    [[ $(rows | awk '$1 == 1 { print $2, $3, $4, $5, $6 }') == "$figures" ]]
    kkt 0 p -AMPL method=sqp
    [[ $(rows | awk '{ print $5, $7 }' | sort -u) == '- -' ]]
}

@test "a name is not taken for an iteration or a heading" {
    awk 'NR == 2 { print "2nd_stage"; for (j = 1; j < $1; j++) print "iterate" j }' p.nl >p.col
    kkt 0 p -AMPL
    contains "$output" 2nd_stage
    is_well_formed
}

@test "the screen and the file each have a level" {
    kkt 0 p -AMPL print_level=0 output_file=run.log
    [[ -z $output ]]
    output=$(<run.log)
    is_well_formed
    kkt 0 p -AMPL output_file=run.log file_print_level=3
    is_well_formed
    output=$(<run.log)
    [[ -z $(rows) && $(count) -gt 0 ]]
}

@test "print_frequency_iter thins the table, but for its last line" {
    kkt 0 p -AMPL method=interior print_frequency_iter=4
    (($(count) > 4))
    [[ $(rows | awk '{ print $1 }') == "$({ seq 0 4 "$(count)" && count; } | uniq)" ]]
}

@test "a log file that cannot be opened is an error, and one that fills is reported" {
    refused "cannot write 'missing/run.log'" p -AMPL output_file=missing/run.log
    kkt 0 p -AMPL output_file=/dev/full
    contains "$stderr" "cannot write '/dev/full'"
}
