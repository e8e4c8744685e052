#include "search/sampler.h"

#include <math.h>

#include "search/halton.h"
#include "solve/constants.h"

/* Bounds that are more than this many times a variable's size apart say little of where it lies. */
static const double wide = 100;

/* Below this share of the size that its run gave it, a value is a rounded 0. */
static const double negligible = 1e-4;

typedef struct {
    double lower, upper;
    double origin; /* the point of the range that is nearest to 0; magnitudes count from it */
    double given;
} Range;

struct Sampler {
    int n;
    Range *ranges;
    Halton halton;
    int covering_count; /* of the points taken from the sequence */
};

/* How one start treats the variables whose bounds are no guide. */
typedef struct {
    double reach;    /* the largest magnitude, in sizes of the variable */
    bool is_even;    /* from 0; else by decades, from a size over `reach` */
    bool keeps_sign; /* that of the guide; without one, most quantities are positive */
    bool fills_box;  /* evenly, however wide it is */
} Spread;

/* They are taken in turn. */
static const Spread spreads[] = {{4, .is_even = true, .fills_box = true},
                                 {10, .keeps_sign = true},
                                 {100, .keeps_sign = false},
                                 {10, .is_even = true, .keeps_sign = true, .fills_box = true},
                                 {1e3, .keeps_sign = true},
                                 {10, .keeps_sign = false},
                                 {4, .is_even = true, .keeps_sign = true},
                                 {100, .keeps_sign = true, .fills_box = true},
                                 {10, .is_even = true},
                                 {1e4, .fills_box = true},
                                 {30, .is_even = true, .keeps_sign = true},
                                 {100, .keeps_sign = true},
                                 {1e4, .keeps_sign = true}};
enum { SPREAD_COUNT = sizeof spreads / sizeof *spreads };

static double within(const Range *range, double x) {
    return fmax(range->lower, fmin(x, range->upper));
}

Sampler *sampler_new(Arena *arena, const Model *model, const Settings *settings) {
    Sampler *const sampler = NEW(arena, Sampler, 1);
    const Constants constants =
        constants_in_double(arena, settings->parameters, model->parameter_count);
    sampler->n = model->variable_count;
    sampler->ranges = NEW(arena, Range, sampler->n);
    halton_start(&sampler->halton, (uint64_t)settings->seed);
    for (int j = 0; j < sampler->n; j++) {
        const Variable *const variable = &model->variables[j];
        Range *const range = &sampler->ranges[j];
        range->lower = constant_estimate(&constants, &variable->lower, -INFINITY);
        range->upper = constant_estimate(&constants, &variable->upper, INFINITY);
        range->origin = within(range, 0);
        range->given =
            within(range, constant_estimate(&constants, start_of(settings, model, j), 0));
    }
    return sampler;
}

/* A variable's distance from its origin, with its sign: at the guide, or else at the given start;
 * 0 if neither tells. */
static double offset_of(const Range *range, double guide) {
    return guide != range->origin ? guide - range->origin : range->given - range->origin;
}

static double size_of(const Range *range, double guide) {
    const double offset = offset_of(range, guide);
    return offset != 0 ? fabs(offset) : fmax(1, fabs(range->origin));
}

/* Nor is a box narrow whose ends differ by many decades. */
static bool has_narrow_box(const Range *range, double guide) {
    return range->upper - range->lower <= wide * size_of(range, guide) &&
           !(fmax(range->upper, -range->lower) > wide * wide * fabs(range->origin) &&
             range->origin != 0);
}

/* Maps u, between 0 and 1, to a value of the variable. */
static double spread_over(const Range *range, double guide, Spread spread, double u) {
    const double width = range->upper - range->lower;
    if (has_narrow_box(range, guide) || (spread.fills_box && isfinite(width)))
        return range->lower + u * width;
    const double offset = offset_of(range, guide);
    bool upwards = offset != 0 ? offset > 0 : range->upper > range->origin;
    if (range->lower < 0 && range->upper > 0 && !spread.keeps_sign) {
        upwards = u > 0.5;
        u = fabs(2 * u - 1);
    }
    const double room = upwards ? range->upper - range->origin : range->origin - range->lower;
    const double size = fmin(size_of(range, guide), room);
    const double least = size / spread.reach;
    const double most = fmin(room, size * spread.reach);
    const double magnitude = spread.is_even ? u * most : least * pow(most / least, u);
    return range->origin + (upwards ? magnitude : -magnitude);
}

