/* Whatever memory the buffers come in or are offered, and however small the stack. */
#include "harness.h"

#include <pthread.h>

#define LENGTH (10 * PACKET)

static GstPadProbeReturn offer_pool(GstPad *pad G_GNUC_UNUSED, GstPadProbeInfo *info, gpointer size)
{
    if (GST_QUERY_TYPE(info->data) != GST_QUERY_ALLOCATION)
        return GST_PAD_PROBE_OK;
    g_autoptr(GstBufferPool) pool = gst_buffer_pool_new();
    gst_query_add_allocation_pool(info->data, pool, GPOINTER_TO_UINT(size), 0, 0);
    return GST_PAD_PROBE_HANDLED;
}

MODE_TEST(a_downstream_pool_of_any_size_loses_nothing)
{
    static const guint sizes[] = {1, 320, 100000};
    audio input = noisy_speech(LENGTH);
    for (size_t i = 0; i < COUNT(sizes); i++) {
        Rig rig = rig_start();
        gst_pad_add_probe(rig.harness->sinkpad, GST_PAD_PROBE_TYPE_QUERY_DOWNSTREAM, offer_pool,
                          GUINT_TO_POINTER(sizes[i]), NULL);
        gst_harness_push_upstream_event(rig.harness, gst_event_new_reconfigure());
        for (size_t done = 0; done < LENGTH; done += PACKET) {
            /* With a reference kept, the element needs a buffer of its own. */
            g_autoptr(GstBuffer) kept =
                make_buffer(audio_slice(input, done, PACKET), time_of(done));
            rig_push_buffer(&rig, gst_buffer_ref(kept));
        }
        assert_identical(rig_finish(&rig, 0), expected_output(input));
        rig_stop(&rig);
    }
}

MODE_TEST(the_alignment_that_downstream_asks_for_is_kept)
{
    enum { MASK = 1023 };
    Rig rig = rig_start();
    gst_harness_set_propose_allocator(rig.harness, NULL, &(GstAllocationParams){.align = MASK});
    gst_harness_push_upstream_event(rig.harness, gst_event_new_reconfigure());
    rig_push(&rig, noisy_speech(LENGTH), LENGTH, 0);
    rig_take(&rig, 0);
    for (size_t done = LENGTH; done < 2 * LENGTH; done += PACKET) {
        g_autoptr(GstBuffer) output = gst_harness_push_and_pull(
            rig.harness, make_buffer(noisy_speech(PACKET), time_of(done)));
        GstMapInfo map;
        fail_unless(gst_buffer_map(output, &map, GST_MAP_READ) && !((guintptr)map.data & MASK));
        gst_buffer_unmap(output, &map);
    }
    rig_stop(&rig);
}

MODE_TEST(a_buffer_that_nobody_shares_is_reused_without_its_labels)
{
    Rig rig = rig_start();
    rig_push(&rig, noisy_speech(LENGTH), LENGTH, 0);
    rig_take(&rig, 0);
    GstBuffer *input = make_buffer(noisy_speech(PACKET), time_of(LENGTH));
    GST_BUFFER_FLAG_SET(input, GST_BUFFER_FLAG_CORRUPTED);
    GST_BUFFER_DTS(input) = GST_BUFFER_OFFSET(input) = GST_BUFFER_OFFSET_END(input) = 1;
    g_autoptr(GstBuffer) output = gst_harness_push_and_pull(rig.harness, input);
    fail_unless(output == input && content_flags(output) == 0);
    fail_if(GST_BUFFER_DTS_IS_VALID(output) || GST_BUFFER_OFFSET_IS_VALID(output) ||
            GST_BUFFER_OFFSET_END_IS_VALID(output));
    rig_stop(&rig);
}

enum { SHARED, READ_ONLY, MISALIGNED, MISALIGNED_AND_SHARED, IN_TWO_PARTS, KIND_COUNT };

/* A buffer with the bytes of `whole`, which must not change. */
static GstBuffer *repackage(GstBuffer *whole, int kind)
{
    gsize size = gst_buffer_get_size(whole);
    GstMapInfo map;
    fail_unless(gst_buffer_map(whole, &map, GST_MAP_READ));
    GstBuffer *buffer;
    if (kind == SHARED) {
        buffer = gst_buffer_copy(whole);
    } else if (kind == READ_ONLY) {
        buffer = gst_buffer_new_wrapped_full(GST_MEMORY_FLAG_READONLY, map.data, size, 0, size,
                                             NULL, NULL);
    } else if (kind == IN_TWO_PARTS) {
        buffer = gst_buffer_append(gst_buffer_new_memdup(map.data, 5),
                                   gst_buffer_new_memdup(map.data + 5, size - 5));
    } else {
        buffer = gst_buffer_new_allocate(NULL, size, &(GstAllocationParams){.prefix = 1});
        gst_buffer_fill(buffer, 0, map.data, size);
    }
    gst_buffer_unmap(whole, &map);
    GST_BUFFER_PTS(buffer) = GST_BUFFER_PTS(whole);
    return buffer;
}

