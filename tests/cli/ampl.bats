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
    edited '6s/.*/ 0 1 0 1/' && answered 510
    json '.x == []'
    contains "$(head -n 1 p.sol)" 'external functions'
}

@test "options come from kkt_options and then the arguments, as each client writes them" {
    edited '' branch
    kkt_options='max_iter 1' answered 400
    kkt_options='max_iter = 1 start="2, 1" certify' answered 0 max-iterations=90 'start=2, 1'
    contains "$(head -n 1 p.sol)" 'proved to within'
    kkt 0 p.nl -AMPL 'method="interior"' tol=1e-9 max_cpu_time=60 linear_solver=ma27
    contains "$output" interior
    contains "$output" linear_solver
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
radius, x = Fraction(lines[0].split("proved to within ")[1]), lines[lines.index("objno 0 0") - 1]
errors = [abs(Fraction(held) - Fraction(sys.argv[1])) for held in (x, float(x))]
assert max(errors) <= radius < 1e-4, (x, float(radius))
PYTHON
        done
    done
}

@test "nothing is proved of a solution that no double can hold" {
    nearest_to 1e400
    kkt 0 p -AMPL certify bits=100 start=1e400
    grep -qx 'objno 0 520' p.sol
    contains "$(head -n 1 p.sol)" 'beyond the range of a double'
}

@test "a mistake in the call leaves the old .sol alone" {
    edited ''
    echo old >p.sol
    refused "did you mean 'max_iter'" p -AMPL max_itr=3
    refused 'needs a value' p -AMPL tol
    refused tol p -AMPL tol=-1
    refused 'q.nl: cannot read' q -AMPL
    refused 'follows the stub' -AMPL
    [[ $(<p.sol) == old ]]
}

@test "an option file wins over the arguments, and those over both variables" {
    edited '' branch
    ipopt_options='max_iter=1' answered 400
    ipopt_options='max_iter=1' kkt_options='max_iter=90' answered 0
    ipopt_options='max_iter=1' answered 0 max_iter=90
    printf '# Stop early.\r\n\r\nmax_iter 1 # enough\r\ntol 1d-6\r\nmax_iter 90' >ipopt.opt
    answered 400 max_iter=90
    kkt 0 p -AMPL
    contains "$output" '"ipopt.opt"'
    echo 'mu_strategy adaptive' >'my options'
    answered 0 'option_file_name="my options"'
    answered 0 'option_file_name=""'
    printf 'tol 1e-6\nmax_itre 3\n' >ipopt.opt
    refused "ipopt.opt:2: unknown option 'max_itre'" p -AMPL
    printf 'max_iter\ntol 1e-6\n' >ipopt.opt
    refused "ipopt.opt:1: the option 'max_iter' needs a value" p -AMPL
    refused 'absent.opt: cannot read' p -AMPL option_file_name=absent.opt
}

@test "what only tunes Ipopt is named once, and any other word or bad value is an error" {
    edited ''
    ipopt_options='mu_max_fact=9 mu_max=9' kkt 0 p -AMPL mu_max=9 resto.tol=1 wsmp_pivtol=0.1 rho=0.2
    contains "$output" $'tunes Ipopt: mu_max_fact mu_max resto.tol wsmp_pivtol rho\n'
    answered 0 tol=10 mu_target=0 max_wall_time=inf
    for option in acceptable_toll=1 resto.tool=1 max_soc=many max_iter=1.5 mu_target=1e-3 \
        bound_push=0 warm_start_init_point=maybe nlp_scaling_method=mine objno=2; do
        refused "${option%=*}" p -AMPL "$option"
    done
}

@test "-= lists each option once, and all that it calls ignored are accepted" {
    edited ''
    kkt 0 -=
    [[ -z $(cut -d ' ' -f 1 <<<"$output" | sort | uniq -d) ]]
    contains "$output" warm_start_init_point
    sed -n 's/ *ignored: .*/ 1/p' <<<"$output" >ipopt.opt
    (($(wc -l <ipopt.opt) > 300))
    answered 0
}

