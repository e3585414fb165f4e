/* The element in a GstHarness, with all that comes out of it recorded. */
#ifndef TESTS_HARNESS_H
#define TESTS_HARNESS_H

#include "enhance.h"

#include <gst/audio/audio.h>
#include <gst/check/gstcheck.h>
#include <gst/check/gstharness.h>

#define CAPS "audio/x-raw, format=" GST_AUDIO_NE(F32) ", rate=8000, channels=1, layout=interleaved"
#define SAMPLE_TIME (GST_SECOND / RATE)
#define DELAY ((size_t)383) /* at the default group delay */
#define METHOD_COUNT 3

/* Adds a test that runs once per method, which it gets as `__i__`. */
#define ADD_FOR_EACH_METHOD(tcase, test) tcase_add_loop_test(tcase, test, 0, METHOD_COUNT)

typedef struct {
    GstHarness *harness;
    GstElement *element;
    GstBus *bus;
    GstSegment segment; /* the last one pushed */
} Rig;

/* A suite with one case. Loads the plugin that was just built. */
Suite *make_suite(const char *name, TCase **tcase);

/* A playing element whose stream has begun. */
Rig rig_start(int method);
void rig_stop(Rig *rig);

GstBuffer *make_buffer(audio samples, GstClockTime time);
void rig_push_buffer(Rig *rig, GstBuffer *buffer);

/* Pushes `samples` in buffers of `size`; `time` may be GST_CLOCK_TIME_NONE. */
void rig_push(Rig *rig, audio samples, size_t size, GstClockTime time);
void rig_event(Rig *rig, GstEvent *event);
void rig_segment(Rig *rig, double rate, GstClockTime start, GstClockTime stop, GstClockTime base);
void rig_flush(Rig *rig);

/* The samples of a buffer, which is given up. */
audio take_samples(GstBuffer *buffer);

/* Takes all waiting output, and checks that it runs on from `time` without a break. */
audio rig_take(Rig *rig, GstClockTime time);

/* The same after EOS. */
audio rig_finish(Rig *rig, GstClockTime time);

/* Takes messages, and checks that they tile `length` samples from `time` on. */
void rig_check_messages(Rig *rig, const GstSegment *segment, GstClockTime time, size_t length);

guint64 get_time(const GstStructure *frame, const char *field);

/* Speech in noise, of any length. */
audio noisy_speech(size_t length);

#define assert_identical(first, second) fail_unless(audio_identical(first, second))

#endif
