#!/usr/bin/env bats

load common

# problem PARAMETERS MEMBERS: in the variables x and y.
problem() {
    echo "{\"parameters\": {$1}, \"variables\": [\"x\", \"y\"], $2}"
}

# none NOTE PARAMETERS MEMBERS ARGUMENT...
none() {
    solved "$(problem "$2" "$3")" --sensitivity "${@:4}"
    json 'has("sensitivity") and .sensitivity == null'
    contains "$output" "$1"
}

@test "derivatives agree with differences of solves, at each precision" {
    for kind in limits maximize kinks equations fit huber likelihood; do
        python3 "$BATS_TEST_DIRNAME/differences_of_solves.py" "$KKT" "$kind" 2
    done
}

@test "text, CSV, sweeps and check show the derivatives" {
    kkt 0 "$PROBLEMS/can.json" --sensitivity
    [[ $output =~ objective\ +0.5340541635\ +0.6667 ]]
    kkt 0 "$PROBLEMS/can.json" --sensitivity --format csv
    contains "${lines[0]}" ",d(objective)/d(volume),d(radius)/d(volume),d(height)/d(volume)"
    contains "${lines[1]}" ",0.53405416346"
    kkt 0 sweep "$PROBLEMS/can.json" --sensitivity --over volume=330,500 --format csv
    contains "${lines[1]}" ",0.53405416346"
    kkt 0 sweep "$PROBLEMS/can.json" --sensitivity --over volume=330,500
    contains "$output" " 0.534054"
    kkt 0 check "$PROBLEMS/can.json" --sensitivity --at 3.7449385040,7.4898770080 --format json
    json '.sensitivity.volume.objective | near(0.5340541634643; 1e-12)'
}

@test "a weakly active limit has none, and one that is only nearly so has them" {
    local goal='"minimize": "(x - p)^2 + (y - 1)^2"'
    none "degenerate: at x," '"p": 0' "$goal, \"lower\": 0"
    none "degenerate: at c1," '"p": 0.3' "$goal, \"constraints\": [\"x + y <= 1.3\"]"
    solved "$(problem '"p": 1e-20' "$goal, \"lower\": 0")" --sensitivity
    json '.sensitivity.p.x == [1, 0]'
    solved "$(problem '"p": -1e-20' "$goal, \"lower\": 0")" --sensitivity
    json '.sensitivity.p | .x == [0, 0] and .bound_multipliers == [2, 0]'
}

@test "dependent constraints and singular curvature are named" {
    none "dependent, at c1 and c2," '"p": 1' \
        '"minimize": "x^2 + y^2", "constraints": ["x + y = p", "0.1*x + 0.1*y = p/10"]'
    none "singular along x and y" '"p": 2' '"minimize": "(x*y - p)^2", "start": [1, 3]'
    none "singular along x," '"p": 0.1' '"minimize": "(x - p)^4 + y^2"'
    none "singular along x," '"p": 0.1' '"minimize": "(x - p)^4 + y^2"' --digits 20
    none "do not determine x and y" '"p": 2' '"constraints": ["x + y = p"]'
}

@test "a bound that repeats an equation spoils only their multipliers" {
    local goal='"minimize": "(x + p)^2 + (y - x - p^2)^2", "lower": 0'
    solved "$(problem '"p": 3' "$goal, \"constraints\": [\"x = 0\"]")" --sensitivity
    json '.sensitivity.p == {objective: 6, x: [0, 6], multipliers: [null], bound_multipliers: [null, 0]}'
    none "dependent, at c1," '"p": 3' "$goal, \"constraints\": [\"x = p - 3\"]"
}

@test "a parameter at a kink, a jump or infinity has none, and the others keep theirs" {
    solved "$(problem '"a": 0, "b": 2, "c": "inf", "d": 0, "e": 1, "f": 3' \
        '"minimize": "(x - abs(a) - floor(b) - sqrt(d))^2 + (y - e)^2", "upper": "c",
         "constraints": [{"formula": "x + y", "lower": "f", "upper": 3}]')" --sensitivity
    json '.sensitivity | [.a, .b, .c, .d, .f] == [null, null, null, null, null]'
    json '.sensitivity.e.x == [-0.5, 0.5]'
    contains "$output" "to a: it is at a kink of 'abs'"
    contains "$output" "to b: it is at a jump of 'floor'"
}

@test "there are none without a solution, exact derivatives or a parameter" {
    none "--derivatives finite" '"p": 1' '"minimize": "(x - p)^2 + y^2"' --derivatives finite
    none "no parameter" '"p": [1]' '"minimize": "(x - p[1])^2 + y^2"'
    unsolved "$(problem '"p": 1' '"constraints": ["x^2 + y^2 = -p"]')" --sensitivity
    json 'has("sensitivity") and .sensitivity == null'
}

@test "a large problem with a long sum has them, but not by its size" {
    local large='{"parameters": {"N": 3000, "p": 2, "top": 0.5}, "variables": ["x[1:N]"],
        "upper": {"x[1]": "top"},
        "minimize": "sum((x[i] - p)^2 for i = 1:N) + sum(x[i] for i = 1:N)^2/N"}'
    solved "$large" --sensitivity
    json '.sensitivity | keys == ["p", "top"] and .top.x[0] == 1 and .p.x[0] == 0'
    json '.sensitivity | (.p.x[7] | near(3000/5999; 1e-12)) and (.top.x[7] | near(-1/5999; 1e-12))'
    kkt 0 solve - --sensitivity <<<"$large"
    ((${#lines[@]} < 80))
}

@test "a fit to many rows has them" {
    seq 3000 | awk 'BEGIN {print "t"} {print $1 % 2}' >rows.csv
    solved "$(problem '"p": 3' '"data": "rows.csv", "residuals": ["x + y*t - p^2*t - p"]')" \
        --sensitivity
    json '.sensitivity.p.x | all_near([1, 6]; 1e-11)'
}
