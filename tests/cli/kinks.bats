# abs, max and min that press the right way are solved as smooth problems.
# shellcheck disable=SC2154 # bats sets status, output and stderr

load common

LIFTED='any(.notes[]?; contains("smooth problem"))'

# of_xy GOAL FORMULA [MORE KEYS]
of_xy() {
    echo "{\"variables\": [\"x\", \"y\"], \"$1\": \"$2\"${3:+, $3}}"
}

LASSO=$(of_xy minimize '(x - 3)^2/2 + (y - 0.5)^2/2 + (1 - a)*(abs(x) + abs(y))' \
    '"parameters": {"a": 0}')
BUDGET=$(of_xy minimize '(x - 3)^2 + (y - 0.5)^2' \
    '"parameters": {"b": 2}, "constraints": ["abs(x) + abs(y) <= b"]')

@test "a lasso sets a coefficient to 0, by either method and to any digits" {
    for flags in '--method sqp' '--method interior' '--bits 100' '--derivatives finite'; do
        # shellcheck disable=SC2086 # two words
        solved "$LASSO" $flags
        json "$LIFTED and (.x | all_near([2, 0]; 1e-7)) and (.objective | near(2.625; 1e-7))"
    done
    solved "$(of_xy minimize 'abs(3*x - 1) + abs(y - x)')" --digits 40
    digits_agree 39 "$(list_of x | tail -n 1)" 1/3
}

@test "the sign of a weight is that of this run's parameters" {
    solved "$LASSO" --set a=2 --start 1
    json "($LIFTED | not) and (.x | all_near([4, 1.5]; 1e-7))"
    solved "$LASSO" --set a=1
    json "($LIFTED | not) and (.x | all_near([3, 0.5]; 1e-7))"
}

@test "nested and weighted kinks share one variable" {
    solved "$(of_xy minimize 'max(abs(x), 2*abs(x + y - 1), abs(x + 2*y)/0.5)')"
    json '.objective | near(0.8; 1e-9)'
    json '(.x | all_near([0.8, -0.2]; 1e-9)) and any(.notes[]; endswith(" 1 more variable"))'
}

@test "pressure passes through monotone functions" {
    for formula in 'exp(abs(x - 1) + abs(y - 2))' 'sqrt(1 + abs(x - 1) + abs(y - 2))' \
        '(1 + abs(x - 1))^1.5*(1 + max(y - 2, 4 - 2*y, 0))' '2 - 1/(1 + abs(x - 1) + abs(y - 2))'; do
        solved "$(of_xy minimize "$formula")"
        json "$LIFTED and (.x | all_near([1, 2]; 1e-8)) and (.objective | near(1; 1e-8))"
    done
    solved "$(of_xy maximize 'log(min(x, 2*y, 5))' '"start": 1, "constraints": ["x + y <= 3"]')"
    json "$LIFTED and (.x | all_near([2, 1]; 1e-8))"
}

@test "what lifting would change is left as written" {
    for formula in '(abs(x) - 1)^2' 'x^2 - abs(x)' 'min(abs(x), 1)' 'sqrt(abs(x) - 0.1)' \
        'abs(x) + sin(3*abs(x))' 'y*abs(x) + x^4' 'abs(x)^2'; do
        run "$KKT" - --format json --max-iterations 3 <<<"$(of_xy minimize "$formula + y^2" '"start": 0.5')"
        json "$LIFTED | not"
    done
    solved "$(of_xy minimize 'x^2 + y^2' '"start": 2, "constraints": ["abs(x) = 1"]')"
    json "($LIFTED | not) and (.x | all_near([1, 0]; 1e-8))"
}

@test "a constraint is reported as written, tight or slack" {
    solved "$BUDGET"
    json '(.x | all_near([2, 0]; 1e-9)) and (.multipliers | all_near([2]; 1e-8))'
    json '.bound_multipliers == [0, 0]'
    kkt 0 - --set b=10 --method interior <<<"$BUDGET"
    [[ $output =~ c1\ +-6\.5\ +\<=\ 0\ +0\ +abs ]]
}

@test "the trace is in the variables and the objective as written" {
    solved "$(of_xy minimize 'abs(x^2 - 2) + abs(y)' '"start": 3')" --trace --method interior
    json '.trace | all((.x | length == 2) and
        (.objective - (.x[0]*.x[0] - 2 | fabs) - (.x[1] | fabs) | near(0; 1e-12)))'
}

@test "a result is a warm start, and check tells a minimum from another kink" {
    echo "$BUDGET" >budget.json
    "$KKT" budget.json --format json >result.json
    kkt 0 budget.json --warm-start result.json --format json
    json '.iterations <= 1 and (.x | all_near([2, 0]; 1e-9))'
    kkt 0 check budget.json --at 2,0
    kkt 1 check budget.json --at 0,2 --format json
    json '(.nearest | all_near([2, 0]; 1e-9)) and (.distance | near(2; 1e-9))'
}

@test "a sweep and a modelling language get the smooth form too" {
    kkt 0 sweep - --over a=0,0.75,1 --format json <<<"$LASSO"
    jq -es 'map(.x[0] * 100 | round) == [200, 275, 300]' <<<"$output"
    # Minimise |x - 1| + max(x/2, -x).
    printf '%s\n' 'g3 1 1 0' '1 0 1 0 0' '0 1' '0 0' '0 1 0' '0 0 0 1' '0 0 0 0 0' '0 1' '0 0' \
        '0 0 0 0 0' 'O0 0' o0 o15 o0 v0 n-1 o12 2 o2 n0.5 v0 o16 v0 b 3 'G0 1' '0 0' >kink.nl
    kkt 0 kink -AMPL
    grep -qx 'objno 0 0' kink.sol
    digits_agree 12 1 "$(grep -B 1 objno kink.sol | head -n 1)"
}

@test "a proof is of the problem as written" {
    unsolved "$LASSO" --certify
    json '.status == "optimal" and .certificate.proved == false'
    solved "$LASSO" --certify --set a=0.75
    json '.certificate.proved and (.x | all_near([2.75, 0.25]; 1e-9))'
}

@test "kinks may be infeasible or unbounded" {
    unsolved "$(of_xy minimize x '"constraints": ["abs(x) + abs(y) <= 1", "x + y >= 3"]')"
    json '.status == "infeasible"'
    unsolved "$(of_xy minimize 'abs(x - y) - x')"
    json '.status == "unbounded"'
}

@test "a hook sees only the variables as written" {
    cat >box.py <<'PYTHON'
import sys
for line in sys.stdin:
    x, y = map(float, line.split())
    print(repr(x * x - 4), flush=True)
PYTHON
    of_xy minimize 'abs(f) + abs(y - x)' \
        '"start": 3, "hook": {"command": ["python3", "box.py"], "outputs": ["f"]}' >box.json
    kkt 0 box.json --allow-hooks --format json
    json "$LIFTED and (.x | all_near([2, 2]; 1e-7))"
}