static void cover(Sampler *sampler, const double *guide, double *x) {
    const int index = sampler->covering_count++;
    /* The axis of base SPREAD_COUNT would tie a variable to the spread, so the turns drift. */
    const Spread spread = spreads[(index + index / SPREAD_COUNT) % SPREAD_COUNT];
    for (int j = 0; j < sampler->n; j++)
        x[j] = spread_over(&sampler->ranges[j], guide ? guide[j] : sampler->ranges[j].given, spread,
                           halton_coordinate(&sampler->halton, index, j));
}

/* Moves every variable, by up to a share of its box or size that is from a tenth to all of it, or
 * more if many `visits` show that the basin is wide. A step past a bound is reflected, since an
 * optimum often lies on many. */
static void shake(const Sampler *sampler, const double *centre, int visits, Random *random,
                  double *x) {
    const double share = pow(10, -random_share(random)) * sqrt(visits);
    for (int j = 0; j < sampler->n; j++) {
        const Range *const range = &sampler->ranges[j];
        const double width = range->upper - range->lower;
        const double length =
            has_narrow_box(range, centre[j]) ? width : 2 * size_of(range, centre[j]);
        const double moved =
            centre[j] + fmin(share * length, width) * (2 * random_share(random) - 1);
        x[j] = 2 * within(range, moved) - moved;
    }
}

/* Draws afresh from one to half of the variables, and leaves the rest. */
static void redraw_some(const Sampler *sampler, const double *centre, Random *random, double *x) {
    const int n = sampler->n;
    const double share = 0.5 * pow(2.0 / n, random_share(random));
    const long surely = random_between(random, 0, n - 1);
    const Spread spread = spreads[random_between(random, 0, SPREAD_COUNT - 1)];
    for (int j = 0; j < n; j++)
        x[j] = j == surely || random_share(random) < share
                   ? spread_over(&sampler->ranges[j], centre[j], spread, random_share(random))
                   : centre[j];
}

/* The best optimum half of the time, the next a quarter, and so on. Returns how many runs ended
 * there: 0 if nothing is known. */
static int choose_centre(const Sampler *sampler, const Findings *findings, const Result *nearest,
                         Random *random, double *centre) {
    const int count = findings->optimum_count;
    const Optimum *const optimum =
        count ? &findings->optima[(int)-log2(random_share(random)) % count] : NULL;
    for (int j = 0; j < sampler->n; j++) {
        const Range *const range = &sampler->ranges[j];
        const double x = optimum   ? optimum->x[j]
                         : nearest ? nearest->variables[j].value.nearest
                                   : range->given;
        const double size = optimum   ? optimum->size[j]
                            : nearest ? nearest->variables[j].size.nearest
                                      : 0;
        centre[j] = fabs(x - range->origin) <= negligible * size ? range->origin : x;
    }
    return optimum ? optimum->count : nearest != NULL;
}

void draw_start(Sampler *sampler, int index, const Findings *findings, const Result *nearest,
                double *x, double *refuge) {
    Random random = random_stream(sampler->halton.seed, -index);
    const int visits = choose_centre(sampler, findings, nearest, &random, refuge);
    if (visits == 0 || index % 2 == 0)
        cover(sampler, index % 4 == 0 ? refuge : NULL, x);
    else if (index % 4 == 1)
        shake(sampler, refuge, visits, &random, x);
    else
        redraw_some(sampler, refuge, &random, x);
    for (int j = 0; j < sampler->n; j++)
        x[j] = within(&sampler->ranges[j], isfinite(x[j]) ? x[j] : sampler->ranges[j].given);
}

void retreat(int n, double *x, const double *refuge) {
    for (int j = 0; j < n; j++)
        x[j] = refuge[j] + (x[j] - refuge[j]) / 8;
}
