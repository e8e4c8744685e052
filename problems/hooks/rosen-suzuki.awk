# The objective and the three constraints of Rosen and Suzuki, for each point on standard input.
# mawk reads a line at a time only with -W interactive; gawk needs no flag.
{
    a = $1; b = $2; c = $3; d = $4
    f = a*a + b*b + 2*c*c + d*d - 5*a - 5*b - 21*c + 7*d
    h1 = a*a + b*b + c*c + d*d + a - b + c - d - 8
    h2 = a*a + 2*b*b + c*c + 2*d*d - a - d - 10
    h3 = 2*a*a + b*b + c*c + 2*a - b - d - 5
    # A plain print would keep only six digits.
    printf "%.17g %.17g %.17g %.17g\n", f, h1, h2, h3
    fflush()
}
