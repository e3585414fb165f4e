/* The element in a GstHarness, with all that comes out of it recorded. */
#ifndef TESTS_HARNESS_H
#define TESTS_HARNESS_H

#include "mode.h"

#include <gst/check/gstharness.h>

#define NO_TIME GST_CLOCK_TIME_NONE

typedef struct {
    GstHarness *harness;
    GstElement *element;
    GstBus *bus;
    GstSegment segment; /* the last one pushed */
} Rig;

/* A suite with one case. Loads the plugin that was just built. */
Suite *make_suite(const char *name, TCase **tcase);

/* A second case, which only CI runs. */
TCase *add_slow_case(Suite *suite);

/* A playing element in the current mode, whose stream has begun. */
Rig rig_start(void);
void rig_stop(Rig *rig);

void rig_push_buffer(Rig *rig, GstBuffer *buffer);

/* Pushes `samples` in buffers of `size`; `time` may be NO_TIME. */
void rig_push(Rig *rig, audio samples, size_t size, GstClockTime time);
void rig_event(Rig *rig, GstEvent *event);
void rig_caps(Rig *rig); /* of the current mode */
void rig_segment(Rig *rig, double rate, GstClockTime start, GstClockTime stop, GstClockTime base);
void rig_flush(Rig *rig);

/* Takes all waiting output, and checks that it runs on from `time` without a break. */
audio rig_take(Rig *rig, GstClockTime time);

/* The same after EOS. */
audio rig_finish(Rig *rig, GstClockTime time);

/* Takes messages, and checks that they tile `length` samples from `time` on. */
void rig_check_messages(Rig *rig, const GstSegment *segment, GstClockTime time, size_t length);

/* All but those that tell of its memory. */
guint content_flags(GstBuffer *buffer);

guint64 get_time(const GstStructure *frame, const char *field);

/* Checks that the next error on the bus has both of these in its text. */
void rig_check_error(Rig *rig, const char *first, const char *second);

/* What an element in the current mode makes of `input`. */
audio element_output(audio input);

#define assert_identical(first, second) fail_unless(audio_identical(first, second))

#endif
