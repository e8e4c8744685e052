#!/usr/bin/env bats
# Data files, --data, and the picture of a fit. tests/unit/test_data.c has the dialects of CSV.

load common

# fit RESIDUALS: writes fit.json, whose own data file does not exist, and line.csv.
fit() {
    echo "{\"variables\": [\"a\", \"b\"], \"start\": 1, \"residuals\": [$1], \"data\": \"no.csv\"}" >fit.json
    printf 'x,y,w\n0,2,1\n1,5,2\n2,8,1\n4,14,2\n' >line.csv
}

# drawn ARGUMENT...: leaves in `script` what gnuplot is given.
drawn() {
    mkdir -p bin
    printf '#!/bin/sh\ncat >script\necho picture\n' >bin/gnuplot
    chmod +x bin/gnuplot
    PATH=$PWD/bin:$PATH kkt 0 fit.json --plot fit.svg "$@"
}

# series N: the dots of the script's Nth series.
series() {
    awk -v n="$1" '$0 == "e" { seen++ } /^-?[0-9]/ && seen == n - 1' script
}

@test "the example finds its file, and the law that made the readings" {
    kkt 0 "$PROBLEMS/cooling.json" --format json
    json '.status == "optimal" and (.x | all_near([21, 68, 14]; 0.7))'
}

@test "a file gives the same fit however it was saved" {
    local clean encoding
    kkt 0 "$PROBLEMS/cooling.json" --format json
    clean=$(list_of x)
    for encoding in UTF-8 UTF-16 WINDOWS-1252; do
        sed 's/,/;/; s/\./,/; s/$/\r/' "$PROBLEMS/cooling.csv" | iconv -f UTF-8 -t $encoding >saved.csv
        kkt 0 "$PROBLEMS/cooling.json" --data saved.csv --format json
        [[ $(list_of x) == "$clean" ]]
    done
}

@test "--data stands for the problem's data in solve, check and sweep" {
    fit '"a + b*x - y"'
    refused 'cannot find no.csv' fit.json
    kkt 0 fit.json --data - --format json <line.csv
    json '.x | all_near([2, 3]; 1e-9)'
    kkt 0 check fit.json --data line.csv --at 2,3
    kkt 0 sweep fit.json --data line.csv --over start=0,5 --format json
    json '.x | all_near([2, 3]; 1e-9)'
    solved '{"variables": ["a"], "residuals": ["a - y"], "data": {"y": [0]}}' --data line.csv
    json '.x | all_near([7.25]; 1e-9)'
}

@test "--data is refused where it cannot be used" {
    fit '"a + b*x - y"'
    refused 'only once' - --data - <fit.json
    refused 'gone.csv: cannot read' fit.json --data gone.csv
    refused 'uses a column' "$PROBLEMS/can.json" --data line.csv
    echo '5,n/a,1' >>line.csv
    refused 'line.csv:6: row 5, column "y": "n/a" is not a number' fit.json --data line.csv
}

@test "a file's numbers keep every digit" {
    printf 'n;y\n1;0,1\n2;0,2\n' >tenths.csv
    solved '{"variables": ["a"], "residuals": ["a - y"]}' --data tenths.csv --digits 40
    digits_agree 35 0.15 "$(list_of x)"
}

@test "the curve is the model's, whatever the residual's sign and weight" {
    local residual
    for residual in '"a + b*x - y"' '"(y - (a + b*x))/w"' '"2*(a + b*x - y)", "a - 2"'; do
        fit "$residual"
        drawn --data line.csv
        [[ $(series 2) == $'0 2\n1 5\n2 8\n4 14' ]]
        series 1 | awk '{ bad += ($2 - 2 - 3 * $1) ^ 2 > 1e-12 } END { exit bad || NR < 100 }'
        [[ $(series 3 | wc -l) == 4 ]]
    done
}

@test "two predictors give the residuals by row" {
    fit '"a*w + b*x - y"'
    drawn --data line.csv
    grep -q 'xlabel "row"' script
    [[ $(series 1 | cut -d ' ' -f 1) == $'1\n2\n3\n4' ]]
}

@test "many rows are thinned, but an outlier stays" {
    fit '"a + b*x - y"'
    awk 'BEGIN { print "x y"; for (i = 0; i < 20000; i++) print i, i == 777 ? 9000 : i }' >many.csv
    drawn --data many.csv
    (($(series 1 | wc -l) < 1000))
    series 1 | grep -qx '777 9000'
}
