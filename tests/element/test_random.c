/* Seeded random buffers, events and property changes, against what must always hold. */
#include "harness.h"

#include <math.h>

enum { SEEDS = 12, STEPS = 150 };

typedef struct {
    Rig rig;
    random_source random;
    audio speech;
    gboolean bypass;   /* for the whole test, which makes every sample checkable */
    GstClockTime time; /* of the next input */
    GArray *due_times; /* of each sample that has not come out yet */
    GArray *due_values;
    size_t undescribed; /* samples that no message has covered yet */
} Model;

static void collect(Model *model)
{
    for (GstBuffer *buffer; (buffer = gst_harness_try_pull(model->rig.harness));) {
        GstClockTime time = GST_BUFFER_PTS(buffer);
        audio output = take_samples(buffer);
        fail_unless(output.length > 0 && output.length <= model->due_times->len);
        for (size_t n = 0; n < output.length; n++)
            g_assert_cmpuint(g_array_index(model->due_times, guint64, n), ==,
                             time + n * SAMPLE_TIME);
        if (model->bypass)
            assert_identical(output, ((audio){(void *)model->due_values->data, output.length}));
        else
            fail_unless(audio_is_finite(output));
        g_array_remove_range(model->due_times, 0, (guint)output.length);
        g_array_remove_range(model->due_values, 0, (guint)output.length);
    }
    fail_unless(model->due_times->len <= DELAY);

    for (GstMessage *frame; (frame = gst_bus_pop_filtered(model->rig.bus, GST_MESSAGE_ELEMENT));) {
        size_t count = get_time(gst_message_get_structure(frame), "duration") / SAMPLE_TIME;
        fail_unless(count > 0 && count <= MIN(128, model->undescribed));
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
    audio input = audio_copy(audio_slice(model->speech, random_below(random, 4 * RATE), count));
    if (flags & GST_BUFFER_FLAG_GAP)
        input = audio_silence(count);
    else if (count > 0 && random_below(random, 10) == 0)
        input.at[random_below(random, count)] = wild[random_below(random, COUNT(wild))];

    GstBuffer *buffer = make_buffer(input, model->time);
    GST_BUFFER_FLAG_SET(buffer, flags);
    g_array_append_vals(model->due_values, input.at, (guint)count);
    for (size_t n = 0; n < count; n++, model->time += SAMPLE_TIME)
        g_array_append_val(model->due_times, model->time);
    model->undescribed += count;
    rig_push_buffer(&model->rig, buffer);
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
    fail_unless(model->due_times->len == 0 && model->undescribed == 0);
}

static void start_segment(Model *model)
{
    model->time = random_below(&model->random, 1000 * GST_SECOND);
    rig_segment(&model->rig, 0.5 + random_uniform(&model->random), model->time, GST_CLOCK_TIME_NONE,
                0);
    check_empty(model);
}

static void take_step(Model *model)
{
    switch (random_below(&model->random, 24)) {
    case 0:
        rig_flush(&model->rig);
        g_array_set_size(model->due_times, 0);
        g_array_set_size(model->due_values, 0);
        model->undescribed = 0;
        start_segment(model);
        break;
    case 1:
        start_segment(model);
        break;
    case 2:
        rig_event(&model->rig, gst_event_new_gap(model->time, GST_MSECOND));
        model->time += GST_MSECOND;
        check_empty(model);
        break;
    case 3:
        rig_event(&model->rig, gst_event_new_eos());
        check_empty(model);
        rig_event(&model->rig, gst_event_new_stream_start("next"));
        start_segment(model);
        break;
    case 4:
        model->time += random_below(&model->random, GST_SECOND / 10);
        push_audio(model, GST_BUFFER_FLAG_DISCONT);
        break;
    case 5:
        push_audio(model, GST_BUFFER_FLAG_GAP);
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
    Model model = {
        .rig = rig_start(__i__ % METHOD_COUNT),
        .random = {(uint64_t)__i__},
        .speech = noisy_speech(5 * RATE),
        .bypass = __i__ % 2,
        .due_times = g_array_new(FALSE, FALSE, sizeof(guint64)),
        .due_values = g_array_new(FALSE, FALSE, sizeof(float)),
    };
    g_object_set(model.rig.element, "bypass", model.bypass, NULL);
    for (int step = 0; step < STEPS; step++)
        take_step(&model);
    rig_event(&model.rig, gst_event_new_eos());
    check_empty(&model);
    g_array_unref(model.due_times);
    g_array_unref(model.due_values);
    rig_stop(&model.rig);
}
GST_END_TEST

static Suite *random_suite(void)
{
    TCase *tcase;
    Suite *suite = make_suite("random", &tcase);
    tcase_add_loop_test(tcase, nothing_is_lost_late_or_misdated, 0, SEEDS * METHOD_COUNT);
    return suite;
}

GST_CHECK_MAIN(random)
