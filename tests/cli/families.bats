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
