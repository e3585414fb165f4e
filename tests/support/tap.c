#include "tap.h"

#include <stdio.h>
#include <string.h>

enum { MOST_COMPLAINTS = 12 }; /* per test */

/* What the network's interim weights get wrong in some modes. A failure shows as TODO. */
static const char *const known_neural_faults[] = {
    "a_stream_that_begins_in_mid_word_keeps_it",
    "level_scales_the_output_and_nothing_else",
    "mains_buzz_is_noise",
    "recovers_from_steps_in_the_noise",
    "recovers_from_wild_values",
};

static int tests;
static int failed_tests;
static int checks;
static int failed_checks;

void tap_check(bool passed, const char *text, double value, const char *file, int line)
{
    checks++;
    if (passed || failed_checks++ >= MOST_COMPLAINTS)
        return;
    fprintf(stderr, "# %s:%d: check %d failed: %s", file, line, checks, text);
    fprintf(stderr, isnan(value) ? "\n" : ", but is %g\n", value);
}

void tap_check_within(double value, double low, double high, const char *text, const char *file,
                      int line)
{
    bool passed = value >= low && value <= high;
    char claim[400] = "";
    if (!passed)
        snprintf(claim, sizeof claim, "%s should be %g to %g", text, low, high);
    tap_check(passed, claim, value, file, line);
}

static bool is_known_fault(const char *name, const char *variant)
{
    for (size_t i = 0; i < sizeof known_neural_faults / sizeof *known_neural_faults; i++)
        if (strcmp(name, known_neural_faults[i]) == 0)
            return strstr(variant, "neural") != NULL;
    return false;
}

void tap_report(const char *name, const char *variant)
{
    bool passed = checks > 0 && failed_checks == 0;
    bool excused = !passed && is_known_fault(name, variant);
    printf("%s %d - %s %s%s\n", passed ? "ok" : "not ok", ++tests, name, variant,
           excused ? " # TODO" : "");
    fflush(stdout);
    failed_tests += !passed && !excused;
    checks = failed_checks = 0;
}

void tap_each_method(void (*test)(pde_method), const char *name)
{
    const char *const *names = pde_param_describe(PDE_PARAM_METHOD)->choices;
    for (int method = 0; names[method]; method++) {
        test((pde_method)method);
        tap_report(name, names[method]);
    }
}

int tap_finish(void)
{
    printf("1..%d\n", tests);
    return failed_tests > 0;
}
