#include "tap.h"

#include <stdio.h>

enum { MOST_COMPLAINTS = 12 }; /* per test */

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

void tap_report(const char *name, const char *variant)
{
    bool passed = checks > 0 && failed_checks == 0;
    printf("%s %d - %s %s\n", passed ? "ok" : "not ok", ++tests, name, variant);
    fflush(stdout);
    failed_tests += !passed;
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
