/* A small TAP runner for the core's tests, which cannot count on GLib. */
#ifndef TESTS_TAP_H
#define TESTS_TAP_H

#include "pdenhance.h"
#include "signals.h"

#include <math.h>

#define CHECK(condition) tap_check((condition), #condition, NAN, __FILE__, __LINE__)
#define CHECK_WITHIN(value, low, high) \
    tap_check_within((value), (low), (high), #value, __FILE__, __LINE__)
#define CHECK_NEAR(value, expected, tolerance) \
    CHECK_WITHIN(value, (expected) - (tolerance), (expected) + (tolerance))
#define CHECK_ABOVE(value, low) \
    tap_check_within((value), (low), INFINITY, #value, __FILE__, __LINE__)
#define CHECK_BELOW(value, high) \
    tap_check_within((value), -INFINITY, (high), #value, __FILE__, __LINE__)

/* Runs `call` as one test, named by its text and by `variant`. */
#define RUN_AS(variant, call) ((call), tap_report(#call, (variant)))
#define RUN(test) RUN_AS("", test())
#define RUN_EACH_METHOD(test) tap_each_method(test, #test)

void tap_check(bool passed, const char *text, double value, const char *file, int line);
void tap_check_within(double value, double low, double high, const char *text, const char *file,
                      int line);
void tap_report(const char *name, const char *variant);
void tap_each_method(void (*test)(pde_method), const char *name);

/* Returns the exit status. */
int tap_finish(void);

#endif
