#!/usr/bin/env bats
# What lies before and after the solve of a large problem.

load common

# bowl N: the nearest point to (1, 2, ... N) with x ≥ 0, and x_j ≤ 1 for j = 400 to 600.
bowl() {
    jq -n --argjson n "$1" '{variables: $n, lower: 0, start: 2,
        minimize: [range(1; $n + 1) | "(x\(.) - \(.))^2"] | join(" + "),
        constraints: [range(400; 601) | "x\(.) <= 1"]}'
}

@test "text summarises a large result, and JSON holds it all" {
    bowl 800 >bowl.json
    kkt 0 bowl.json
    contains "$output" "variables    800, with values from 1 to 800"
    contains "$output" "constraints  201, with values from 0 to 0; 201 at an upper limit"
    contains "$output" "--format json or csv"
    [[ $(grep -c '^x[0-9]' <<<"$output") == 10 ]]
    grep -q '^x800 ' <<<"$output"
    grep -q '^c192 ' <<<"$output" # the tenth largest multiplier
    [[ $output != *c191* ]]
    kkt 1 bowl.json --format json --trace --max-iterations 0
    json '(.x | length) == 800 and (.trace[0].x | length) == 800'
}

@test "a result of 1000 rows is printed whole" {
    bowl 799 >bowl.json
    kkt 1 bowl.json --max-iterations 0
    [[ $(grep -c '^[xc][0-9]' <<<"$output") == 1000 ]]
}

@test "a long run shows its progress on a terminal" {
    cat >slow.json <<'JSON'
{"variables": 2, "minimize": "0", "start": [3, 1], "constraints": ["x1^2 + x2^2 = -1"]}
JSON
    python3 - "$KKT" <<'PYTHON'
import os, pty, subprocess, sys
terminal, stderr = pty.openpty()
run = subprocess.Popen([sys.argv[1], "slow.json", "--method", "mon-gradient", "--time-limit", "60",
                        "--max-iterations", "2000000000"], stdout=subprocess.DEVNULL, stderr=stderr)
os.close(stderr)
try:
    shown = os.read(terminal, 200).decode()
finally:
    run.kill()
assert "iteration" in shown and "violation" in shown, shown
PYTHON
}

# sums N FORMULA: in FORMULA, S is Σ x_j, E is Σ exp x_j and Q is Σ (x_j − 1)².
sums() {
    jq -n --argjson n "$1" --arg formula "$2" '
        def total(term): "(" + ([range(1; $n + 1) | "x\(.)" | term] | join(" + ")) + ")";
        {variables: $n, minimize: ($formula | sub("S"; total(.)) | sub("E"; total("exp(\(.))"))
            | sub("Q"; total("(\(.) - 1)^2")))}'
}

@test "a function of a long sum is solved with a variable for the sum" {
    solved "$(sums 1000 'Q + S^2/1000')"
    json '(.x | length) == 1000 and .multipliers == [] and (.x[0] | near(0.5; 1e-9))'
    json '(.objective | near(500; 1e-7)) and (.notes[0] | startswith("1 long sum"))'
    unsolved "$(sums 1000 'Q + sqrt(1 + log(E)^2)')" --max-iterations 0
    json '(.notes[0] | startswith("1 long sum")) and (.objective | near(1006.97976; 1e-5))'
    solved "$(sums 1000 'Q + S^2/1000 + abs(x1)')"
    json '(.notes | length) == 2 and (.x | length) == 1000 and (.x[0] | near(0.00025; 1e-6))'
    unsolved "$(sums 1000 'Q + S*E')" --max-iterations 0
    json '.notes[0] | startswith("2 long sums")'
}

@test "a long sum stays where it is harmless, or may be undefined" {
    unsolved "$(sums 1000 'Q + x1*S')" --max-iterations 0
    json '.notes == null'
    unsolved "$(sums 1000 'Q + if(x1 > 5, S^2, 0)')" --max-iterations 0
    json '.notes == null'
}

