#!/usr/bin/env bats
# Families, lists, sums and for clauses.
# shellcheck disable=SC2154 # bats sets stderr

load common

# value_of FORMULA [MORE]: the constant formula is solved for; MORE is further keys.
value_of() {
    solved "{\"variables\": [\"v\"], \"constraints\": [\"v = $1\"] ${2:+, $2}}" "${@:3}"
}

# comes_to VALUE FORMULA [MORE] [FLAG...]
comes_to() {
    value_of "${@:2}"
    json ".x[0] | near($1; 1e-12)"
}

# starts_at LIST KEYS [FLAG...]: the start of x[0:3] and T.
starts_at() {
    solved "{\"parameters\": {\"N\": 3, \"c\": [5, 6, 7, 8]}, \"variables\": [\"x[0:N]\", \"T\"] ${2:+, $2}}" "${@:3}"
    json ".x | all_near($1; 1e-15)"
}

# bad PART KEYS [FLAG...]: a model in x[1:N] and w[1:2, 1:N] is refused.
bad() {
    refused "$1" - "${@:3}" <<<"{\"parameters\": {\"N\": 3, \"c\": [1, 2.5], \"A\": [[1], [2, 3]]},
        \"variables\": [\"x[1:N]\", \"w[1:2, 1:N]\"], $2}"
}

@test "an indexed model and the same one spelt out give the same result" {
    python3 "$BATS_TEST_DIRNAME/spelt_out.py" "$KKT" 60
}

@test "ranges, steps, conditions and empty sums" {
    comes_to 55 'sum(i for i = 1:10)'
    comes_to 22 'sum(i for i in 10:-3:0)'
    comes_to 1 'sum(i for i = 3:2) + prod(i for i = 3:2)'
    comes_to 5040 'prod(i for i = 1:7)'
    comes_to 6 'sum(1 for i = 1:4, j = i+1:4)'
    comes_to 9 'sum(1 for i = 1:4, j = 1:4 if i != j and j < 4)'
    comes_to 12 'sum(i for i = 1:7 if rem(i, 2) = 0)'
    comes_to 6 'sum(i for i = 1:0.3/0.1)'
    comes_to 13 'max(i*(6 - i) for i = 1:6) + min(i for i = 4:9)'
    comes_to 9 'sum(i for i = 1:2) + sum(sum(j for j = 1:i) for i = 3:3)'
}

@test "lists may be ragged, give ranges, and be set" {
    local lists='"parameters": {"a": 2, "c": [1, "a", "a^2"], "A": [[3], [1, 2]], "t[i]": "c[i]/a"}'
    comes_to 6 'sum(A[i,j] for i = 1:length(A), j = 1:length(A[i]))' "$lists"
    comes_to 3 'sum(c[j] for j in A[2])' "$lists"
    comes_to 3 't[3]' "$lists" --set a=3
    comes_to 30 'sum(c[i] for i = 1:length(c))' "$lists" --set c=10,20
    comes_to 9 'A[2][1] + c[1]' "$lists" --set 'A[2,1]=8'
}

@test "a size follows --set, through other parameters too" {
    solved '{"parameters": {"n": 1e9, "N": "2*n"}, "variables": ["p[1:N, -1:0]"]}' --set n=1
    json '.variable_names == ["p[1,-1]", "p[1,0]", "p[2,-1]", "p[2,0]"]'
}

@test "starts by name: the narrower key wins, in any order" {
    starts_at '[9, 1, 2, 7, 4]' '"start": {"x[0]": 9, "x[N]": 7, "x[i]": "i", "x": 5, "T": 4}'
    starts_at '[1, 20, 30, 4, 0]' '"start": {"x[i = 1:2]": "10*(i + 1)", "x": [1, 2, 3, 4]}'
    starts_at '[5, 6, 7, 8, 0]' '"start": {"x": "c"}'
    starts_at '[0, 0.5, 1, -1, 2]' '"start": 9' --start 'T=2,x[3]=-1,x[i]=i/2'
    starts_at '[3, 3, 3, 3, 2]' '' --start 3 --start T=2
}

