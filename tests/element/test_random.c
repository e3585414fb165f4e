/* Seeded random formats, buffers, events and property changes, against what must always hold. */
#include "harness.h"

#include <math.h>

enum { SEEDS = 6, STEPS = 150 };

/* What must become of an input sample. */
typedef struct {
    GstClockTime time;
    float value;
    guint flags;  /* on the buffer that it begins */
    guint events; /* how many came before it */
} Due;

typedef struct {
    Rig rig;
    random_source random;
    audio speech;
    gboolean bypass;     /* for the whole test, which makes every sample checkable */
    GstClockTime origin; /* of the last break */
    size_t position;     /* of the next input, from there */
    GArray *due;         /* for each sample that has not come out yet */
    size_t undescribed;  /* samples of all channels that no message has covered yet */
    guint events_in;
    guint events_out;
} Model;

#define CARRIED_FLAGS (GST_BUFFER_FLAG_MARKER | GST_BUFFER_FLAG_RESYNC)

static GstPadProbeReturn check_output(GstPad *pad G_GNUC_UNUSED, GstPadProbeInfo *info,
                                      gpointer user_data)
{
    Model *model = user_data;
    if (!GST_IS_BUFFER(info->data)) {
        model->events_out += gst_event_has_name(info->data, "test");
        return GST_PAD_PROBE_OK;
    }
    GstBuffer *buffer = info->data;
    audio output = extract_channel(buffer, mode.channels - 1);
    fail_unless(output.length > 0 && output.length <= model->due->len);
    for (size_t n = 0; n < output.length; n++) {
        Due *due = &g_array_index(model->due, Due, n);
        g_assert_true(same_time(due->time, GST_BUFFER_PTS(buffer) + time_of(n)));
        g_assert_cmpuint(due->flags, ==, n == 0 ? content_flags(buffer) & CARRIED_FLAGS : 0);
        g_assert_cmpuint(due->events, ==, model->events_out);
        if (model->bypass)
            g_assert_true(audio_identical(audio_slice(output, n, 1), (audio){&due->value, 1}));
    }
    fail_unless(model->bypass || audio_is_finite(output));
    fail_unless(gst_buffer_get_audio_level_meta(buffer) != NULL);
    g_array_remove_range(model->due, 0, (guint)output.length);
    return GST_PAD_PROBE_DROP;
}

static void collect(Model *model)
{
    for (GstMessage *frame; (frame = gst_bus_pop_filtered(model->rig.bus, GST_MESSAGE_ELEMENT));) {
        size_t count = count_of(get_time(gst_message_get_structure(frame), "duration"));
        fail_unless(count > 0 &&
                    count <= MIN(ms(16) + (mode.rate * 16 % 1000 != 0), model->undescribed));
        model->undescribed -= count;
        gst_message_unref(frame);
    }
}

static void push_audio(Model *model, GstBufferFlags flags)
{
    static const size_t limits[] = {2, 50, 400, 2000};
    static const float wild[] = {NAN, INFINITY, 1e30f, 1e6f};
    random_source *random = &model->random;
    size_t count = random_below(random, limits[random_below(random, COUNT(limits))]);
    count += flags != 0;
    audio input = audio_copy(
        audio_slice(model->speech, random_below(random, model->speech.length - count), count));
    if (flags & GST_BUFFER_FLAG_GAP)
        input = audio_silence(count);
    else if (count > 0 && random_below(random, 10) == 0)
        input.at[random_below(random, count)] = wild[random_below(random, COUNT(wild))];
    input = quantised(input);

    GstBuffer *buffer = make_buffer(input, model->origin + time_of(model->position));
    GST_BUFFER_FLAG_SET(buffer, flags);
    for (size_t n = 0; n < count; n++) {
        Due due = {model->origin + time_of(model->position++), input.at[n],
                   n == 0 ? flags & CARRIED_FLAGS : 0, model->events_in};
        g_array_append_val(model->due, due);
    }
    model->undescribed += count * mode.channels;
    rig_push_buffer(&model->rig, buffer);
    fail_unless(count == 0 || model->due->len <= core_delay());
}

/* Moves the next input on in time, which must come with a break. */
static void skip(Model *model, GstClockTime time)
{
    model->origin += time_of(model->position) + time;
    model->position = 0;
}

static void change_property(Model *model)
{
    pde_param param = (pde_param)random_below(&model->random, PDE_PARAM_GROUP_DELAY_MS + 1);
    const pde_param_info *info = pde_param_describe(param);
    if (param == PDE_PARAM_MIN_F0 || param == PDE_PARAM_MAX_F0 || param == PDE_PARAM_BYPASS)
        return;
    double value = info->minimum + (info->maximum - info->minimum) * random_uniform(&model->random);
    if (info->type == PDE_TYPE_REAL)
        g_object_set(model->rig.element, info->name, value, NULL);
    else
        g_object_set(model->rig.element, info->name, (int)lround(value), NULL);
}

