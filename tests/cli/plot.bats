#!/usr/bin/env bats
# shellcheck disable=SC2154,SC2016 # bats sets stderr; the backquotes are meant as text

load common

ROSEN=$PROBLEMS/rosen-suzuki.json

# texts_of FILE: the texts of an SVG, which must be well formed, one a line.
texts_of() {
    python3 - "$1" <<'PYTHON'
import sys, xml.etree.ElementTree as tree
for text in tree.parse(sys.argv[1]).iterfind(".//{*}text"):
    print("".join(text.itertext()).strip())
PYTHON
}

shows() {
    local texts text
    texts=$(texts_of "$1")
    for text in "${@:2}"; do
        contains $'\n'"$texts"$'\n' $'\n'"$text"$'\n'
    done
}

# mock_gnuplot COMMANDS: puts a shell script in gnuplot's place.
mock_gnuplot() {
    mkdir bin
    printf '#!/bin/sh\n%s\n' "$1" >bin/gnuplot
    chmod +x bin/gnuplot
    PATH=$PWD/bin:$PATH
}

@test "the extension chooses the kind of file" {
    for file in a.svg a.PNG a.pdf; do
        kkt 0 "$ROSEN" --plot $file
        [[ -z $stderr ]]
    done
    shows a.svg iteration residual stationarity feasibility
    [[ $(head -c 4 a.PNG) == $'\x89PNG' && $(head -c 4 a.pdf) == %PDF ]]
}

@test "the dots are the trace's residuals, which are not printed unless asked for" {
    mock_gnuplot cat
    kkt 0 "$ROSEN" --format json --plot a.svg
    json 'has("trace") | not'
    kkt 0 "$ROSEN" --format json --trace
    json "[.trace[].stationarity | select(. > 0) | log10] |
        all_near([$(sed -n '/^plot/,/^e$/p' a.svg | awk '/^[0-9]/ { print $2 }' | paste -sd,)]; 1e-9)"
    kkt 0 "$ROSEN" --quiet --plot a.svg
    [[ $output != *merit* && $output != *"iter "* ]]
}

@test "residuals beyond a double, and those that are 0, are drawn" {
    kkt 0 "$ROSEN" --digits 1000 --quiet --plot a.svg
    texts_of a.svg | grep -qE '^1e-([4-9]|1[0-9])00$'
    solved '{"variables": 1, "minimize": "x1^2"}' --plot a.svg
    shows a.svg "stationarity is 0"
}

@test "a terminal's picture follows text, and stays out of JSON" {
    kkt 0 "$ROSEN" --plot -
    contains "$output" "residual, rosen-suzuki by"
    kkt 0 "$ROSEN" --plot - --format json
    ((${#lines[@]} == 1))
    contains "$stderr" "residual, rosen-suzuki by"
}

@test "names and paths stay text" {
    for name in '`touch ran`' 'a]]>b]]]>' '";system("touch ran");"' "''a'" 'a_b^{/*2 c}@d&<e> %s \n\042'; do
        solved "$(jq -n --arg name "$name" '{$name, variables: 1, minimize: "x1^2"}')" \
            --method sqp --plot '|touch ran;`x`".svg'
        shows '|touch ran;`x`".svg' "$name by sqp: optimal"
    done
    solved '{"name": "a\n!touch ran", "variables": 1, "minimize": "x1^2"}' --plot a.svg
    texts_of a.svg | grep -q '^a\\.*!touch ran by'
    [[ ! -e ran ]]
}

@test "a plot that cannot be written is refused before solving" {
    mkdir folder.svg
    refused ".svg, .png or .pdf" "$ROSEN" --plot a.jpg
    refused ".svg, .png or .pdf" "$ROSEN" --plot ''
    refused "No such file" "$ROSEN" --plot nowhere/a.svg
    refused "not a regular file" "$ROSEN" --plot folder.svg
    refused "one problem" "$ROSEN" "$ROSEN" --plot a.svg
}

@test "without gnuplot the results still come" {
    run -2 --separate-stderr env PATH="$PWD" "$KKT" "$ROSEN" --format json --plot a.svg
    json '.status == "optimal"'
    contains "$stderr" "gnuplot is not installed"
    [[ ! -e a.svg ]]
}

@test "a file is replaced whole, through a link, or not at all" {
    mkdir out
    echo old >out/a.svg
    chmod 640 out/a.svg
    ln -s out/a.svg link.svg
    kkt 0 "$ROSEN" --plot link.svg
    [[ -L link.svg && $(stat -c %a out/a.svg) == 640 ]]
    cp out/a.svg before
    mock_gnuplot 'echo half; echo "no such terminal" >&2; exit 1'
    kkt 2 "$ROSEN" --plot link.svg
    contains "$stderr" "gnuplot failed: no such terminal"
    cmp before out/a.svg
    [[ $(ls -A out) == a.svg ]]
}

@test "a sweep draws iterations against an option, with a curve for each other value" {
    kkt 1 sweep "$ROSEN" --method mon-gradient --over start=0,1.1 --over alpha=1,1.5,1.9,9 \
        --epsilon 1e-3 --max-iterations 20000 --plot a.svg
    shows a.svg alpha iterations "start = 1.1: stopped, not solved" "start = 0: not converged"
    kkt 0 sweep "$ROSEN" --over start=0,1.1 --over tol=1e-4,1e-5,1e-6 --with seed=1,2,3 --plot a.svg
    shows a.svg tol "start = 0" "start = 1.1"
}

@test "a sweep draws the objective against a parameter, and words as ticks" {
    kkt 0 sweep "$PROBLEMS/can.json" --over 'volume=100,1000/3' --plot a.svg
    shows a.svg volume objective 100 1000/3
    mock_gnuplot cat
    kkt 0 sweep - --over a=3,1,2 --plot a.svg \
        <<<'{"parameters": {"a": 0}, "variables": 1, "minimize": "x1^2 + 10*a"}'
    [[ $(grep '^[0-9]' a.svg | paste -sd,) == "1 10,2 20,3 30" ]]
}

@test "a long sweep is thinned but keeps its spike, and too many curves are owned up to" {
    echo '{"parameters": {"a": 0, "b": 0}, "variables": 1,
           "minimize": "x1^2 + b + 1/(1 + 1e6*(a - 1234)^2)"}' >spike.json
    "$KKT" sweep spike.json --over a=1:1:20 --over b=1:1:13 --plot a.svg >/dev/null
    shows a.svg "the first 12 curves of spike"
    mock_gnuplot cat
    "$KKT" sweep spike.json --over a=1:1:5000 --plot a.svg >/dev/null
    (($(grep -c '^[0-9]' a.svg) <= 1200))
    grep -qx '1234 1' a.svg
}

@test "swept names stay text in CSV" {
    kkt 0 sweep - --over a=1,2 --format csv <<<'{"name": "=1+1", "parameters": {"a": 0},
        "variables": 1, "minimize": "x1^2", "constraints": [{"name": "=c", "linear": [1], "lower": "a"}]}'
    contains "${lines[1]}" "'=1+1"
    [[ ! $output =~ (^|,|$'\n')\"?= ]]
}

@test "a dangling link stays, and its target is made" {
    mkdir out
    ln -s a.svg out/second.svg
    ln -s out/second.svg link.svg
    kkt 0 "$ROSEN" --plot link.svg
    [[ -L link.svg && -L out/second.svg && -s out/a.svg ]]
    ln -s nowhere/a.svg lost.svg
    refused "No such file" "$ROSEN" --plot lost.svg
    ln -s loop.svg loop.svg
    refused "symbolic links" "$ROSEN" --plot loop.svg
}
