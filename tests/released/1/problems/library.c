int kkt_hook(int n, const double *x, int m, double *outputs);

int kkt_hook(int n, const double *x, int m, double *outputs) {
    outputs[0] = (x[0] - 2) * (x[0] - 2) + (x[1] - 1) * (x[1] - 1);
    outputs[1] = x[0] + x[1];
    return n != 2 || m != 2;
}
