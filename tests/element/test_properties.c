/* Properties: live changes, controllers, other threads, and impossible values. */
#include "harness.h"

#include <gst/controller/controller.h>
#include <math.h>

static const char *const live_changes[][3] = {
    {"min-gain-db", "0", "-60"},         {"bypass", "true", "false"},
    {"comb-filter", "false", "true"},    {"method", "neural", "classic"},
    {"method", "voiced-only", "neural"}, {"speech-guard", "false", "true"},
    {"speech-smoothing", "0", "1"},      {"noise-smoothing", "1", "0"},
    {"gain-smoothing", "false", "true"},
};

GST_START_TEST(each_property_says_when_it_can_change)
{
    g_autoptr(GstElement) element =
        gst_object_ref_sink(gst_element_factory_make("pdenhance", NULL));
    for (pde_param param = 0; pde_param_describe(param); param++) {
        const pde_param_info *info = pde_param_describe(param);
        GParamSpec *spec = g_object_class_find_property(G_OBJECT_GET_CLASS(element), info->name);
        guint expected = info->live ? GST_PARAM_MUTABLE_PLAYING | GST_PARAM_CONTROLLABLE
                                    : GST_PARAM_MUTABLE_READY;
        fail_unless((spec->flags & expected) == expected);
        g_auto(GValue) value = G_VALUE_INIT;
        g_object_get_property(G_OBJECT(element), info->name, &value);
        fail_unless(g_param_value_defaults(spec, &value));
    }
}
GST_END_TEST

/* The fourth difference leaves almost nothing of low tones, and triples a step. */
static double largest_step(audio samples)
{
    double largest = 0;
    for (size_t n = 1000; n < samples.length - 1000; n++) {
        const float *x = &samples.at[n];
        largest = fmax(largest, fabsf(x[-2] - 4 * x[-1] + 6 * x[0] - 4 * x[1] + x[2]) / 3.0);
    }
    return largest;
}

GST_START_TEST(live_changes_neither_click_nor_lose_samples)
{
    audio hum = audio_harmonics(3 * RATE, 125, 1, 300); /* peaks near 0.13 */
    for (size_t i = 0; i < COUNT(live_changes); i++) {
        Rig rig = rig_start(__i__);
        for (size_t done = 0; done < hum.length; done += 1000) {
            gst_util_set_object_arg(G_OBJECT(rig.element), live_changes[i][0],
                                    live_changes[i][1 + done / 1000 % 2]);
            rig_push(&rig, audio_slice(hum, done, 1000), 160, done * SAMPLE_TIME);
        }
        audio output = rig_finish(&rig, 0);
        fail_unless_equals_uint64(output.length, hum.length);
        fail_unless(largest_step(output) < 0.002, "%s: %g", live_changes[i][0],
                    largest_step(output));
        rig_stop(&rig);
    }
}
GST_END_TEST

GST_START_TEST(bypass_is_exact_and_messages_go_on)
{
    audio input = noisy_speech(RATE);
    input.at[100] = NAN;
    input.at[200] = -0.0f;
    input.at[300] = 1e-42f;
    Rig rig = rig_start(__i__);
    g_object_set(rig.element, "bypass", TRUE, NULL);
    rig_push(&rig, input, 160, 0);
    fail_unless_equals_uint64(gst_harness_query_latency(rig.harness), DELAY * SAMPLE_TIME);
    assert_identical(rig_finish(&rig, 0), input);
    rig_check_messages(&rig, &rig.segment, 0, input.length);
    rig_stop(&rig);
}
GST_END_TEST

GST_START_TEST(messages_can_be_turned_off)
{
    Rig rig = rig_start(__i__);
    g_object_set(rig.element, "post-messages", FALSE, NULL);
    rig_push(&rig, noisy_speech(1000), 160, 0);
    fail_unless_equals_uint64(rig_finish(&rig, 0).length, 1000);
    fail_if(gst_bus_pop_filtered(rig.bus, GST_MESSAGE_ELEMENT));
    rig_stop(&rig);
}
GST_END_TEST

GST_START_TEST(a_new_group_delay_in_mid_stream_loses_nothing)
{
    audio input = noisy_speech(4000);
    Rig rig = rig_start(__i__);
    g_object_set(rig.element, "bypass", TRUE, NULL);
    rig_push(&rig, audio_slice(input, 0, 2000), 160, 0);
    g_object_set(rig.element, "group-delay-ms", 4.0, NULL);
    rig_push(&rig, audio_slice(input, 2000, 100), 100, 2000 * SAMPLE_TIME);
    audio before = rig_take(&rig, 0);
    rig_push(&rig, audio_slice(input, 2100, 1900), 160, 2100 * SAMPLE_TIME);
    assert_identical(audio_join(before, rig_finish(&rig, 2000 * SAMPLE_TIME)), input);
    rig_stop(&rig);
}
GST_END_TEST

static audio fade_by_controller(int method, audio input, size_t buffer_size)
{
    Rig rig = rig_start(method);
    GstControlSource *ramp = gst_interpolation_control_source_new();
    g_object_set(ramp, "mode", GST_INTERPOLATION_MODE_LINEAR, NULL);
    gst_timed_value_control_source_set(GST_TIMED_VALUE_CONTROL_SOURCE(ramp), 0, 0);
    gst_timed_value_control_source_set(GST_TIMED_VALUE_CONTROL_SOURCE(ramp), 4 * GST_SECOND, -16);
    gst_object_add_control_binding(
        GST_OBJECT(rig.element),
        gst_direct_control_binding_new_absolute(GST_OBJECT(rig.element), "min-gain-db", ramp));
    gst_object_unref(ramp);
    rig_push(&rig, input, buffer_size, 0);
    audio output = rig_finish(&rig, 0);
    rig_stop(&rig);
    return output;
}

