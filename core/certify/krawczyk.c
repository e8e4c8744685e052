/* For any matrix C and box X = w + [−r, r], let K = −C·F(w) + (I − C·F′(X))·[−r, r]. If K lies
 * strictly inside [−r, r], then X holds exactly one zero of F, and all of F′(X) is regular. */
#include "certify/krawczyk.h"

#include "certify/interval_matrix.h"

enum {
    MOST_INVERSIONS = 12,
    MOST_INFLATIONS = 4,
    GOOD_GAIN = 16 /* the bits that a step must gain for C to be kept */
};

typedef struct {
    const Space *fine, *coarse;
    const Equations *equations;
    long n;
    mpfi_ptr w, F, jacobian;
    mpfi_ptr step; /* −C·F(w) */
    mpfr_ptr C;
} Search;

static bool enclose(const Search *search, Interval box, mpfi_ptr jacobian) {
    return search->equations->enclose(search->equations->context, box, search->F, jacobian);
}

static bool invert(const Search *search) {
    const Arena mark = *search->coarse->arena;
    const bool inverted =
        approximate_inverse(search->coarse, (int)search->n, search->jacobian, search->C);
    arena_rewind(search->coarse->arena, mark);
    return inverted;
}

static bool find_step(const Search *search, bool renew) {
    const long n = search->n;
    if (!enclose(search, search->w, renew ? search->jacobian : NULL) || (renew && !invert(search)))
        return false;
    for (long i = 0; i < n; i++) {
        give_up_if_late(search->coarse);
        mpfi_set_si(&search->step[i], 0);
        for (long j = 0; j < n; j++)
            add_multiple(&search->step[i], &search->C[i * n + j], &search->F[j]);
        mpfi_neg(&search->step[i], &search->step[i]);
        if (!iv_is_bounded(&search->step[i]))
            return false;
    }
    return true;
}

/* log2 of the step beside max(1, |w|), leaving out the components that are lost in rounding. */
static long step_exponent(const Search *search) {
    long largest = NO_EXPONENT;
    for (long i = 0; i < search->n; i++) {
        const long size = iv_exponent(&search->w[i]);
        const long relative = iv_exponent(&search->step[i]) - (size > 0 ? size : 0);
        if (!mpfi_has_zero(&search->step[i]) && relative > largest)
            largest = relative;
    }
    return largest;
}

/* Ends with the step from the last w found, and not taken. */
static bool improve_centre(const Search *search) {
    mpfr_ptr moved = new_numbers(search->fine, 1);
    long previous = -NO_EXPONENT;
    bool renew = true;
    for (int inversions = 0; find_step(search, renew);) {
        const long size = step_exponent(search);
        inversions += renew;
        renew = size > previous - GOOD_GAIN;
        if (size < GOOD_GAIN - search->fine->bits || (renew && inversions == MOST_INVERSIONS))
            return true;
        previous = size;
        for (long i = 0; i < search->n; i++) {
            mpfi_mid(moved, &search->step[i]);
            mpfr_add(moved, moved, &search->w[i].left, MPFR_RNDN);
            mpfi_set_fr(&search->w[i], moved);
        }
    }
    return false;
}

/* Sets `image` to an upper bound on |K|. */
static bool bound_image(const Search *search, mpfr_srcptr r, mpfr_ptr image) {
    const long n = search->n;
    mpfi_ptr row = new_intervals(search->coarse, (int)n); /* of C·F′(X) − I */
    mpfr_ptr size = new_numbers(search->coarse, 1);
    for (long i = 0; i < n; i++) {
        for (long j = 0; j < n; j++)
            mpfi_set_si(&row[j], -(i == j));
        for (long k = 0; k < n; k++) {
            give_up_if_late(search->coarse);
            for (long j = 0; j < n; j++)
                if (!iv_is_zero(&search->jacobian[k * n + j]))
                    add_multiple(&row[j], &search->C[i * n + k], &search->jacobian[k * n + j]);
        }
        mpfi_mag(&image[i], &search->step[i]);
        for (long j = 0; j < n; j++) {
            if (!iv_is_bounded(&row[j]))
                return false;
            mpfi_mag(size, &row[j]);
            mpfr_fma(&image[i], size, &r[j], &image[i], MPFR_RNDU);
        }
    }
    return true;
}

/* Twice the image, and a little of the largest, since rounding in C couples every component. */
static void inflate(const Search *search, mpfr_srcptr image, mpfr_ptr r) {
    mpfr_ptr least = new_numbers(search->coarse, 1);
    mpfr_set_si_2exp(least, 1, -search->fine->bits, MPFR_RNDU);
    for (long i = 0; i < search->n; i++)
        mpfr_max(least, least, &image[i], MPFR_RNDU);
    mpfr_div_2si(least, least, search->coarse->bits / 4, MPFR_RNDU);
    for (long i = 0; i < search->n; i++) {
        mpfr_mul_2si(&r[i], &image[i], 1, MPFR_RNDU);
        mpfr_add(&r[i], &r[i], least, MPFR_RNDU);
    }
}

static bool find_box(const Search *search) {
    const int n = (int)search->n;
    mpfr_ptr r = new_numbers(search->coarse, n), image = new_numbers(search->coarse, n);
    mpfi_ptr box = new_intervals(search->fine, n);
    for (int i = 0; i < n; i++)
        mpfi_mag(&image[i], &search->step[i]);
    for (int inflation = 0; inflation < MOST_INFLATIONS; inflation++) {
        inflate(search, image, r);
        for (int i = 0; i < n; i++) {
            mpfr_sub(&box[i].left, &search->w[i].left, &r[i], MPFR_RNDD);
            mpfr_add(&box[i].right, &search->w[i].right, &r[i], MPFR_RNDU);
        }
        if (!enclose(search, box, search->jacobian) || !bound_image(search, r, image))
            return false;
        int inside = 0;
        while (inside < n && mpfr_less_p(&image[inside], &r[inside]))
            inside++;
        if (inside == n)
            return true;
    }
    return false;
}

bool enclose_solution(const Space *fine, const Space *coarse, const Equations *equations,
                      mpfi_ptr w) {
    const int n = equations->size;
    const Search search = {.fine = fine,
                           .coarse = coarse,
                           .equations = equations,
                           .n = n,
                           .w = w,
                           .F = new_intervals(fine, n),
                           .jacobian = new_intervals(coarse, n * n),
                           .step = new_intervals(coarse, n),
                           .C = new_numbers(coarse, n * n)};
    return improve_centre(&search) && find_box(&search);
}
