# .nl files, and the protocol by which AMPL, Pyomo and JuMP call a solver.
# shellcheck disable=SC2154 # bats sets status, output and stderr

load common

NL=$ROOT/tests/nl

setup_file() {
    ${CC:-cc} -o "$BATS_FILE_TMPDIR/read_sol" "$NL/read_sol.c" -lamplsolver -lm -ldl
}

# edited SCRIPT [NAME]: p.nl is signs.nl, or NAME.nl, after sed.
edited() {
    sed "$1" "$NL/${2:-signs}.nl" >p.nl
}

# answered CODE ARGUMENT...: p.sol has that code; $output is what the AMPL Solver Library reads in it.
answered() {
    kkt 0 p -AMPL "${@:2}"
    grep -qx "objno 0 $1" p.sol
    run -0 "$BATS_FILE_TMPDIR/read_sol" p
}

# bound_dual SUFFIX INDEX VALUE
bound_dual() {
    [[ $(grep -B1 -x "$1" p.sol | head -n 1) == 'suffix 4 1 13 0 0' ]]
    output=$(grep -A1 -x "$1" p.sol | tail -n 1 | jq -s .)
    json "all_near([$2, $3]; 1e-7)"
}

@test "text and binary of both byte orders give one answer, to all digits asked for" {
    cp "$NL/branch.nl" text.nl
    sed 's/$/\r/' text.nl >crlf.nl
    tr '\n' '\r' <text.nl >cr.nl
    python3 "$NL/to_binary.py" big <text.nl >big.nl
    for file in text.nl crlf.nl cr.nl big.nl "$NL/branch-binary.nl"; do
        kkt 0 "$file" --digits 40 --certify --format json
        json '.certificate.proved and (.multipliers | all_near([-0.2]; 1e-12))'
        digits_agree 39 "$(list_of x | head -n 1)" 2.22554092849246760457953753139507675705363
    done
    kkt 0 solve - --format json <big.nl
}

@test "check and sweep take an .nl file" {
    kkt 0 check "$NL/signs.nl" --at 1,2,-3
    kkt 0 sweep "$NL/signs.nl" --over method=sqp,interior
}

@test "names come from .col and .row, which must be long enough" {
    edited ''
    printf 'flow[a, b]\r\ny\r\nw\r\n' >p.col
    printf 'demand[1]\ncost\n' >p.row
    kkt 0 p.nl
    contains "$output" 'flow[a, b]'
    contains "$output" 'demand[1]'
    echo x >p.col
    refused 'p.col:2: a name is missing' p.nl
}

@test "what kkt does not solve is refused by name" {
    edited '7s/.*/ 0 0 0 0 1/' && refused 'p.nl:7: kkt does not take integer' p.nl
    edited '3s/.*/ 0 1 1 0/' && refused complementarity p.nl
    edited '2s/$/ 1/' && refused 'logical constraints' p.nl
    edited '6s/.*/ 0 1 0 1/' && refused 'external functions' p.nl
    edited 's/scaling_factor/sosno/' branch && refused SOS p.nl
    edited 's/^o54/o64/' && refused piecewise-linear p.nl
}

@test "an inconsistent file is refused at its line" {
    edited '2s/ 3/ 2000000000/' && refused 'p.nl:2: 2000000000 variables are too many' p.nl
    edited '2s/ 3/ 90000/' && refused 'no room for 90000 variables' p.nl
    edited '15s/3/999999999/' && refused 'no room for 999999999 operands' p.nl
    edited 's/^v2/v3/' && refused 'p.nl:23: there is no variable 3' p.nl
    edited 's/^v0/v2/' branch && refused 'used before it is defined' p.nl
    edited 's/^n2/n2,5/' && refused 'expected a number, not "2,5"' p.nl
    edited 's/^O0 0/C0/' && refused 'repeats' p.nl
    edited '8s/1/0/' && refused 'its header declares 0' p.nl
    : >p.nl && refused empty p.nl
}

@test "nesting is not limited" {
    {
        head -n 13 "$NL/signs.nl"
        yes o16 | head -n 200000
        tail -n +14 "$NL/signs.nl"
    } >p.nl
    kkt 0 p.nl --format json
    json '.objective | near(14; 1e-7)'
}

