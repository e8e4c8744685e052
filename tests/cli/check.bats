#!/usr/bin/env bats
# kkt check
# shellcheck disable=SC2154 # bats sets stderr

load common

# checked STATUS PROBLEM POINT ARGUMENT...
checked() {
    kkt "$1" check - --at "$3" --format json "${@:4}" <<<"$2"
}

@test "a printed iterate gets its multipliers, its KKT point and its right digits" {
    kkt 1 check "$PROBLEMS/rosen-suzuki.json" --at 0.005355,1.000254,2.002725,-0.985844 --format json
    json '.status == "stopped" and (.objective | near(-43.99194; 1e-4))'
    json '(.multipliers | all_near([1, 0, 2]; 0.05)) and .multipliers[1] == 0'
    json '(.nearest | all_near([0, 1, 2, -1]; 1e-14)) and (.distance | near(0.014156; 1e-12))'
    json '.right_digits == [2, 3, 2, 1] and .curvature == "positive"'
}

@test "the solution itself is optimal" {
    kkt 0 check "$PROBLEMS/rosen-suzuki.json" --at 0,1,2,-1 --format json
    json '(.multipliers | all_near([1, 0, 2]; 1e-13)) and .distance < 1e-14'
}

@test "every example's result file passes, in double and at 40 digits" {
    local problem precision
    for problem in "$PROBLEMS"/*.json; do
        for precision in --bits=53 --digits=40; do
            "$KKT" "$problem" $precision --format json >result.json
            kkt 0 check "$problem" $precision --at result.json
        done
    done
}

@test "a saddle is found as the nearest point, and is not optimal" {
    local saddle='{"variables": 2, "minimize": "x1^2 - x2^2 + x2^4"}'
    checked 1 "$saddle" 0.01,0.01
    json '(.nearest | all_near([0, 0]; 1e-15)) and .nearest_curvature == "negative"'
    checked 1 "$saddle" 0
    json '.curvature == "negative" and (.message | test("not a minimum"))'
}

@test "a limit that pulls the wrong way gets no multiplier" {
    checked 1 '{"variables": 1, "lower": 0, "minimize": "(x1 - 1)^2"}' 0
    json '.bound_multipliers == [0] and .nearest == [1]'
}

@test "points outside the bounds or the domain are judged as they are" {
    checked 1 '{"variables": 1, "lower": 1, "minimize": "x1^2"}' 0.5
    json '.x == [0.5] and .nearest == [1] and (.message | test("violated"))'
    checked 1 '{"variables": 1, "minimize": "x1 - log(x1)"}' -1
    json '.status == "failed" and .nearest == null and (.message | test("log"))'
}

@test "from far away the default method takes over, and says so" {
    checked 1 '{"variables": 1, "minimize": "sqrt(1 + x1^2)"}' 3
    json '(.nearest | all_near([0]; 1e-12)) and (.notes[0] | test("Newton"))'
}

@test "mistakes name their cause" {
    local problem=$PROBLEMS/rosen-suzuki.json
    refused "--at" check "$problem"
    refused "2 numbers for 4 variables" check "$problem" --at 1,2
    refused "no file 'result.jsn'" check "$problem" --at result.jsn
    refused "does not take --method" check "$problem" --at 0 --method sqp
    "$KKT" "$PROBLEMS/can.json" --format json >can.json
    refused "can.json:1: \"x\" must be a list of 4 numbers" check "$problem" --at can.json
    cat can.json can.json >two.json
    refused "holds 2 results" check "$PROBLEMS/can.json" --at two.json
}

@test "a second --at wins, and says so" {
    kkt 0 check "$PROBLEMS/rosen-suzuki.json" --at 5 --at 0,1,2,-1
    contains "$stderr" "--at 5 is not checked"
}

@test "a point without --at is told what to type" {
    local problem=$PROBLEMS/rosen-suzuki.json
    refused "write --at 0,1,2,-1" check "$problem" 0,1,2,-1
    refused "write --at -1,1,2,0" check "$problem" -1,1,2,0
    refused "write --at '0 1 2 -1'" check "$problem" 0 1 2 -1
    refused "write --at x1=0,x2=1" check "$problem" x1=0,x2=1
    refused "write --at result.json" check "$problem" result.json
    refused "write --table $PROBLEMS/iterates.csv" check "$problem" "$PROBLEMS/iterates.csv"
}

@test "blanks in --at are fine" {
    local problem=$PROBLEMS/rosen-suzuki.json point
    for point in '0, 1, 2, -1' '0 1  2 -1' '0 , 1 ,2, -1' 'x1 = 0, x2 = 1, x3=2, x4 = -1'; do
        kkt 0 check "$problem" --at " $point "
        # shellcheck disable=SC2086 # as the shell cuts it
        kkt 0 check --at $point "$problem" --format json
        json '.x == [0, 1, 2, -1]'
    done
    checked 1 '{"variables": 2, "minimize": "x1^2 + x2^2"}' '1 -2'
    json '.x == [1, -2]'
}

# tabled STATUS ARGUMENT...: table.csv against Rosen and Suzuki's problem, as JSON.
tabled() {
    kkt "$1" check "$PROBLEMS/rosen-suzuki.json" --table table.csv --format json "${@:2}"
}

@test "a table's objectives are compared with its points, allowing for their rounding" {
    # The objective at (1, 2) is 500, and a unit of each last digit moves it by 6.03 in all.
    printf '%s\n' a,b,f,seconds 1.00,2.00,500.00,1 1.00,2.00,505.00,1 '# a remark' \
        1.00,2.00,507.00,1 1,2,510.00,1 >table.csv
    kkt 1 check - --table table.csv --format json <<<'{"variables": ["a", "b"], "minimize": "100*(a^2 + b^2)"}'
    json '[.rows[].verdict] == ["agrees", "within rounding", "differs", "differs"]'
    json '[.rows[].line] == [2, 3, 5, 6] and .agrees == false and (.notes[0] | test("seconds"))'
    json '.rows[2].comparisons[0] | .printed == "507.00" and .computed == 500 and .difference == 7'
}

@test "a table is compared with a method's iterates, in every format" {
    sed 3d "$PROBLEMS/iterates.csv" | tr ,. ';,' >table.csv
    tabled 0 --method mon-gradient
    json '.agrees and .method == "mon-gradient" and [.rows[].iteration] == [0, 2, 3, 4, 5]'
    tabled 1 --method mon-gradient --start 1
    json '.notes[0] | test("give --start 0.000000,")'
    tabled 1 --method mon-gradient --max-iterations 4
    json '.rows[4].verdict == "not reached" and (.notes[0] | test("ends at iteration 4"))'

    sed 's/0.200372/0.200374/' "$PROBLEMS/iterates.csv" >table.csv
    kkt 1 check "$PROBLEMS/rosen-suzuki.json" --table table.csv --method mon-gradient
    grep -E '^ +4 +2 +differs +x2 +0.200374 +0.20037208 +mon-gradient$' <<<"$output"
    contains "$output" "5 of 6 rows"
    tabled 1 --method mon-gradient --format csv
    [ "$(grep differs <<<"$output")" = 4,2,x2,method,0.200374,0.20037208,1.9e-6,differs ]
}

@test "a table of many digits is compared in all of them" {
    local method=(--method mon-gradient --digits 40)
    kkt 1 "$PROBLEMS/rosen-suzuki.json" "${method[@]}" --max-iterations 3 --trace --format csv
    echo "$output" >table.csv
    tabled 0 "${method[@]}"
    refused "give --digits" check "$PROBLEMS/rosen-suzuki.json" --table table.csv
    sed -Ei '3s/(,0\.0829694323144104803493449)7/\18/' table.csv
    tabled 1 "${method[@]}"
    json '[.rows[].verdict == "differs"] == [false, true, false, false]'
}

@test "a bad table is refused with its file and line" {
    local check=(check "$PROBLEMS/rosen-suzuki.json" --table table.csv)
    refused "table.csv" "${check[@]}"
    printf '%s\n' x1,x2,x3,f 0,0,0,0 >table.csv
    refused 'table.csv:1: no column is named for the variable "x4"' "${check[@]}"
    printf '%s\n' x1,x2,x3,x4,f 0,0,0,0,0 0,0,,0,0 >table.csv
    refused 'table.csv:3: ' "${check[@]}"
    [[ $stderr != *--missing* ]]
    printf '%s\n' k,x1,x2,x3,x4,f 0,0,0,0,0,0 1.5,0,0,0,0,0 >table.csv
    refused 'table.csv:3: the iteration must be a whole number' "${check[@]}"
    printf '%s\n' x1,x2,x3,x4 0,0,0,0 >table.csv
    refused 'nothing to compare' "${check[@]}"
    refused "name the table's method" "${check[@]}" --start 1
    refused 'either --at or --table' "${check[@]}" --at 0
}

@test "at extended precision the trace shows the iterates with their digits" {
    local solve=("$PROBLEMS/rosen-suzuki.json" --method mon-gradient --max-iterations 2) digits
    for digits in 30 150; do
        kkt 1 "${solve[@]}" --digits $digits
        contains "$output" 0.08296943231441048034934497816 # 19/229, at iteration 1
        contains "$output" -0.1161572052401746724890829694
        [ "$(wc -L <<<"$output")" -le 100 ]
    done
}