# recurrence N STEP REST: s[0] = 1 and s[i] = STEP, in the variables u[1:N].
recurrence() {
    printf '{"parameters": {"N": %d, "g": 1}, "variables": ["u[1:N]"],
        "define": {"s[0]": "1", "s[i]": "%s"}, %s}' "$@"
}

@test "a long recurrence is cut into pieces, and answered as written" {
    local least='"minimize": "sum(u[i]^2 for i = 1:N)", "constraints": ["s[N] = 2"]'
    solved "$(recurrence 12000 's[i-1] + g*u[i]' "$least")" --sensitivity
    json '(.notes[0] | startswith("a long chain")) and (.x | length) == 12000'
    json '(.x[77]*12000 | near(1; 1e-9)) and (.multipliers | length == 1 and (.[0]*6000 | near(-1; 1e-9)))'
    solved "$(recurrence 600 's[i-1]*(1 + u[i])' "$least")"
    json '(.notes[0] | startswith("a long chain")) and (.x[599] | near(pow(2; 1/600) - 1; 1e-12))'
    solved "$(recurrence 600 's[i-1] + abs(u[i] - i)' '"minimize": "s[N]"')"
    json '(.objective | near(1; 1e-6)) and (.x[599] | near(600; 1e-6))'
    solved "$(recurrence 200 's[i-1] + u[i]' "$least")"
    json '.notes == null'
}

@test "a recurrence that magnifies rounding is not called solved" {
    for unit in '' '1e-60*' '1e60 + '; do
        unsolved "$(recurrence 600 '1.1*s[i-1] + u[i] - 0.1' \
            '"minimize": "'"$unit"'sum(u[i]^2 + (s[i] - sin(i))^2 for i = 1:N)"')"
        json '.status == "stalled" and (.message | contains("magnifies rounding"))'
    done
    unsolved "$(recurrence 500 '3.9*s[i-1]*(1.3 - s[i-1])/1.3 + u[i]/100' '"lower": -1, "upper": 1,
        "minimize": "sum(u[i]^2 + (s[i] - 0.9)^2 for i = 1:N)"')"
    json '.status == "stalled" and (.message | contains("magnifies rounding"))'
}

@test "nor is a shorter one, whose slopes are all rounding" {
    for n in 180 200 250; do
        unsolved "$(recurrence "$n" '1.2*s[i-1] + u[i] - 0.2' \
            '"minimize": "sum((s[i] - 2)^2 + u[i]^2 for i = 1:N)"')"
        json '.status == "stalled" and (.message | startswith("rounding in the slopes"))'
    done
}

@test "a state that has died away at the start can still be steered" {
    solved "$(recurrence 2000 '0.9*s[i-1] + u[i]' \
        '"minimize": "sum((s[i] - 1)^2 + (u[i] - 0.1)^2 for i = 1:N)"')" --max-iterations 8
    json '.x[1500] | near(0.1; 1e-9)'
}

@test "a recurrence that fails in pieces is solved as written" {
    solved "$(recurrence 500 's[i-1]*(1 + u[i]^2)' '"start": 0.9, "lower": -1, "upper": 1,
        "minimize": "log(s[N]) - sum(u[i] for i = 1:N)/2"')"
    json '(.x[7] | near(2 - (3 | sqrt); 1e-9)) and (.notes[0] | endswith("as written"))'
}

# nested N LEFT: an .nl file that minimises x1 − x2 − ... − xN, or x1 − (x2 − (x3 − ...)), at x_j = j.
nested() {
    awk -v n="$1" -v left="$2" 'BEGIN {
        printf "g3 1 1 0\n%d 0 1 0 0\n0 1\n0 0\n0 %d 0\n0 0 0 1\n0 0 0 0 0\n0 0\n0 0\n0 0 0 0 0\nO0 0\n", n, n
        for (j = 1; left && j < n; j++) print "o1"
        for (j = 0; j < n; j++) printf "%sv%d\n", !left && j < n - 1 ? "o1\n" : "", j
        print "x" n
        for (j = 0; j < n; j++) print j, j + 1
        print "b"
        for (j = 0; j < n; j++) print 3 }'
}

