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

MODE_TEST(each_property_says_when_it_can_change)
{
    g_autoptr(GstElement) element =
        gst_object_ref_sink(gst_element_factory_make(mode.element, NULL));
    for (pde_param param = 0; pde_param_describe(param); param++) {
        const pde_param_info *info = pde_param_describe(param);
        GParamSpec *spec = g_object_class_find_property(G_OBJECT_GET_CLASS(element), info->name);
        guint expected = info->live ? GST_PARAM_MUTABLE_PLAYING | GST_PARAM_CONTROLLABLE
                                    : GST_PARAM_MUTABLE_READY;
        fail_unless((spec->flags & expected) == expected);
        fail_if(g_str_equal(g_param_spec_get_nick(spec), spec->name));
        g_auto(GValue) value = G_VALUE_INIT;
        g_object_get_property(G_OBJECT(element), info->name, &value);
        fail_unless(g_param_value_defaults(spec, &value));
    }
}

MODE_TEST(each_method_is_described)
{
    Rig rig = rig_start();
    GParamSpec *spec = g_object_class_find_property(G_OBJECT_GET_CLASS(rig.element), "method");
    static const char *const nicks[] = {"classic", "voiced-only", "neural"};
    for (gint method = 0; method < METHOD_COUNT; method++) {
        const GEnumValue *value = g_enum_get_value(G_PARAM_SPEC_ENUM(spec)->enum_class, method);
        fail_unless_equals_string(value->value_nick, nicks[method]);
        fail_unless(strchr(value->value_name, ' ') != NULL);
    }
    rig_stop(&rig);
}

/* The fourth difference leaves almost nothing of low tones, and triples a step. */
static double largest_step(audio samples)
{
    double largest = 0;
    for (size_t n = ms(125); n < samples.length - ms(125); n++) {
        const float *x = &samples.at[n];
        largest = fmax(largest, fabsf(x[-2] - 4 * x[-1] + 6 * x[0] - 4 * x[1] + x[2]) / 3.0);
    }
    return largest;
}

MODE_TEST(live_changes_neither_click_nor_lose_samples)
{
    audio hum = resampled(audio_harmonics(3 * RATE, 125, 1, 300)); /* peaks near 0.13 */
    size_t turn = ms(125);
    hum.length -= hum.length % turn;
    for (size_t i = 0; i < COUNT(live_changes); i++) {
        Rig rig = rig_start();
        for (size_t done = 0; done < hum.length; done += turn) {
            gst_util_set_object_arg(G_OBJECT(rig.element), live_changes[i][0],
                                    live_changes[i][1 + done / turn % 2]);
            rig_push(&rig, audio_slice(hum, done, turn), PACKET, time_of(done));
        }
        audio output = rig_finish(&rig, 0);
        fail_unless_equals_uint64(output.length, hum.length);
        fail_unless(largest_step(output) < 0.002, "%s: %g", live_changes[i][0],
                    largest_step(output));
        rig_stop(&rig);
    }
}

MODE_TEST(bypass_is_exact_and_messages_go_on)
{
    audio input = noisy_speech(mode.rate);
    input.at[100] = NAN;
    input.at[200] = -0.0f;
    input.at[300] = 1e-42f;
    input.at[400] = -1;
    input.at[500] = 1;
    input = quantised(input);
    Rig rig = rig_start();
    g_object_set(rig.element, "bypass", TRUE, NULL);
    rig_push(&rig, input, PACKET, 0);
    fail_unless_equals_uint64(gst_harness_query_latency(rig.harness), time_of(core_delay()));
    assert_identical(rig_finish(&rig, 0), input);
    rig_check_messages(&rig, &rig.segment, 0, input.length);
    rig_stop(&rig);
}

MODE_TEST(messages_can_be_turned_off)
{
    Rig rig = rig_start();
    g_object_set(rig.element, "post-messages", FALSE, NULL);
    rig_push(&rig, noisy_speech(1000), PACKET, 0);
    fail_unless_equals_uint64(rig_finish(&rig, 0).length, 1000);
    fail_if(gst_bus_pop_filtered(rig.bus, GST_MESSAGE_ELEMENT));
    rig_stop(&rig);
}

