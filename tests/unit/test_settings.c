#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <string.h>

#include "read/read.h"
#include "solve/constants.h"
#include "solve/options.h"
#include "solve/solve.h"

static Arena arena;
static Settings settings;
static Error error;

/* `options` are members of the file's "options", on its line 2; `flags` are "name value ...". */
static bool resolve(const char *options, const char *flags) {
    const char *const text = arena_format(
        &arena,
        "{\"variables\": 3, \"parameters\": {\"mass\": 2, \"load\": \"3*mass\"}, \"minimize\": "
        "\"x1\", \"constraints\": [\"x1 >= 0\", \"x2 >= 0\"],\n\"options\": {%s}}",
        options);
    const Model *const model = read_problem_text(&arena, "p.json", text, strlen(text), &error);
    assert_non_null(model);
    Assignment *given = NULL;
    int count = 0;
    for (char *rest = arena_copy_text(&arena, flags, strlen(flags)); rest && *rest;) {
        const char *const name = strsep(&rest, " ");
        APPEND(&arena, given, count, (Assignment){name, strsep(&rest, " "), 0});
    }
    return settings_resolve(&arena, model, given, count, &settings, &error);
}

static void assert_refused(const char *options, const char *flags, const char *part) {
    assert_false(resolve(options, flags));
    if (!strstr(error.message, part))
        fail_msg("expected \"%s\" in \"%s\"", part, error.message);
}

static OptionValue own(const char *name) {
    return settings.options[method_option_named(settings.method, name) - settings.method->options];
}

static void defaults_leave_all_to_the_solver(void **state) {
    (void)state;
    assert_true(resolve("", ""));
    assert_null(settings.method);
    assert_null(settings.tol.text);
    assert_true(settings.digits == 0 && settings.bits == 0 && settings.max_iterations < 0);
    assert_true(settings.time_limit == 0 && settings.start.count == 0);
}

static void every_method_accepts_its_own_defaults(void **state) {
    (void)state;
    for (int i = 0; method_info(i); i++) {
        assert_true(resolve("", arena_format(&arena, "method %s", method_info(i)->name)));
        assert_ptr_equal(settings.method, method_info(i));
        assert_in_range(method_info(i)->option_count, 0, MOST_METHOD_OPTIONS);
        for (int j = 0; j < method_info(i)->option_count; j++) {
            assert_false(settings.options[j].given);
            assert_int_equal(general_option_named(method_info(i)->options[j].name), GENERAL_COUNT);
        }
    }
}

static void flags_win_over_the_file(void **state) {
    (void)state;
    assert_true(resolve("\"tol\": 1e-3, \"max-iterations\": 7", "tol 1e-4 tol 1e-5"));
    assert_string_equal(settings.tol.text, "1e-5");
    assert_int_equal(settings.max_iterations, 7);
    assert_true(resolve("\"bits\": 100", "digits 40"));
    assert_true(settings.digits == 40 && settings.bits == 0);
    assert_true(resolve("\"digits\": 40", "bits 100"));
    assert_true(settings.digits == 0 && settings.bits == 100);
    assert_refused("", "digits 40 bits 100", "not both");
    assert_refused("\"digits\": 40, \"bits\": 100", "", "not both");
}

static void ranges_are_judged_by_the_text(void **state) {
    (void)state;
    assert_true(resolve("", "tol 1e-5000"));
    assert_true(resolve("", "tol 0.99999999999999999999999"));
    assert_true(resolve("", "time-limit 1e-5000") && settings.time_limit > 0);
    assert_true(resolve("", "max-iterations 1e6") && settings.max_iterations == 1000000);
    assert_true(resolve("", "digits 10000 max-iterations 0"));
    assert_refused("", "tol -1e-5000", "above 0");
    assert_refused("", "tol 0", "above 0");
    assert_refused("", "tol 0/0", "--tol");
    assert_refused("", "time-limit inf", "--time-limit");
    assert_refused("", "digits 10001", "from 1 to 10000");
    assert_refused("", "digits 20.00000000000000000001", "whole number");
    assert_refused("", "max-iterations 1e30", "too large");
    assert_refused("\"bits\": 7", "", "p.json:2: options.bits: expected a whole number from 8");
}

static void lists_have_one_number_or_one_each(void **state) {
    (void)state;
    assert_true(resolve("\"start\": [1, 2, 3]", "start-multipliers 1/2"));
    assert_true(settings.start.count == 3 && settings.start.items[2].nearest == 3);
    assert_int_equal(settings.start_multipliers.count, 1);
    assert_refused("", "start 1,2", "2 numbers for 3 variables");
    assert_refused("", "start-multipliers 1,2,3", "3 numbers for 2 constraints");
    assert_refused("", "start 1,inf,3", "finite");
}

static void set_changes_a_parameter_and_those_after_it(void **state) {
    (void)state;
    assert_true(resolve("", "time-limit load set mass=5"));
    assert_true(number_estimate(&settings.parameters[1], settings.parameters, 2) == 15);
    assert_true(settings.time_limit == 15);
    assert_refused("", "set mas=5", "did you mean 'mass'");
    assert_refused("", "set mass", "NAME=VALUE");
    assert_refused("", "set mass=load", "load");
    assert_refused("", "set mass=0/0", "not a number");
}

static void options_belong_to_their_methods(void **state) {
    (void)state;
    const char *const file = "\"alpha\": 0.5, \"method\": \"mon-gradient\"";
    assert_true(resolve(file, "method mon-gradient"));
    assert_true(own("alpha").given && own("alpha").number.nearest == 0.5);
    assert_true(resolve(file, "method sqp"));
    assert_true(resolve(file, "method auto"));
    assert_refused(file, "method sqp alpha 1", "mon-gradient");
    assert_refused("", "alpha 1", "the method auto has no such option");
    assert_refused("\"alpha\": 0.5", "method sqp", "p.json:2: options.alpha");
    assert_true(resolve("\"alpha\": 0.5", "method mon-gradient") && own("alpha").given);
}

static void unknown_names_get_the_nearest(void **state) {
    (void)state;
    assert_refused("\"max_iterations\": 3", "", "did you mean 'max-iterations'");
    assert_refused("\"method\": \"mon-gradient\", \"alhpa\": 1", "method sqp", "'alpha'");
    assert_refused("", "method spq", "did you mean 'sqp'");
    assert_refused("\"format\": \"csv\"", "", "unknown option");
    assert_refused("\"allow-hooks\": true", "", "unknown option");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(defaults_leave_all_to_the_solver),
        cmocka_unit_test(every_method_accepts_its_own_defaults),
        cmocka_unit_test(flags_win_over_the_file),
        cmocka_unit_test(ranges_are_judged_by_the_text),
        cmocka_unit_test(lists_have_one_number_or_one_each),
        cmocka_unit_test(set_changes_a_parameter_and_those_after_it),
        cmocka_unit_test(options_belong_to_their_methods),
        cmocka_unit_test(unknown_names_get_the_nearest),
    };
    const int failures = cmocka_run_group_tests(tests, NULL, NULL);
    arena_release(&arena);
    return failures;
}