MODE_TEST(input_may_be_shared_read_only_misaligned_or_in_parts)
{
    audio input = noisy_speech(LENGTH);
    Rig rig = rig_start();
    for (size_t done = 0; done < LENGTH; done += PACKET) {
        int kind = (int)(done / PACKET % KIND_COUNT);
        audio piece = audio_slice(input, done, PACKET);
        GstBuffer *whole = make_buffer(piece, time_of(done));
        GstBuffer *buffer = repackage(whole, kind);
        g_autoptr(GstBuffer) kept = kind == MISALIGNED_AND_SHARED ? gst_buffer_ref(buffer) : NULL;
        rig_push_buffer(&rig, buffer);
        assert_identical(take_samples(whole), piece);
        if (kept)
            assert_identical(extract_channel(kept, mode.channels - 1), piece);
    }
    assert_identical(rig_finish(&rig, 0), expected_output(input));
    rig_stop(&rig);
}

static __attribute__((noinline)) audio enhance_packets(audio samples)
{
    Rig rig = rig_start();
    g_object_set(rig.element, "audio-level-meta", TRUE, NULL);
    rig_push(&rig, samples, PACKET, 0);
    audio output = rig_finish(&rig, 0);
    rig_stop(&rig);
    return output;
}

static void *enhance_in_place(void *samples)
{
    *(audio *)samples = enhance_packets(*(audio *)samples);
    return NULL;
}

MODE_TEST(a_stack_of_64_kib_is_enough)
{
    audio samples = noisy_speech(mode.rate);
    audio expected = expected_output(samples);
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    /* A guard so wide that no frame can leap over it. */
    fail_if(pthread_attr_setguardsize(&attributes, (size_t)1024 * 1024));
    fail_if(
        pthread_attr_setstacksize(&attributes, MAX((size_t)64 * 1024, (size_t)PTHREAD_STACK_MIN)));
    pthread_t thread;
    fail_if(pthread_create(&thread, &attributes, enhance_in_place, &samples));
    pthread_join(thread, NULL);
    pthread_attr_destroy(&attributes);
    assert_identical(samples, expected);
}

/* 128 KiB is what musl gives a thread. */
MODE_TEST(so_a_launch_line_runs_under_ulimit)
{
    g_autoptr(GstCaps) caps = mode_caps();
    g_autofree char *caps_text = gst_caps_to_string(caps);
    g_autofree char *script = g_strdup_printf(
        "ulimit -s 128 && exec gst-launch-1.0 -q --gst-plugin-load=\"$0\" audiotestsrc "
        "num-buffers=20 ! audioconvert ! \"$1\" ! %s method=%d low-latency=%d ! fakesink",
        mode.element, mode.method, mode.low_latency);
    char *command[] = {"sh", "-c", script, PLUGIN_PATH, caps_text, NULL};
    int status;
    fail_unless(g_spawn_sync(NULL, command, NULL, G_SPAWN_SEARCH_PATH, NULL, NULL, NULL, NULL,
                             &status, NULL));
    fail_unless_equals_int(status, 0);
}

static Suite *memory_suite(void)
{
    TCase *tcase;
    Suite *suite = make_suite("memory", &tcase);
    ADD_FOR_EACH_MODE(tcase, a_downstream_pool_of_any_size_loses_nothing);
    ADD_FOR_EACH_MODE(tcase, the_alignment_that_downstream_asks_for_is_kept);
    ADD_FOR_EACH_MODE(tcase, a_buffer_that_nobody_shares_is_reused_without_its_labels);
    ADD_FOR_EACH_MODE(tcase, input_may_be_shared_read_only_misaligned_or_in_parts);
    if (!INSTRUMENTED) { /* sanitizers pad every frame */
        ADD_FOR_EACH_MODE(tcase, a_stack_of_64_kib_is_enough);
        ADD_FOR_EACH_MODE(tcase, so_a_launch_line_runs_under_ulimit);
    }
    return suite;
}

GST_CHECK_MAIN(memory)
