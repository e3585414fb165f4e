/* The presets that are built in, and those that a user saves. */
#include "pipeline.h"

static const char *const names[] = {"call", "paper", "recording"};

static char *list_settings(GstElement *element)
{
    GString *text = g_string_new(NULL);
    g_auto(GStrv) properties = gst_preset_get_property_names(GST_PRESET(element));
    for (char **name = properties; *name; name++) {
        if (g_str_equal(*name, "name"))
            continue;
        g_auto(GValue) value = G_VALUE_INIT;
        g_object_get_property(G_OBJECT(element), *name, &value);
        g_autofree char *serialised = gst_value_serialize(&value);
        g_string_append_printf(text, "%s=%s ", *name, serialised);
    }
    return g_string_free(text, FALSE);
}

/* Checks `element`, and gives it up. */
static void check_settings(GstElement *element, const char *expected)
{
    GstElement *model = launch("%s %s", mode.element, expected);
    g_autofree char *found_list = list_settings(element);
    g_autofree char *expected_list = list_settings(model);
    fail_unless_equals_string(found_list, expected_list);
    stop(model);
    stop(element);
}

static const char *const settings[] = {
    "low-latency=true post-messages=false",
    "method=classic speech-guard=false min-gain-db=-15 speech-smoothing=0.96",
    "method=neural min-gain-db=-30",
};

MODE_TEST(a_preset_gives_its_settings_and_leaves_the_rest)
{
    const char *rest = "bypass=true max-f0=600";
    for (size_t i = 0; i < COUNT(names); i++) {
        check_settings(launch("%s @preset=%s", mode.element, names[i]), settings[i]);
        g_autofree char *both = g_strjoin(" ", settings[i], rest, NULL);
        check_settings(launch("%s @preset=%s %s", mode.element, names[i], rest), both);
    }
}

MODE_TEST(a_call_may_have_any_method_and_strength)
{
    check_settings(launch("%s @preset=call method=voiced-only min-gain-db=-9", mode.element),
                   "low-latency=true post-messages=false method=voiced-only min-gain-db=-9");
}

static audio output_after_loading(const char *first, const char *second)
{
    mode.low_latency = FALSE;
    Rig rig = rig_start();
    fail_unless(gst_preset_load_preset(GST_PRESET(rig.element), first));
    fail_unless(gst_preset_load_preset(GST_PRESET(rig.element), second));
    rig_push(&rig, noisy_speech(ms(300)), PACKET, 0);
    audio output = rig_finish(&rig, 0);
    rig_stop(&rig);
    return output;
}

MODE_TEST(paper_and_recording_sound_the_same_after_any_other)
{
    for (size_t i = 1; i < COUNT(names); i++)
        for (size_t before = 0; before < COUNT(names); before++)
            assert_identical(output_after_loading(names[before], names[i]),
                             output_after_loading(names[i], names[i]));
}

MODE_TEST(the_presets_are_listed_and_described)
{
    GstElement *element = launch("%s", mode.element);
    g_auto(GStrv) listed = gst_preset_get_preset_names(GST_PRESET(element));
    fail_unless_equals_int(g_strv_length(listed), COUNT(names));
    for (size_t i = 0; i < COUNT(names); i++) {
        fail_unless_equals_string(listed[i], names[i]);
        g_autofree char *comment = NULL;
        fail_unless(gst_preset_get_meta(GST_PRESET(element), names[i], "comment", &comment));
        fail_unless(comment && strchr(comment, ' '));
    }
    fail_if(gst_preset_load_preset(GST_PRESET(element), "unheard-of"));
    check_settings(element, "");
}

MODE_TEST(a_saved_preset_joins_them_or_replaces_one)
{
    GstElement *saver = launch("%s min-gain-db=-7", mode.element);
    GstPreset *presets = GST_PRESET(saver);
    fail_unless(gst_preset_save_preset(presets, "call") && gst_preset_save_preset(presets, "mine"));
    g_auto(GStrv) listed = gst_preset_get_preset_names(presets);
    fail_unless_equals_int(g_strv_length(listed), COUNT(names) + 1);
    check_settings(launch("%s @preset=mine", mode.element), "min-gain-db=-7");
    check_settings(launch("%s @preset=call", mode.element), "min-gain-db=-7");
    stop(saver);
}

/* They outlive a test, even one that fails. */
static void delete_saved_presets(void)
{
    static const char *const elements[] = {NARROW, WIDE};
    for (size_t i = 0; i < COUNT(elements); i++) {
        GstElement *element = gst_element_factory_make(elements[i], NULL);
        gst_preset_delete_preset(GST_PRESET(element), "call");
        gst_preset_delete_preset(GST_PRESET(element), "mine");
        gst_object_unref(element);
    }
}

static Suite *presets_suite(void)
{
    TCase *tcase;
    Suite *suite = make_suite("presets", &tcase);
    tcase_add_checked_fixture(tcase, delete_saved_presets, delete_saved_presets);
    enum { FIRST = NARROW_MODE_COUNT - 1, END = FIRST + 2 }; /* a mode of each element */
    tcase_add_loop_test(tcase, a_preset_gives_its_settings_and_leaves_the_rest, FIRST, END);
    tcase_add_loop_test(tcase, a_call_may_have_any_method_and_strength, FIRST, END);
    tcase_add_loop_test(tcase, paper_and_recording_sound_the_same_after_any_other, FIRST, END);
    tcase_add_loop_test(tcase, the_presets_are_listed_and_described, FIRST, END);
    tcase_add_loop_test(tcase, a_saved_preset_joins_them_or_replaces_one, FIRST, END);
    return suite;
}

GST_CHECK_MAIN(presets)