static void check_new_latency_loses_nothing(const char *property, const char *value)
{
    size_t half = ms(250);
    audio input = noisy_speech(2 * half);
    Rig rig = rig_start();
    g_object_set(rig.element, "bypass", TRUE, NULL);
    rig_push(&rig, audio_slice(input, 0, half), PACKET, 0);
    gst_util_set_object_arg(G_OBJECT(rig.element), property, value);
    g_autoptr(GstMessage) message = gst_bus_pop_filtered(rig.bus, GST_MESSAGE_LATENCY);
    fail_unless(message != NULL);
    rig_push(&rig, audio_slice(input, half, 100), 100, time_of(half));
    audio before = rig_take(&rig, 0);
    rig_push(&rig, audio_slice(input, half + 100, half - 100), PACKET, time_of(half + 100));
    assert_identical(audio_join(before, rig_finish(&rig, time_of(half))), input);
    rig_stop(&rig);
}

MODE_TEST(a_new_latency_in_mid_stream_loses_nothing)
{
    check_new_latency_loses_nothing("low-latency", mode.low_latency ? "false" : "true");
    if (!mode.low_latency)
        check_new_latency_loses_nothing("group-delay-ms", "4");
}

static audio fade_by_controller(audio input, size_t buffer_size)
{
    Rig rig = rig_start();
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

MODE_TEST(a_controller_acts_on_time_for_any_buffer_size)
{
    audio noise = resampled(audio_noise_for(audio_white_noise(4 * RATE, 0.1, 1), 0, 2));
    audio output = fade_by_controller(noise, PACKET);
    assert_identical(output, fade_by_controller(noise, noise.length));
    mode.channels = 1;
    assert_identical(output, fade_by_controller(noise, PACKET));
    for (size_t second = 1; second <= 3; second++) {
        pde_state *core = new_core();
        pde_set(core, PDE_PARAM_MIN_GAIN_DB, -4.0 * (double)second);
        size_t start = second * mode.rate - ms(125);
        audio steady = run_core(core, quantised(audio_slice(noise, 0, start + ms(350))));
        pde_free(core);
        double db =
            audio_gain_db(audio_slice(steady, start, ms(250)), audio_slice(output, start, ms(250)));
        fail_unless(fabs(db) < 0.3, "%g dB from a steady setting", db);
    }
}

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

MODE_TEST(other_threads_and_bus_handlers_may_set_properties)
{
    audio input = noisy_speech(8 * mode.rate);
    Rig rig = rig_start();
    guint turns = 0;
    gst_bus_set_sync_handler(rig.bus, change_from_bus, &turns, NULL);
    g_atomic_int_set(&meddling, TRUE);
    GThread *thread = g_thread_new("meddler", meddle, rig.element);
    rig_push(&rig, input, PACKET, 0);
    audio output = rig_finish(&rig, 0);
    g_atomic_int_set(&meddling, FALSE);
    g_thread_join(thread);
    fail_unless(output.length == input.length && audio_is_finite(output));
    fail_unless_equals_uint64(turns, mode.channels * (mode.low_latency ? 800 : 500));
    rig_stop(&rig);
}

MODE_TEST(impossible_combinations_name_their_properties)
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
        Rig rig = rig_start();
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
        rig_check_error(&rig, first[0], second[0]);
        rig_stop(&rig);
    }
}

MODE_TEST(a_passing_conflict_is_no_error)
{
    Rig rig = rig_start();
    g_object_set(rig.element, "max-f0", 60.0, "min-f0", 50.0, "max-f0", 300.0, NULL);
    rig_push(&rig, noisy_speech(1000), PACKET, 0);
    fail_unless_equals_uint64(rig_finish(&rig, 0).length, 1000);
    rig_stop(&rig);
}

static Suite *properties_suite(void)
{
    TCase *tcase;
    Suite *suite = make_suite("properties", &tcase);
    ADD_FOR_EACH_MODE(tcase, each_property_says_when_it_can_change);
    ADD_FOR_EACH_MODE(tcase, each_method_is_described);
    ADD_FOR_EACH_MODE(tcase, live_changes_neither_click_nor_lose_samples);
    ADD_FOR_EACH_MODE(tcase, bypass_is_exact_and_messages_go_on);
    ADD_FOR_EACH_MODE(tcase, messages_can_be_turned_off);
    ADD_FOR_EACH_MODE(tcase, a_new_latency_in_mid_stream_loses_nothing);
    ADD_FOR_EACH_MODE(tcase, a_controller_acts_on_time_for_any_buffer_size);
    ADD_FOR_EACH_MODE(tcase, other_threads_and_bus_handlers_may_set_properties);
    ADD_FOR_EACH_MODE(tcase, impossible_combinations_name_their_properties);
    ADD_FOR_EACH_MODE(tcase, a_passing_conflict_is_no_error);
    return suite;
}

GST_CHECK_MAIN(properties)
