/* A black-box model for kkt, as a shared library. It works in double precision only.
 *
 * Define kkt_hook, build with
 *
 *     cc -shared -fPIC -o model.so model.c
 *
 * and name the library in the problem file, relative to that file's folder:
 *
 *     "hook": {"library": "./model.so", "outputs": ["cost", "stress"]}
 *
 * A parameter of the problem, such as "mass", is getenv("KKT_PARAMETER_mass").
 *
 * Each solve loads the library afresh in a process of its own, in the problem file's folder, and
 * calls it from one thread. So it need not be thread-safe, its static variables last for one
 * solve, and a crash ends only that solve. The solves of a sweep run side by side: they do share
 * any files that they write. What the library prints goes to standard error. */
#ifndef KKT_HOOK_H
#define KKT_HOOK_H

#ifdef __cplusplus
extern "C" {
#endif

/* Computes outputs[0..m-1], in the order of "outputs", at the point x[0..n-1], and returns 0.
 *
 * The outputs are NaN on entry. Leave one so where the model is undefined, and kkt tries a shorter
 * step. Any result but 0 ends the solve as `failed`, with that number in the message. */
int kkt_hook(int n, const double *x, int m, double *outputs);

#ifdef __cplusplus
}
#endif

#endif
