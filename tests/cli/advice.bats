#!/usr/bin/env bats
# A first problem file's usual slips each get a message that says what to type instead.
# shellcheck disable=SC2154 # bats sets stderr

load common

# advised PART MEMBERS: a problem in the variable a is refused with PART in the message.
advised() {
    echo "{\"variables\": [\"a\"], $2}" >p.json
    refused "$1" p.json --allow-hooks
}

@test "an equation for a residual is shown as a difference, which then fits" {
    local data='"data": {"x": [1, 2], "y": [3, 5]}'
    advised 'write "y - (a*x + 1)"' "\"residuals\": [\"y = a*x + 1\"], $data"
    advised 'write "y[i] - (a*x[i]) for i = 1:2"' "\"residuals\": [\"y[i]=a*x[i] for i = 1:2\"], $data"
    advised 'write LEFT - (RIGHT)' '"residuals": ["a ="]'
    solved "{\"variables\": [\"a\"], \"residuals\": [\"y - (a*x + 1)\"], $data}"
    json '.x | all_near([2]; 1e-8)'
}

@test "a fit with no data is told how to name a file" {
    advised 'add "data": "FILE.csv" or give --data' '"residuals": ["a*x - y"]'
    advised 'add "data": "FILE.csv" or give --data' '"log_likelihood": "-(a - mass)^2"'
    advised 'unknown name "x"' '"minimize": "a*x"'
    [[ $stderr != *--data* ]]
}

@test "a table in place of a problem is shown a problem that fits it" {
    printf 'x,y\n0,1\n1,3\n2,5\n' | tee data.csv >data.txt
    refused 'kkt fit.json --data data.txt' data.txt
    refused 'kkt fit.json --data data.csv' data.csv
    grep '{' <<<"$stderr" >fit.json
    kkt 0 fit.json --data data.csv --format json
    json '.x | all_near([2, 1]; 1e-8)'
}

@test "a command in one word is told to list its words" {
    advised '["python3", "model.py"]' \
        '"minimize": "f", "hook": {"command": ["python3 model.py"], "outputs": ["f"]}'
}

@test "any option at the top level is shown its place" {
    local name
    for name in alpha method seed time-limit; do
        advised "inside \"options\": {\"$name\": ...}" "\"minimize\": \"a^2\", \"$name\": 1"
    done
}

@test "a guess about the data reaches the result" {
    printf 'x,y\n50%%,(1)\n100%%,(2)\n' >d.csv
    solved '{"variables": ["a"], "residuals": ["a*x - y"]}' --data d.csv
    json '(.x | all_near([-2]; 1e-8)) and any(.notes[]; contains("d.csv:2") and contains("50%"))'
}