@test "a deep nest of binary sums is one sum" {
    nested 100 1 >left.nl
    kkt 1 left.nl --max-iterations 0 --format json
    json '.objective == -5048'
    nested 100 0 >right.nl
    kkt 1 right.nl --max-iterations 0 --format json
    json '.objective == -50'
    nested 20000 0 >long.nl
    kkt 1 long.nl --max-iterations 0 --format json
    json '.objective == -10000'
}

# chain N Y: N links of total length 1.5 hang between two points, from the shape Y.
chain() {
    jq -n --argjson n "$1" --arg y "$2" '{parameters: {N: $n}, variables: ["x[0:N]", "y[0:N]"],
        start: {"x[i]": "i/N", "y[i]": $y}, minimize: "sum(y[i-1] + y[i] for i = 1:N)/(2*N)",
        constraints: ["(x[i] - x[i-1])^2 + (y[i] - y[i-1])^2 = (1.5/N)^2 for i = 1:N",
            "x[0] = 0", "y[0] = 0", "x[N] = 1", "y[N] = 0"]}'
}

@test "a fine chain hangs from a start that is deep, shallow, straight or upside down" {
    for shape in '-sin(pi*i/N)/2' '-sin(pi*i/N)/10' 0 '0.3*sin(pi*i/N)'; do
        solved "$(chain 2000 "$shape")" --max-iterations 60
        json '.objective | near(-0.302689346876; 1e-10)'
    done
}

# arc N Y RELATION: the most area under a curve of length 1.3, which a circle's arc has.
arc() {
    jq -n --argjson n "$1" --arg y "$2" --arg relation "$3" '{parameters: {N: $n},
        variables: ["y[0:N]"], start: {"y[i]": $y}, maximize: "sum(y[i] for i = 0:N)/N",
        constraints: ["sum(sqrt(1/N^2 + (y[i] - y[i-1])^2) for i = 1:N) \($relation) 1.3",
            "y[0] = 0", "y[N] = 0"]}'
}

@test "area is not bought with ever more violation of a length" {
    solved "$(arc 10000 'sin(pi*i/N)/10' =)" --max-iterations 60
    json '.objective | near(0.2548284; 1e-6)'
    for relation in '=' '<='; do
        solved "$(arc 1000 0 "$relation")" --max-iterations 60
        json '.objective | near(0.2548284; 1e-6)'
    done
}

@test "a first barrier does not throw a fine curve from its bounds, and the predictor lowers it quickly" {
    solved '{"parameters": {"N": 1000}, "variables": ["y[0:N]"],
        "start": {"y[i]": "i/N"}, "lower": {"y": 0}, "define": {"v[i]": "sqrt(19.62*(y[i] + 0.001))"},
        "minimize": "sum(2*sqrt((2/N)^2 + (y[i] - y[i-1])^2)/(v[i] + v[i-1]) for i = 1:N)",
        "constraints": ["y[0] = 0", "y[N] = 1"]}' --max-iterations 18
    json '.objective | near(0.7912789; 1e-6)'
}

@test "Goddard's rocket starts and ends on its bounds" {
    solved '{"parameters": {"N": 400}, "variables": ["h[0:N]", "v[0:N]", "m[0:N]", "T[0:N]", "tf"],
        "start": {"h": 1, "v[i]": "i/N*(1 - i/N)", "m[i]": "1 - 0.4*i/N", "T": 1.75, "tf": 1},
        "lower": {"h": 1, "v": 0, "m": 0.6, "T": 0, "tf": 0}, "upper": {"m": 1, "T": 3.5},
        "define": {"a[i]": "(T[i] - 310*v[i]^2*exp(-500*(h[i] - 1)))/m[i] - 1/h[i]^2"},
        "maximize": "h[N]",
        "constraints": ["h[i] = h[i-1] + tf/N*(v[i] + v[i-1])/2 for i = 1:N",
            "v[i] = v[i-1] + tf/N*(a[i] + a[i-1])/2 for i = 1:N",
            "m[i] = m[i-1] - tf/N*(T[i] + T[i-1]) for i = 1:N",
            "h[0] = 1", "v[0] = 0", "m[0] = 1", "m[N] = 0.6"]}' --max-iterations 60
    json '.objective | near(1.012837; 1e-5)'
}