static void check_empty(Model *model)
{
    collect(model);
    fail_unless(model->due->len == 0 && model->undescribed == 0);
    fail_unless_equals_int(model->events_out, model->events_in);
}

static void start_segment(Model *model)
{
    model->origin = random_below(&model->random, 1000 * GST_SECOND);
    model->position = 0;
    rig_segment(&model->rig, 0.5 + random_uniform(&model->random), model->origin, NO_TIME, 0);
    check_empty(model);
}

static void change_format(Model *model)
{
    static const size_t rates[] = {8000, 11025, 16000, 22050, 32000, 44100, 48000, 96000};
    random_source *random = &model->random;
    rig_event(&model->rig, gst_event_new_segment_done(GST_FORMAT_TIME, 0));
    check_empty(model);
    skip(model, 0);
    mode.rate = random_below(random, 3) ? rates[random_below(random, COUNT(rates))]
                                        : 8000 + random_below(random, 88001);
    mode.channels = 1 + random_below(random, 1 + random_below(random, 8));
    mode.format = random_below(random, 2) ? F32 : S16;
    rig_caps(&model->rig);
}

static void take_step(Model *model)
{
    switch (random_below(&model->random, 30)) {
    case 0:
        rig_flush(&model->rig);
        g_array_set_size(model->due, 0);
        model->events_in = model->events_out;
        model->undescribed = 0;
        start_segment(model);
        break;
    case 1:
        start_segment(model);
        break;
    case 2:
        skip(model, GST_MSECOND);
        rig_event(&model->rig, gst_event_new_gap(model->origin - GST_MSECOND, GST_MSECOND));
        check_empty(model);
        break;
    case 3:
        rig_event(&model->rig, gst_event_new_eos());
        check_empty(model);
        rig_event(&model->rig, gst_event_new_stream_start("next"));
        start_segment(model);
        break;
    case 4:
        skip(model, random_below(&model->random, GST_SECOND / 10));
        push_audio(model, random_below(&model->random, 2) ? GST_BUFFER_FLAG_DISCONT
                                                          : GST_BUFFER_FLAG_RESYNC);
        break;
    case 5:
        push_audio(model, GST_BUFFER_FLAG_GAP);
        break;
    case 6:
        push_audio(model, GST_BUFFER_FLAG_MARKER);
        break;
    case 7:
    case 8:
        model->events_in++;
        rig_event(&model->rig, gst_event_new_custom(GST_EVENT_CUSTOM_DOWNSTREAM,
                                                    gst_structure_new_empty("test")));
        break;
    case 9:
        mode.low_latency = !mode.low_latency;
        g_object_set(model->rig.element, "low-latency", mode.low_latency, NULL);
        break;
    case 10:
        if (g_str_equal(mode.element, WIDE))
            change_format(model);
        break;
    default:
        if (random_below(&model->random, 3) == 0)
            change_property(model);
        push_audio(model, 0);
    }
    collect(model);
}

GST_START_TEST(nothing_is_lost_late_or_misdated)
{
    mode = modes[__i__ % MODE_COUNT];
    Model model = {
        .rig = rig_start(),
        .random = {(uint64_t)__i__},
        .speech = noisy_speech(5 * RATE),
        .bypass = __i__ % 2,
        .due = g_array_new(FALSE, FALSE, sizeof(Due)),
    };
    g_object_set(model.rig.element, "bypass", model.bypass, "audio-level-meta", TRUE, NULL);
    gst_pad_add_probe(model.rig.harness->sinkpad, GST_PAD_PROBE_TYPE_DATA_DOWNSTREAM, check_output,
                      &model, NULL);
    for (int step = 0; step < STEPS; step++)
        take_step(&model);
    rig_event(&model.rig, gst_event_new_eos());
    check_empty(&model);
    g_array_unref(model.due);
    rig_stop(&model.rig);
}
GST_END_TEST

static Suite *random_suite(void)
{
    TCase *tcase;
    Suite *suite = make_suite("random", &tcase);
    tcase_add_loop_test(tcase, nothing_is_lost_late_or_misdated, 0, SEEDS * MODE_COUNT);
    tcase_add_loop_test(add_slow_case(suite), nothing_is_lost_late_or_misdated, SEEDS * MODE_COUNT,
                        6 * SEEDS * MODE_COUNT);
    return suite;
}

GST_CHECK_MAIN(random)
