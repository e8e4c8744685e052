#include "engine/drive/warm_start.h"

#include "engine/drive/conclude.h"
#include "engine/drive/report.h"
#include "engine/judge/central.h"

static void measure_warm_start(Driver *driver) {
    Run *const run = &driver->run;
    WarmStart *const warm = NEW(run->arena, WarmStart, 1);
    *warm = (WarmStart){.error = screen_inside(&driver->screen, run->point, run->z, infinite()),
                        .duality_gap = duality_gap(run->problem, run->point, run->z)};
    run->warm_start = warm;
}

bool finishes_warm_start(Driver *driver) {
    const Run *const run = &driver->run;
    if (!driver->method->stays_inside || !run->job->settings->start_is_computed ||
        run->job->from.x || driver->iterations > 0 || driver->problem.box)
        return false;
    clear_columns(driver);
    driver->run.merit = not_a_number();
    trace_iterate(driver, false);
    driver->finish.is_brief = true;
    const bool is_optimal = finish_run(driver, false) == VERDICT_OPTIMAL;
    driver->finish.is_brief = false;
    if (is_optimal)
        trace_iterate(driver, true);
    else
        measure_warm_start(driver);
    return is_optimal;
}
