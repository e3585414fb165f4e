/* A program that links the plugin, as mobile apps do. It never loads the shared one. */
#include <gst/audio/audio.h>
#include <gst/check/gstcheck.h>
#include <gst/check/gstharness.h>

GST_PLUGIN_STATIC_DECLARE(pdenhance);
GST_ELEMENT_REGISTER_DECLARE(pdenhancewide);

static gboolean is_registered(const char *name)
{
    g_autoptr(GstElementFactory) factory = gst_element_factory_find(name);
    return factory != NULL;
}

static void check_enhances(const char *description, const char *caps)
{
    GstHarness *harness = gst_harness_new_parse(description);
    gst_harness_set_src_caps_str(harness, caps);
    static const float silence[160];
    gst_harness_push(harness, gst_buffer_new_memdup(silence, sizeof silence));
    fail_unless_equals_int(gst_harness_buffers_in_queue(harness), 0);
    gst_harness_push_event(harness, gst_event_new_eos());
    g_autoptr(GstBuffer) output = gst_harness_take_all_data_as_buffer(harness);
    fail_unless_equals_uint64(gst_buffer_get_size(output), sizeof silence);
    gst_harness_teardown(harness);
}

#define MONO "audio/x-raw, format=" GST_AUDIO_NE(F32) ", channels=1, layout=interleaved, "

GST_START_TEST(one_element_registers_and_then_the_whole_plugin)
{
    fail_if(is_registered("pdenhance") || is_registered("pdenhancewide"));
    fail_unless(GST_ELEMENT_REGISTER(pdenhancewide, NULL));
    fail_if(is_registered("pdenhance"));
    check_enhances("pdenhancewide @preset=call", MONO "rate=48000");

    GST_PLUGIN_STATIC_REGISTER(pdenhance);
    g_autoptr(GstPlugin) plugin = gst_registry_find_plugin(gst_registry_get(), "pdenhance");
    fail_unless(plugin && !gst_plugin_get_filename(plugin));
    fail_unless_equals_string(gst_plugin_get_origin(plugin), PACKAGE_ORIGIN);
    check_enhances("pdenhance", MONO "rate=8000");
}
GST_END_TEST

static Suite *static_suite(void)
{
    Suite *suite = suite_create("static");
    TCase *tcase = tcase_create("static");
    tcase_set_timeout(tcase, 300);
    tcase_add_test(tcase, one_element_registers_and_then_the_whole_plugin);
    suite_add_tcase(suite, tcase);
    return suite;
}

GST_CHECK_MAIN(static)