GST_START_TEST(a_controller_acts_on_time_for_any_buffer_size)
{
    audio noise = audio_noise_for(audio_white_noise(4 * RATE, 0.1, 1), 0, 2);
    audio output = fade_by_controller(__i__, noise, 160);
    assert_identical(output, fade_by_controller(__i__, noise, noise.length));
    for (size_t second = 1; second <= 3; second++) {
        size_t start = second * RATE - 1000;
        double db =
            audio_gain_db(audio_slice(noise, start, 2000), audio_slice(output, start, 2000));
        fail_unless(fabs(db + 4.0 * (double)second) < 1.5, "%g dB", db);
    }
}
GST_END_TEST

static void change_something(GstElement *element, guint turn)
{
    const char *const *change = live_changes[turn % COUNT(live_changes)];
    gst_util_set_object_arg(G_OBJECT(element), change[0],
                            change[1 + turn / COUNT(live_changes) % 2]);
    double value;
    g_object_get(element, "min-gain-db", &value, NULL);
}

static GstBusSyncReply change_from_bus(GstBus *bus G_GNUC_UNUSED, GstMessage *message,
                                       gpointer turns)
{
    if (gst_message_has_name(message, "pdenhance"))
        change_something(GST_ELEMENT(GST_MESSAGE_SRC(message)), (*(guint *)turns)++);
    gst_message_unref(message);
    return GST_BUS_DROP;
}

static gint meddling;

static gpointer meddle(gpointer element)
{
    for (guint turn = 0; g_atomic_int_get(&meddling); turn++) {
        change_something(element, turn);
        g_usleep(50);
    }
    return NULL;
}

GST_START_TEST(other_threads_and_bus_handlers_may_set_properties)
{
    audio input = noisy_speech(8 * RATE);
    Rig rig = rig_start(__i__);
    guint turns = 0;
    gst_bus_set_sync_handler(rig.bus, change_from_bus, &turns, NULL);
    g_atomic_int_set(&meddling, TRUE);
    GThread *thread = g_thread_new("meddler", meddle, rig.element);
    rig_push(&rig, input, 160, 0);
    audio output = rig_finish(&rig, 0);
    g_atomic_int_set(&meddling, FALSE);
    g_thread_join(thread);
    fail_unless(output.length == input.length && audio_is_finite(output));
    fail_unless_equals_uint64(turns, input.length / 128);
    rig_stop(&rig);
}
GST_END_TEST

static void check_error_names(GstBus *bus, const char *first, const char *second)
{
    g_autoptr(GstMessage) message = gst_bus_pop_filtered(bus, GST_MESSAGE_ERROR);
    g_autoptr(GError) error = NULL;
    fail_unless(message != NULL);
    gst_message_parse_error(message, &error, NULL);
    fail_unless(strstr(error->message, first) && strstr(error->message, second), "%s",
                error->message);
}

GST_START_TEST(impossible_combinations_name_their_properties)
{
    static const char *const pairs[][2][2] = {
        {{"min-f0", "300"}, {"max-f0", "200"}},
        {{"bands", "48"}, {"erb-step", "0.6"}},
        {{"method", "neural"}, {"first-band-hz", "70"}},
    };
    for (size_t i = 0; i < 4 * COUNT(pairs); i++) {
        const char *const *first = pairs[i / 4][i % 2];
        const char *const *second = pairs[i / 4][1 - i % 2];
        gboolean playing = i % 4 >= 2;
        Rig rig = rig_start(__i__);
        if (!playing)
            gst_element_set_state(rig.element, GST_STATE_READY);
        gst_util_set_object_arg(G_OBJECT(rig.element), first[0], first[1]);
        gst_util_set_object_arg(G_OBJECT(rig.element), second[0], second[1]);
        if (playing)
            fail_unless(gst_harness_push(rig.harness, make_buffer(noisy_speech(10), 0)) ==
                        GST_FLOW_ERROR);
        else
            fail_unless(gst_element_set_state(rig.element, GST_STATE_PAUSED) ==
                        GST_STATE_CHANGE_FAILURE);
        check_error_names(rig.bus, first[0], second[0]);
        rig_stop(&rig);
    }
}
GST_END_TEST

GST_START_TEST(a_passing_conflict_is_no_error)
{
    Rig rig = rig_start(__i__);
    g_object_set(rig.element, "max-f0", 60.0, "min-f0", 50.0, "max-f0", 300.0, NULL);
    rig_push(&rig, noisy_speech(1000), 160, 0);
    fail_unless_equals_uint64(rig_finish(&rig, 0).length, 1000);
    rig_stop(&rig);
}
GST_END_TEST

static Suite *properties_suite(void)
{
    TCase *tcase;
    Suite *suite = make_suite("properties", &tcase);
    tcase_add_test(tcase, each_property_says_when_it_can_change);
    ADD_FOR_EACH_METHOD(tcase, live_changes_neither_click_nor_lose_samples);
    ADD_FOR_EACH_METHOD(tcase, bypass_is_exact_and_messages_go_on);
    ADD_FOR_EACH_METHOD(tcase, messages_can_be_turned_off);
    ADD_FOR_EACH_METHOD(tcase, a_new_group_delay_in_mid_stream_loses_nothing);
    ADD_FOR_EACH_METHOD(tcase, a_controller_acts_on_time_for_any_buffer_size);
    ADD_FOR_EACH_METHOD(tcase, other_threads_and_bus_handlers_may_set_properties);
    ADD_FOR_EACH_METHOD(tcase, impossible_combinations_name_their_properties);
    ADD_FOR_EACH_METHOD(tcase, a_passing_conflict_is_no_error);
    return suite;
}

GST_CHECK_MAIN(properties)
