/* Usage: read_sol STUB. Prints STUB.sol as JSON, as the AMPL Solver Library reads it. */
#include <ampl-netlib-solvers/asl.h>

static void print_list(const char *key, const double *numbers, int count) {
    printf(", \"%s\": [", key);
    for (int k = 0; numbers && k < count; k++)
        printf("%s%.17g", k ? ", " : "", numbers[k]);
    printf("]");
}

int main(int argc, char **argv) {
    if (argc != 2)
        return 2;
    ASL *const asl = ASL_alloc(ASL_read_fg);
    fg_read(jac0dim(argv[1], (ftnlen)strlen(argv[1])), 0);
    double *x = NULL, *y = NULL;
    if (!read_soln(&x, &y))
        return 1;
    fint undefined = 0;
    const double objective = x && n_obj ? objval(0, x, &undefined) : 0;
    printf("{\"objective\": %.17g", undefined ? 0 : objective);
    print_list("x", x, n_var);
    print_list("duals", y, n_con);
    printf("}\n");
    return 0;
}