@test "a start or bound by formula is exact at any precision" {
    solved '{"variables": ["x[1:2]"], "lower": {"x[i]": "i/3"}, "minimize": "x[1] + x[2]"}' --digits 40
    digits_agree 39 2/3 "$(list_of x | tail -n 1)"
}

@test "bounds that are written alike but differ do not fix a variable for --certify" {
    solved '{"variables": ["w[1:1, 2:2]"], "lower": {"w[i,j]": "i/3"}, "upper": {"w[j,i]": "i/3"},
        "minimize": "(w[1,2] - 0.5)^2"}' --certify
    json '.x[0] == 0.5 and .certificate != null'
}

@test "constraints are named by their label or their place" {
    solved '{"variables": ["x[1:3]"], "data": {"y": [1, 2]}, "constraints": [
        "mass balance: x[i] >= x[j] - 1 for i = 1:2, j = 3:3", "0 <= x[i] <= i for i = 1:2:3",
        "gap[i+1]: x[i] <= 9 for i = 1:1", {"name": "cap", "linear": {"x[i]": 1}, "upper": "2*i", "for": "i = 2:3"},
        "x[1] <= y"]}'
    json '.constraint_names == ["mass balance[1,3]", "mass balance[2,3]", "c2[1]", "c2[3]", "gap[2]",
        "cap[2]", "cap[3]", "c5[1]", "c5[2]"]'
}

@test "a recurrence may be far deeper than the stack" {
    comes_to 200000 's[200000]' '"define": {"s[i]": "s[i-1] + 1", "s[0]": 0}'
    comes_to 832040 'f[30]' '"parameters": {"f[i]": "if(i < 3, 1, f[i-1] + f[i-2])"}'
    comes_to 1 'even[1000]' '"define": {"even[i]": "if(i = 0, 1, odd[i-1])", "odd[i]": "if(i = 0, 0, even[i-1])"}'
}

@test "a column is summed, indexed and measured" {
    local data='"data": {"y": [1, 2, 6], "t": [1, 0, 1]}'
    comes_to 3 'sum(y)/length(y)' "$data"
    comes_to 14 'sum((y - sum(y)/length(y))^2)' "$data"
    comes_to 5 'sum(y[t] - y[t-1] for t = 2:length(y))' "$data"
    comes_to 7 'sum(y[i] for i = 1:3 if t[i] = 1)' "$data"
    comes_to 3 'm' "$data, \"parameters\": {\"m\": \"sum(y)/3\"}"
}

@test "a sigma may use the indices of its residual" {
    solved '{"parameters": {"y": [1, 4], "s": [1, 2]}, "variables": ["m"],
        "residuals": ["m - y[i] for i = 1:2"], "sigma": "s[i]"}'
    json '(.x[0] | near(1.6; 1e-12)) and (.chi_square | near(1.8; 1e-12))'
}

@test "the words of the notation are still free as names" {
    solved '{"variables": ["sum", "for", "in", "length", "prod"], "parameters": {"if": 2},
        "constraints": ["sum = if", "for = sum + 1", "in = for*if", "length = in", "prod = sum(for*i for i in 1:if)"]}'
    json '.x | all_near([2, 3, 6, 6, 9]; 1e-12)'
}

@test "an error gives the formula, the place and the indices" {
    bad 'there is no x[4]: the index 4 is outside the range 1:3, where i = 3
    sum(x[i+1] for i = 1:N)
        ^' '"minimize": "sum(x[i+1] for i = 1:N)"'
    bad 'in "d[k]" (line 2): there is no x[0]' '"define": {"d[k]": "x[k-1]"}, "minimize": "sum(d[i] for i = 1:N)"'
    contains "$stderr" 'It is used here, where i = 1'
}

