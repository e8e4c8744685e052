#!/usr/bin/env bats
# Families in text and in plots.

load common

# named NAME...: p.nl and p.col, whose k-th variable is best at k, and at most 3 if it is the 4th.
named() {
    local n=$# k
    printf '%s\n' "$@" >p.col
    {
        printf 'g3 1 1 0\n%d 0 1 0 0\n0 1\n0 0\n0 %d 0\n0 0 0 1\n0 0 0 0 0\n0 0\n0 0\n0 0 0 0 0\n' "$n" "$n"
        printf 'O0 0\no54\n%d\n' "$n"
        for ((k = 0; k < n; k++)); do printf 'o5\no0\nv%d\nn-%d\nn2\n' "$k" $((k + 1)); done
        printf 'b\n3\n3\n3\n1 3\n'
        for ((k = 4; k < n; k++)); do echo 3; done
    } >p.nl
}

# cart: a trajectory, whose speed has an upper bound that is active in the middle.
cart() {
    cat <<'JSON'
{"parameters": {"N": 8, "h": "1/N"}, "variables": ["s[0:N]", "v[0:N]", "u[0:N-1]"],
 "upper": {"v": 1.4}, "minimize": "h*sum(u[k]^2 for k = 0:N-1)",
 "constraints": ["move: s[k+1] = s[k] + h*v[k] for k = 0:N-1", "v[k+1] = v[k] + h*u[k] for k = 0:N-1",
                 "s[0] = 0", "v[0] = 0", "s[N] = 1", "v[N] = 0"]}
JSON
}

# shows LINE: $output has it, but for the width of the gaps.
shows() {
    contains "$(sed -E 's/ +/ /g; s/^ //; s/.*/|&|/' <<<"$output")" "|$1|"
}

@test "an .nl file's names form families, in any order and with any numbers for indices" {
    named 'x[0.5]' 'u[-1]' T 'x[-1]' 'u[0.5]' 'flow[a]' 'flow[b]' 'lone[1]'
    kkt 0 p.nl -q
    shows 'index x u'
    shows '-1 3 * 2'
    shows '0.5 1 5'
    shows 'x[-1] 3 <= 3 2 active'
    shows 'flow[b] 7'
    shows 'lone[1] 8'
}

@test "two indices are a matrix, and one that is long runs down the page" {
    named w\[{1,2},{1,2,3}\]
    kkt 0 p.nl -q
    shows 'index w[:,1] w[:,2] w[:,3]'
    shows '2 3 * 5 6'
    named w\[{1,2},{1..40}\]
    kkt 0 p.nl -q
    shows 'index w[1,:] w[2,:]'
    shows '40 40 80'
    shows '...'
    [[ $output != *' 46'* ]]
    contains "$output" '--format json or csv'
    kkt 0 p.nl --format csv
    contains "${lines[0]}" ',"w[1,1]","w[1,2]",'
}

@test "very many families are taken singly" {
    named x{1..41}\[{1,2}\]
    kkt 0 p.nl -q
    shows 'x41[2] 82'
}

@test "a trajectory is one table, and a long one is shown by its ends and its active bounds" {
    cart >cart.json
    kkt 0 cart.json -q
    shows 'index s v u'
    shows '8 1 0'
    shows 'index move multiplier c2 multiplier'
    kkt 0 cart.json -q --set N=200
    shows '200 1 0'
    contains "$output" 'at an upper limit; limits <= 1.4'
    grep -qE '^v\[[0-9]+\] +1.4 +<= 1.4 .* active$' <<<"$output"
    ((${#lines[@]} < 70))
}

@test "a violated member shows, wherever it is in its family" {
    echo '{"variables": ["x[1:100]"], "minimize": "sum(x[i]^2 for i = 1:100)",
           "constraints": ["cap: x[i] <= 1 for i = 1:2:99"]}' >p.json
    kkt 1 check p.json --at 'x=0,x[51]=3,x[99]=2'
    contains "$output" '2 VIOLATED'
    grep -qE '^ +99 +1 !' <<<"$output"
    grep -qE '^cap\[51\] +2 .*VIOLATED' <<<"$output"
    refused '--at' check p.json --at 'y=0'
}

@test "a family has its standard errors, and every digit that is asked for" {
    echo '{"variables": ["b[0:1]"], "data": {"t": [0, 1, 2], "y": [0, 0, 1]},
           "residuals": ["b[0] + b[1]*t - y"]}' >p.json
    kkt 0 p.json -q
    shows '1 0.5 0.2887'
    for digits in 40 80; do
        kkt 0 p.json -q --digits $digits
        contains "$output" "-0.1$(printf '6%.0s' $(seq $((digits - 2))))7"
    done
}

@test "a plot has a panel for each family, and the iterations with --trace" {
    cart >cart.json
    kkt 0 cart.json --plot a.svg
    for text in index s v u 'cart: optimal'; do grep -q ">$text<" a.svg; done
    kkt 0 cart.json --plot a.svg --trace
    grep -q '>iteration<' a.svg
}
