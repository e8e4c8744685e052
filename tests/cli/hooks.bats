#!/usr/bin/env bats
# Black-box models: commands and libraries.
# shellcheck disable=SC2016,SC2154 # the scripts expand their own variables; bats sets stderr

load common

# problem HOOK [MEMBERS]: writes p.json, which minimizes the first of two outputs from (3, 3).
problem() {
    echo "{\"variables\": [\"a\", \"b\"], \"start\": 3, \"minimize\": {\"hook\": \"f\"}, ${2:+$2,}
           \"hook\": {$1, \"outputs\": [\"f\", \"g\"]}}" >p.json
}

# script TEXT [MEMBERS]: the hook is a bash script.
script() {
    echo "$1" >hook.sh
    problem '"command": ["bash", "hook.sh"]' "${2-}"
}

# model STATEMENTS [MEMBERS]: the hook runs them in Python, at each point (a, b), where f is a
# bowl about (1, 2). It logs the points in `asked`.
model() {
    cat >hook.py <<PYTHON
import os, sys, time
for call, line in enumerate(sys.stdin, 1):
    with open("asked", "a") as log: log.write(line)
    a, b = map(float, line.split())
    f = (a - 1)**2 + (b - 2)**2 + (a - 1)**4
    $1
PYTHON
    problem '"command": ["python3", "-ES", "hook.py"]' "${2-}"
}

# library STATEMENTS: the hook is a C function with that body.
library() {
    printf '#include <%s.h>\n' kkt_hook signal stdio unistd >hook.c
    echo "int kkt_hook(int n, const double *x, int m, double *y) { $1 }" >>hook.c
    cc -shared -fPIC -I"$ROOT/include" -o hook.so hook.c
    problem '"library": "hook.so"'
}

solves() {
    kkt 0 --allow-hooks --format json "$@"
}

# fails PART [FLAG...]
fails() {
    kkt 1 p.json --allow-hooks --format json "${@:2}"
    json '.status == "failed"'
    contains "$(jq -r .message <<<"$output")" "$1"
}

# eventually COMMAND...
eventually() {
    for _ in {1..400}; do
        "$@" && return
        sleep 0.025
    done
    return 1
}

# A hook that never answers, with one child in its group and one in a session of its own.
hanging_family() {
    script 'trap "" TERM; sleep 100 & first=$!; setsid sleep 100 &
            echo $$ $first $! >new; mv new family; sleep 100'
}