@test "a state that the dynamics hold on its bound gets no barrier" {
    solved '{"parameters": {"N": 100}, "variables": ["s[0:N]", "v[0:N]", "u[0:N-1]", "T"],
        "start": {"T": 1}, "lower": {"s": 0, "v": 0, "u": -1, "T": 0}, "upper": {"s": 1, "u": 1},
        "minimize": "T",
        "constraints": ["s[i+1] = s[i] + T/N*v[i] for i = 0:N-1",
            "v[i+1] = v[i] + T/N*(u[i] - 0.2*v[i]^2) for i = 0:N-1",
            "s[0] = 0", "v[0] = 0", "s[N] = 1", "v[N] = 0"]}' --max-iterations 60
    json '.objective | near(2.0014195; 1e-6)'
}

@test "concave variables of unlike stiffness reach their bounds together" {
    solved '{"parameters": {"N": 1000}, "variables": ["x[1:N]"], "start": 0.5, "lower": 0.1,
        "upper": 10, "minimize": "-sum(i*(x[i] + x[i-1]/10)^2 for i = 2:N) - x[1]^2"}' \
        --max-iterations 60
    json '.x | min == 10'
}

@test "a large control problem with too little time is infeasible" {
    unsolved '{"parameters": {"N": 120}, "variables": ["s[0:N]", "v[0:N]", "u[0:N-1]", "T"],
        "start": {"T": 1}, "lower": {"s": 0, "v": 0, "u": -1, "T": 0},
        "upper": {"s": 1, "u": 1, "T": 1.5}, "minimize": "T",
        "constraints": ["s[i+1] = s[i] + T/N*v[i] for i = 0:N-1",
            "v[i+1] = v[i] + T/N*(u[i] - 0.2*v[i]^2) for i = 0:N-1",
            "s[0] = 0", "v[0] = 0", "s[N] = 1", "v[N] = 0"]}' --method interior --max-iterations 300
    json '.status == "infeasible"'
}

@test "many variables that run away along curves are seen to" {
    unsolved '{"parameters": {"N": 200}, "variables": ["x[1:N]", "y[1:N]"], "start": 1, "lower": 0,
        "maximize": "sum(x[i] for i = 1:N)", "constraints": ["x[i]^2 <= y[i] for i = 1:N"]}' \
        --max-iterations 400
    json '.status == "unbounded"'
}

# transport TILT: 1600 routes, whose costs are tilted by so much.
transport() {
    jq -n --argjson tilt "$1" '{parameters: {N: 40, t: $tilt}, variables: ["p[1:N, 1:N]"], lower: 0,
        minimize: "sum(p[i,j]*(2 + sin(i*j + i*i) + t*cos(i + j*j)) for i = 1:N, j = 1:N)",
        constraints: ["sum(p[i,j] for j = 1:N) <= 120*i for i = 1:N",
            "sum(p[i,j] for i = 1:N) >= 100*(N + 1 - j) for j = 1:N"]}'
}

@test "a warm start that jams against its limits is freed by a stronger barrier" {
    solved "$(transport 0)"
    echo "$output" >earlier.json
    solved "$(transport 0.1)"
    local cold
    cold=$(jq .objective <<<"$output")
    solved "$(transport 0.1)" --warm-start earlier.json --max-iterations 45
    json ".objective | near($cold; 0.02)"
}

@test "an inequality that leaves its variables no room holds them on their bounds" {
    solved '{"parameters": {"N": 400}, "variables": ["x[1:N]"], "start": 1, "lower": 0,
        "minimize": "sum(cosh(x[i] - i/N + 0.25) for i = 1:N)",
        "constraints": ["x[1] + x[200] + 2*x[400] <= 0", "-x[300] >= 0"]}' --max-iterations 25
    json '[.x[0, 199, 299, 399]] == [0, 0, 0, 0] and (.x[200] | near(0.2525; 1e-6))'
    json '(.multipliers[0] | near(0.41115837; 1e-6)) and (.multipliers[1] | near(-0.52109531; 1e-6))'
}