@test "mistakes with indices are named" {
    bad 'must be a whole number, but this is 2.5' '"minimize": "x[c[2]]"'
    bad 'there is no A[1,2]' '"minimize": "A[1,2]"'
    bad 'w takes 2 indices, not 1' '"minimize": "w[1]"'
    bad 'x is a family' '"minimize": "x^2"'
    bad 'c is a list' '"minimize": "c*x[1]"'
    bad 'square brackets' '"minimize": "x(1)"'
    bad 'only numbers and parameters' '"minimize": "x[x[1]]"'
    bad 'only numbers and parameters' '"minimize": "sum(x[i] for i = 1:N if x[i] > 0)"'
    bad 'the index i has no value here' '"minimize": "sum(x[i] for i = 1:N) + x[i]"'
    bad 'the index j has no value here' '"constraints": ["w[i,j] = 0 for i = 1:j, j = 1:N"]'
    bad 'already the name of a parameter' '"minimize": "sum(x[N] for N = 1:2)"'
    bad 'did you mean "ii"' '"minimize": "sum(x[iii] for ii = 1:N)"'
    bad 'a sum is written sum(TERM for' '"minimize": "x[i] for i = 1:N"'
    bad 'sum is written' '"minimize": "sum(x[1])"'
    bad 'cannot be 0' '"minimize": "sum(x[i] for i = 1:0:N)"'
    bad 'depends on itself' '"define": {"d[i]": "d[3-i]"}, "minimize": "d[1]"'
    bad 'no key defines d[3]' '"define": {"d[i = 1:2]": "x[i]"}, "minimize": "d[3]"'
    bad 'there is no x[0]' '"start": {"x[0]": 1}'
    bad 'expected 3 items' '"lower": {"x": [1, 2]}'
    bad 'expected 2 items for index 1, not 3' '"start": {"w": [[1, 2], [3, 4], [5, 6]]}'
    bad '"a[1]" is already the name' '"constraints": ["a: x[i] = 0 for i = 1:2", "a: x[i] = 1 for i = 1:1"]'
    bad 'there is no c[3]' '"start": 0' --set 'c[3]=1'
    bad 'an index needs a clause' '"constraints": ["x[i] <= 2, i = 1:N"]'
    bad 'an index needs a clause' '"data": {"y": [1]}, "minimize": "sum(x[i]*y)"'
    bad 'define s[t] by s[t-1]' '"define": {"s[t+1]": "s[t]"}'
    refused 'fixed range' - <<<'{"variables": ["x[3]"]}'
}

@test "a forgotten index on a column is refused or remarked on, and so is an empty clause" {
    bad 'cross every member with every row' '"data": {"y": [1, 2]}, "residuals": ["x[1]*y[i-1] - y for i = 2:2"]'
    solved '{"variables": ["x[1:2]"], "data": {"y": [1, 2]}, "residuals": ["x[i] - y for i = 1:2"],
        "constraints": ["x[i] <= 0 for i = 2:1"]}'
    json '.notes | any(contains("once for each of the 2 rows")) and any(contains("has no members"))'
}

@test "what is too large is refused before memory is taken" {
    [[ -n ${ASAN_OPTIONS:-} ]] || ulimit -v 200000
    bad 'variables are too many' '"start": 0' --set N=1e9
    bad 'too large for an index' '"start": 0' --set N=1e30
    bad 'too many members' '"minimize": "sum(x[1]*i*j for i = 1:1e5, j = 1:1e5)"'
    bad 'too many members' '"minimize": "sum(sum(x[1]*j for j = 1:i) for i = 1:1e5)"'
    bad 'too many members' '"define": {"d[i]": "sum(x[1]*i*j for j = 1:1e5)"}, "minimize": "sum(d[i] for i = 1:1e5)"'
    bad 'too many members' '"constraints": [{"formula": "sum(x[1]*i*j for j = 1:1e5)", "upper": 1, "for": "i = 1:1e5"}]'
    bad 'the limit is 10000000' '"constraints": ["x[1] <= i for i = 1:2e7"]'
}
