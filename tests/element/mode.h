/* The elements, methods, formats and latencies that the tests run in, and audio to suit each.
 *
 * A test follows one channel, the last, as `audio`. The others get the same at other levels. */
#ifndef TESTS_MODE_H
#define TESTS_MODE_H

#include "pdenhance.h"
#include "signals.h"

#include <gst/audio/audio.h>
#include <gst/check/gstcheck.h>

#define NARROW "pdenhance"
#define WIDE "pdenhancewide"
#define F32 GST_AUDIO_FORMAT_F32
#define S16 GST_AUDIO_FORMAT_S16

typedef struct {
    const char *element;
    pde_method method;
    GstAudioFormat format;
    size_t rate;
    size_t channels;
    gboolean low_latency;
} Mode;

enum { METHOD_COUNT = 3, NARROW_MODE_COUNT = 5, MODE_COUNT = 11, MOST_CHANNELS = 8 };

/* First pdenhance with each method, then with low latency, then pdenhancewide. */
extern const Mode modes[MODE_COUNT];

/* That of the running test, which may change it. */
extern Mode mode;

/* Defines a test that sets `mode` from its loop index. The body follows, as a function's does. */
#define MODE_TEST(name) \
    static void name##_in_mode(void); \
    GST_START_TEST(name) \
    { \
        mode = modes[__i__]; \
        name##_in_mode(); \
    } \
    GST_END_TEST \
    static void name##_in_mode(void)

/* All modes are, unless TEST_MODES lists some by index, as in "0 5": for runs under slow tools. */
gboolean mode_is_chosen(int index);

#define ADD_FOR_MODES(tcase, test, first, end) \
    for (int index = (first); index < (end); index++) \
        if (mode_is_chosen(index)) \
    tcase_add_loop_test(tcase, test, index, index + 1)

#define ADD_FOR_EACH_MODE(tcase, test) ADD_FOR_MODES(tcase, test, 0, MODE_COUNT)
#define ADD_FOR_WIDE_MODES(tcase, test) ADD_FOR_MODES(tcase, test, NARROW_MODE_COUNT, MODE_COUNT)

/* Counts are of samples per channel. */
size_t ms(size_t milliseconds);
GstClockTime time_of(size_t count);
size_t count_of(GstClockTime time);
size_t count_in(GstBuffer *buffer);

#define PACKET ms(20)

/* Equal, but for rounding at rates whose samples are no whole number of nanoseconds. */
gboolean same_time(GstClockTime first, GstClockTime second);
#define assert_same_time(first, second) \
    fail_unless(same_time(first, second), \
                #first " is %" G_GUINT64_FORMAT ", not %" G_GUINT64_FORMAT, (guint64)(first), \
                (guint64)(second))

GstCaps *mode_caps(void);
void apply_mode(GstElement *element);

/* `channels` has an entry for each, all of one length. */
GstBuffer *interleave(const audio *channels, GstClockTime time);
audio extract_channel(GstBuffer *buffer, size_t channel);

/* The same into `samples`, for other threads than the test's, which cannot make `audio`. */
void copy_channel(GstBuffer *buffer, size_t channel, audio samples);

GstBuffer *make_buffer(audio samples, GstClockTime time);

/* The samples of a buffer, which is given up. */
audio take_samples(GstBuffer *buffer);

/* What is left of `samples` in the mode's format. */
audio quantised(audio samples);

/* From the 8 kHz of the tests' recordings. */
audio resampled(audio samples);

/* Speech in noise, of any length. */
audio noisy_speech(size_t length);

/* The core alone, set up as the element is, to compare the element with. */
pde_state *new_core(void);
size_t core_delay(void);
audio run_core(pde_state *core, audio input);
audio expected_output(audio input);

/* Of pde_frame. */
GArray *expected_frames(audio input);

#endif