family_is_gone() {
    local members member
    read -ra members <family
    ((${#members[@]} == 3)) || return
    for member in "${members[@]}"; do
        [[ ! -e /proc/$member ]] || return
    done
}

@test "awk: Rosen-Suzuki to 1e-6 in at most 100 calls" {
    cp "$PROBLEMS"/hooks/rosen-suzuki.awk .
    jq '.hook.command = ["sh", "-c", "tee asked | " + (.hook.command | join(" "))]' \
        "$PROBLEMS/hooks/rosen-suzuki.json" >p.json
    solves p.json
    json '(.x | all_near([0, 1, 2, -1]; 1e-6)) and (.objective | near(-44; 1e-6))'
    json ".evaluations == $(wc -l <asked) and .evaluations <= 100"
    [[ -z $(sort asked | uniq -d) ]]
}

@test "Python: the reactor's yield, from another folder" {
    solves "$PROBLEMS/hooks/reactor.json"
    json '(.x | all_near([(4 | log) / 1.5, 2]; 1e-6)) and (.objective | near(1 / (4 | cbrt); 1e-8))'
}

@test "Python: the peak of Planck's law to 40 digits" {
    solves "$PROBLEMS/hooks/planck.json"
    digits_agree 39 4.965114231744276303698759131322893944055584986797 "$(list_of x)"
}

@test "C: the largest ellipse is a circle; a library is double only" {
    mkdir folder
    cp "$PROBLEMS/hooks/ellipse.json" folder
    cc -shared -fPIC -I"$ROOT/include" -o folder/ellipse.so "$PROBLEMS/hooks/ellipse.c" -lm
    solves folder/ellipse.json
    json '(.x | all_near([1, 1]; 1e-6)) and (.objective | near(4 * (1 | atan); 1e-7))'
    refused "double only" folder/ellipse.json --allow-hooks --digits 30
}

@test "nothing runs without --allow-hooks, which a file cannot give" {
    problem '"command": ["touch", "ran"]'
    refused 'p.json:2: this problem runs the command "touch ran"' p.json
    refused --allow-hooks check p.json --at 1,1
    problem '"command": ["touch", "ran"]' '"options": {"allow-hooks": true}'
    refused allow-hooks p.json
    [[ ! -e ran ]]
}

@test "no shell reads a command" {
    problem '"command": ["touch", "$HOME; *"]'
    fails "exited with status 0"
    [[ -e '$HOME; *' ]]
    echo 'touch ran' >bare
    chmod +x bare
    problem '"command": ["./bare"]'
    refused "needs a #! line" p.json --allow-hooks
    [[ ! -e ran ]]
}

@test "a hook that is misdescribed or cannot start is bad input" {
    problem '"command": "python3 hook.py"'
    refused "list its words" p.json
    problem '"command": []'
    refused "the list is empty" p.json
    problem '"command": ["true"], "library": "a.so"'
    refused "give either" p.json
    problem '"command": ["true"]' '"constraints": [{"hook": "gg", "upper": 0}]'
    refused 'no output "gg"' p.json
    problem '"command": ["true"]' '"lower": "g"'
    refused '"g" is an output of the hook' p.json
    problem '"command": ["./absent"]'
    refused 'cannot start the hook "./absent": No such file' p.json --allow-hooks
    problem '"library": "absent.so"'
    refused 'cannot start the hook "absent.so"' p.json --allow-hooks
    echo 'int other;' | cc -shared -o absent.so -x c -
    refused "no function kkt_hook" p.json --allow-hooks
}

@test "a definition may take the name of its output" {
    model 'print(f, a, flush=True)' \
        '"define": {"g": {"hook": "g", "constant": -2}}, "constraints": ["g >= 0"]'
    solves p.json
    json '.x | all_near([2, 2]; 1e-6)'
}

@test "answers may have commas, tabs, CRLF and Fortran's exponents; standard error passes" {
    model 'print(f" {f:+.16E},\t0.".replace("E", "D"), end="\r\n", flush=True); os.write(2, b"hi")'
    solves p.json
    json '.x | all_near([1, 2]; 1e-6)'
    contains "$stderr" hi
}

@test "no point is asked twice, or outside the bounds" {
    model 'print(f, 0, flush=True)' '"lower": [1.5, 0], "upper": 3'
    solves p.json
    json '.x | all_near([1.5, 2]; 1e-6)'
    [[ -z $(sort asked | uniq -d) ]]
    [[ -z $(awk '$1 < 1.5 || $1 > 3 || $2 < 0 || $2 > 3' asked) ]]
}

@test "NaN, in any spelling, shortens the step" {
    for undefined in nan '-nan(ind) NaN' '+Infinity 0' '1.#QNAN -inf'; do
        # The first point that is well away from the start is undefined.
        model "hole = abs(a - 3) > 0.01 and not os.path.exists('met') and open('met', 'w')
    print('$undefined' if hole else f'{f} 0', flush=True)"
        solves p.json
        json '.x | all_near([1, 2]; 1e-6)'
        rm met
    done
}

@test "a hook that dies says how, and the best point is kept" {
    model 'print(f, 0, flush=True) if call < 12 else sys.exit(3)'
    fails "exited with status 3 before it answered (call 12"
    json '.objective < 21'
    script 'read -r; kill -KILL $$'
    fails "signal 9"
    script 'read -r; echo 1 2'
    fails "must answer every line"
    script 'exec >&-; sleep 100'
    fails "closed its output"
}

@test "rubbish is shown" {
    script 'while read -r; do cat answer; done'
    while IFS='|' read -r answer message; do
        printf '%b\n' "$answer" >answer
        fails "$message"
    done <<'CASES'
1 2x|"2x", which is not a number; its output was "1 2x"
1|too few numbers, 1 for 2 outputs
|too few numbers, 0 for 2 outputs
1 2 3|too many numbers, 3 for 2 outputs; its output was "1 2 3"
1,,2|a comma with no number
1 2\n3 4|more than one line for a point; its output was "1 2\n3 4"
1 2\0 3|not text; its output was "1 2\x00 3"
\033[2J\377|"\x1B[2J\xFF"
CASES
    script 'read -r; echo 9 0; sleep 0.1; echo 1 0; sleep 100'
    fails 'more than one line for a point; its output was "1 0" (call 2'
    script 'yes 1 | tr -d "\n"'
    fails 'a line without end; its output was "1111'
}

@test "a forgotten flush is found without waiting for the timeout" {
    model 'print(f, 0)'
    fails "did not flush its answer"
    contains "$output" "21.0 0"
    problem '"command": ["mawk", "{print 1, 2; fflush()}"]'
    fails "mawk needs -W interactive"
    script 'while read -r; do printf "1 2"; done'
    fails "did not end its answer with a newline"
    script 'cat >/dev/null'
    fails "printed no answer"
}

@test "a slow stage of a pipeline is not taken for a forgotten flush" {
    model 'time.sleep(0.6 * (call == 2)); print(f, 0, flush=True)'
    script 'cat | python3 -ES hook.py'
    solves p.json
}

@test "a hook that hangs is timed out, and leaves no process" {
    hanging_family
    fails "no answer in 0.5 s" --hook-timeout 0.5
    family_is_gone
}

@test "the time limit ends a wait for the hook" {
    script 'sleep 100'
    kkt 1 p.json --allow-hooks --format json --time-limit 0.2
    json '.status == "limit"'
}

@test "no process is left after an interrupt, or after kkt is killed" {
    hanging_family
    for signal in INT TERM KILL; do
        "$KKT" p.json --allow-hooks --format json >"$signal.json" 3>&- &
        eventually test -e family
        kill "-$signal" $!
        wait $! || true
        eventually family_is_gone
        rm family
    done
    jq -e '.status == "limit"' INT.json
    jq -e '.status == "limit"' TERM.json
}

@test "a hook inherits no descriptors, and may finish its files after the last point" {
    model 'print(f, 0, flush=True)'
    script '[[ -e /dev/fd/3 || -e /dev/fd/7 ]] && exit 1; python3 -ES hook.py; sleep 0.1; touch finished'
    solves p.json 7</dev/null
    [[ -e finished ]]
}

@test "a library may print, and each solve has its own static variables" {
    library 'static int calls; if (!calls++) puts("first"); y[0] = x[0]*x[0] + x[1]*x[1]; y[1] = 0;
             return 0;'
    solves p.json p.json
    json '.x | all_near([0, 0]; 1e-6)'
    [[ ${#lines[@]} == 2 && $stderr == $'first\nfirst' ]]
}

@test "a library that gives up, dies or hangs fails only its solve" {
    library 'return 7;'
    fails "returned 7"
    library 'return raise(SIGKILL);'
    fails "signal 9"
    library 'return pause();'
    fails "no answer in 0.5 s" --hook-timeout 0.5
}

@test "a hook gets the parameters, so a sweep over one gives different rows" {
    model 'print((a - float(os.environ["KKT_PARAMETER_twice"]))**2 + b*b, 0, flush=True)' \
        '"parameters": {"m": 1, "twice": "2*m", "list": [1]}'
    kkt 0 sweep p.json --allow-hooks --over m=1,2.5 --format json
    [ "$(jq -s 'map(.x[0] | round) == [2, 5]' <<<"$output")" = true ]

    library 'char *getenv(const char *); double c; sscanf(getenv("KKT_PARAMETER_c"), "%lf", &c);
        y[0] = (x[0] - c)*(x[0] - c) + x[1]*x[1]; y[1] = 0; return 0;'
    problem '"library": "hook.so"' '"parameters": {"c": 1}'
    solves p.json --set c=7
    json '.x[0] | near(7; 1e-6)'
}

@test "a parameter that is a formula reaches the hook with every digit" {
    script 'echo "$KKT_PARAMETER_third" >third; while read -r; do echo 0 0; done' '"parameters": {"third": "1/3"}'
    run "$KKT" p.json --allow-hooks --digits 30 --max-iterations 0
    digits_agree 45 1/3 "$(cat third)"
}
