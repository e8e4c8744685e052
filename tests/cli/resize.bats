#!/usr/bin/env bats
# Sweeps whose runs have models of their own.

load common

# The best x[i] is i*c[1] + c[2], and the best y is N. The file's own size is past the limit.
RAMP='{"parameters": {"N": 1e9, "c": [1, 0]}, "variables": ["x[1:N]", "y"], "start": 9,
       "minimize": "sum((x[i] - i*c[1] - c[2])^2 for i = 1:N) + (y - N)^2"}'

# rows FILTER: the jq filter is true of the list of all the objects in $output.
rows() {
    jq -es "map(.x |= map(. * 1e6 | round / 1e6)) | $1" <<<"$output"
}

@test "a size is swept from standard input, whatever the file's own" {
    kkt 0 sweep - --over N=1:3 --format json <<<"$RAMP"
    rows 'map(.x) == [[1, 1], [1, 2, 2], [1, 2, 3, 3]] and .[1].variable_names == ["x[1]", "x[2]", "y"]'
}

@test "text and CSV put each variable under its name, and shards have one header" {
    echo "$RAMP" >ramp.json
    kkt 0 sweep ramp.json --over N=1,3
    [[ ${lines[0]} =~ x\[1\]\ +x\[2\]\ +x\[3\]\ +y$ && ${lines[1]} =~ 1.000000\ {31}1.000000$ ]]
    kkt 0 sweep ramp.json --over N=1:3 --format csv
    [[ ${lines[0]} == *',remarks,x[1],x[2],x[3],y' ]]
    jq -eRn '[inputs | split(",")[16:] | map(. != "")][1:]
        == [[true, false, false, true], [true, true, false, true], [true, true, true, true]]' \
        <<<"$output"
    header=${lines[0]}
    for shard in 1/4 3/4 4/4; do
        kkt 0 sweep ramp.json --over N=1:3 --format csv --shard $shard
        [[ ${lines[0]} == "$header" ]]
    done
}

@test "a name that only a size between the ends has is not lost in silence" {
    kkt 0 sweep - --over N=1:3 --format csv <<<'{"parameters": {"N": 1}, "variables": ["x[N:N]"],
                                                 "minimize": "(x[N] - 1)^2"}'
    contains "${lines[2]}" 'no column for 1 of'
    [[ ${lines[1]}${lines[3]} != *'no column'* ]]
}

@test "a list, a member of one and a start by name are swept" {
    kkt 0 sweep - --set N=2 --over 'c=[1,2],[3,4]' --format json <<<"$RAMP"
    rows 'map(.x) == [[3, 4, 2], [7, 10, 2]] and .[1].sweep.c == [3, 4]'
    kkt 0 sweep - --set N=1 --over 'c[2]=1:2' --format json <<<"$RAMP"
    rows 'map(.x) == [[2, 1], [3, 1]]'
    kkt 0 sweep - --set N=2 --over 'start=y=4,[x[i]=-i,y=5]' --trace --format json <<<"$RAMP"
    rows 'map(.trace[0].x) == [[9, 9, 4], [-1, -2, 5]] and .[1].sweep.start == "[x[i]=-i,y=5]"'
}

@test "a chain and a warm start go by name from size to size" {
    echo "$RAMP" >ramp.json
    kkt 0 sweep ramp.json --over N=2,3 --chain --trace --format json
    rows '.[1] | .trace[0].x == [1, 2, 9, 2] and any(.notes[]; contains("matched 3 of 4"))'
    echo "${lines[0]}" >result
    kkt 0 sweep ramp.json --over N=1,3 --warm-start - --trace --format json <result
    rows 'map(.trace[0].x) == [[1, 2], [1, 2, 9, 2]]'
}

@test "a loss is swept over data from standard input" {
    echo '{"variables": ["m"], "data": "none.csv", "residuals": ["m - y"]}' >mean.json
    kkt 0 sweep mean.json --data - --over loss=linear,huber --format json < <(printf 'y\n0\n0\n30\n')
    rows 'map(.x) == [[10], [0.5]]'
}

@test "a size that gives no model is refused, or among several sizes is a failed run" {
    refused '--over N=1.5' sweep - --over N=2,1.5 <<<"$RAMP"
    kkt 1 sweep - --over N=1,2 --over M=1,2 --format json <<<'{"parameters": {"N": 1, "M": 1},
        "variables": ["x[1:N]"], "minimize": "sum(x[i]^2 for i = 1:N) + x[M]"}'
    rows 'map(.status) == ["optimal", "failed", "optimal", "optimal"] and .[1].x == []'
}

@test "no size is best, but a member of a list may be" {
    kkt 0 sweep - --over N=1:3 <<<"$RAMP"
    [[ ${lines[-1]} == "each N gives a problem of another size, so none is best" ]]
    kkt 0 sweep - --over N=2 --over 'c[2]=1:2' <<<"$RAMP"
    contains "${lines[-1]}" "best: least objective"
}

@test "a size that moves with another name has all its columns" {
    kkt 0 sweep - --over tol=1e-6,1e-7,1e-8 --with N=1,3,2 --over 'c[2]=0,1' --format csv <<<"$RAMP"
    [[ ${#lines[@]} == 7 && ${lines[0]} == *'x[3]'* && $output != *'no column'* ]]
}