@test "duals have AMPL's signs when minimising" {
    edited ''
    answered 0
    json '(.x | all_near([1, 2, -3]; 1e-7)) and (.duals | all_near([2]; 1e-7))'
    json '.objective | near(14; 1e-7)'
    bound_dual ipopt_zL_out 1 4
    bound_dual ipopt_zU_out 2 -6
}

@test "and when maximising" {
    edited 's/^O0 0/O0 1\no16/'
    answered 0
    json '(.objective | near(-14; 1e-7)) and (.duals | all_near([-2]; 1e-7))'
    bound_dual ipopt_zL_out 1 -4
    bound_dual ipopt_zU_out 2 6
}

@test "the options of the first line are repeated" {
    for first in 'g9 1 1 0 0 0 0 0 0 0' 'g3 1 3 0 1e-5' g0; do
        edited "1s/.*/$first/"
        answered 0
        json '.x | all_near([1, 2, -3]; 1e-7)'
    done
}

@test "every outcome has its code, and exit status 0" {
    edited '28s/.*/1 0/' && answered 200
    edited '28s/.*/0 1 0/' && answered 200
    edited 's/^O0 0/O0 1/' && answered 300
    edited '' branch && answered 400 max_iter=1
    edited 's/^O0 0/O0 0\no43\no16/' && answered 500
    edited '7s/.*/ 1 0 0 0 0/' && answered 510
    json '.x == []'
    contains "$(head -n 1 p.sol)" integer
}

@test "options come from kkt_options and then the arguments, as each client writes them" {
    edited '' branch
    kkt_options='max_iter 1' answered 400
    kkt_options='max_iter = 1 start="2, 1" certify' answered 0 max-iterations=90 'start=2, 1'
    contains "$(head -n 1 p.sol)" 'proved to within'
    kkt 0 p.nl -AMPL 'method="interior"' tol=1e-9 max_cpu_time=60 linear_solver=ma27
    contains "$output" interior
    contains "$stderr" linear_solver
    kkt 0 p -AMPL print_level=0
    [[ -z $output ]]
}

# nearest_to NUMBER: p.nl minimizes (x - NUMBER)^2.
nearest_to() {
    printf '%s\n' 'g3 1 1 0' ' 1 0 1 0 0' ' 0 1' ' 0 0' ' 0 1 0' ' 0 0 0 1' ' 0 0 0 0 0' ' 0 1' \
        ' 0 0' ' 0 0 0 0 0' 'O0 0' o5 o1 v0 "n$1" n2 b 3 k0 'G0 1' '0 0' >p.nl
}

@test "the radius of a proof holds for the doubles in the .sol file" {
    local solution digits
    for solution in 0.1 0.123456789012345678901234567; do
        nearest_to $solution
        for digits in '' digits=5 digits=40; do
            answered 0 certify $digits
            python3 - $solution <<'PYTHON'
import sys
from fractions import Fraction
lines = open("p.sol").read().splitlines()
radius, x = Fraction(lines[0].split("proved to within ")[1]), lines[-2]
errors = [abs(Fraction(held) - Fraction(sys.argv[1])) for held in (x, float(x))]
assert max(errors) <= radius < 1e-4, (x, float(radius))
PYTHON
        done
    done
}

@test "nothing is proved of a solution that no double can hold" {
    nearest_to 1e400
    kkt 0 p -AMPL certify bits=100 start=1e400
    grep -qx 'objno 0 100' p.sol
    contains "$(head -n 1 p.sol)" 'beyond the range of a double'
}

@test "a mistake in the call leaves the old .sol alone" {
    edited ''
    echo old >p.sol
    refused "did you mean 'max-iter'" p -AMPL max_itr=3
    refused 'needs a value' p -AMPL tol
    refused tol p -AMPL tol=-1
    refused 'q.nl: cannot read' q -AMPL
    refused 'follows the stub' -AMPL
    [[ $(<p.sol) == old ]]
}

@test "-v gives a version with a dot" {
    kkt 0 -v
    [[ $output =~ ^kkt\ [0-9]+\.[0-9]+ ]]
}