@test "the message's second line has the words that APPSI looks for, and its suffixes follow" {
    edited '' && answered 0
    [[ $(sed -n 2p p.sol) == 'Optimal Solution Found' && $(sed -n 4p p.sol) == Options ]]
    nearest_to 1 && answered 0
    [[ $(tail -n 4 p.sol | xargs) == 'suffix 4 0 13 0 0 ipopt_zU_out suffix 4 0 13 0 0 ipopt_zL_out' ]]
    edited '' branch && answered 400 max_iter=1
    contains "$(sed -n 2p p.sol)" 'Maximum Number of Iterations Exceeded'
    answered 400 max_iter=0 starts=3
    contains "$(sed -n 2p p.sol)" 'Maximum Number of Iterations Exceeded'
    answered 400 max_cpu_time=1e-12 max_wall_time=100
    contains "$(sed -n 2p p.sol)" 'Maximum CPU Time Exceeded'
}

@test "every finite bound has a dual, and a fixed variable has two" {
    edited 's/^2 2$/4 2/; s/^1 -3$/0 -9 -3/'
    answered 0
    output=$(sed -n '/^objno/,$p' p.sol | grep '^[0-9]' | jq -s .)
    json 'all_near([1, 0, 2, -6, 1, 4, 2, 0]; 1e-7)'
    answered 0 nlp_lower_bound_inf=-9
    bound_dual ipopt_zL_out 1 4
}

@test "a negative obj_scaling_factor maximises, and objno=0 drops the objective" {
    edited 's/^O0 0/O0 0\no16/'
    answered 0 obj_scaling_factor=-1
    json '(.objective | near(-14; 1e-7)) and (.duals | all_near([-2]; 1e-7))'
    bound_dual ipopt_zL_out 1 -4
    answered 300 objno=1
    answered 1 objno=0
}

@test "a warm start takes the multipliers of constraints and bounds" {
    for sense in '0 1' '1\no16 -1'; do
        local sign=${sense#* }
        edited "s/^O0 0/O0 ${sense% *}/"
        printf '%s\n' x3 '0 1' '1 2' '2 -3' d1 "0 $((2 * sign))" 'S4 1 ipopt_zL_in' \
            "1 $((4 * sign))" 'S4 1 ipopt_zU_in' "2 $((-6 * sign))" >>p.nl
        answered 0 method=interior warm_start_init_point=yes max_iter=1
    done
}

@test "a limit out of reach leaves a point acceptable, unless the limit was asked for" {
    # No double's square is within 1e-4 of 2e30.
    printf '%s\n' 'g3 1 1 0' '1 1 1 0 1' '1 0' '0 0' '1 0 0' '0 0 0 1' '0 0 0 0 0' '1 1' '0 0' \
        '0 0 0 0 0' C0 o5 v0 n2 'O0 0' n0 x1 '0 1e15' r '4 2e30' b 3 k0 'J0 1' '0 0' 'G0 1' '0 1' >p.nl
    answered 1
    contains "$(head -n 1 p.sol)" 'constr_viol_tol, 0.0001, is out of reach'
    answered 501 constr_viol_tol=1e-4
}

@test "integers are relaxed, and both the log and the message say so" {
    edited '7s/.*/ 0 0 0 0 2/'
    kkt 0 p -AMPL
    contains "$output" 'relaxed 2 integer variables'
    contains "$(head -n 1 p.sol)" 'relaxed 2 integer variables'
}

@test "under the name ipopt it has Ipopt's version and command line" {
    edited ''
    ln -s "$KKT" ipopt
    KKT=./ipopt
    kkt 0 --version
    [[ $output =~ ^Ipopt\ 3\.14\.[0-9]+\ .*this\ is\ kkt ]]
    kkt 0 p.nl print_level=0 wantsol=6
    [[ $output == 'kkt '*'variable  value'*'constraint  dual value'* && ! -e p.sol ]]
    kkt 0 -s p
    rm p.sol
    kkt 0 p print_level=0 wantsol=9
    [[ -z $output && -e p.sol ]]
    refused 'expected the name of an .nl file'
}

@test "-v gives a version with a dot" {
    kkt 0 -v
    [[ $output =~ ^kkt\ [0-9]+\.[0-9]+ ]]
}
