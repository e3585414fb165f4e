/* The elements among others: a player, a DTMF decoder, and caps that do not fit. */
#include "pipeline.h"

#include <glib/gstdio.h>
#include <math.h>

/* The file is in the mode's own format for pdenhancewide, and in another for pdenhance. */
static void write_wav(const char *path, audio samples)
{
    GstElement *writer =
        launch(SOURCE "! audioconvert ! audioresample ! audio/x-raw%s ! "
                      "wavenc ! filesink name=file",
               g_str_equal(mode.element, WIDE) ? "" : ", format=S16LE, rate=44100, channels=2");
    g_object_set(find(writer, "file"), "location", path, NULL);
    gst_element_set_state(writer, GST_STATE_PAUSED);
    feed(writer, samples);
    play_to_the_end(writer);
    stop(writer);
}

MODE_TEST(playbin_plays_and_seeks)
{
    mode.channels = MIN(mode.channels, 6); /* wavparse gives eight other positions than they had */
    audio clean = audio_slice(audio_talkers(), 0, 6 * RATE);
    audio noisy = resampled(audio_noisy(clean, 0, 1));
    clean = resampled(clean);
    g_autofree char *path = NULL;
    g_close(g_file_open_tmp("pdenhance-XXXXXX.wav", &path, NULL), NULL);
    write_wav(path, noisy);

    g_autofree char *uri = gst_filename_to_uri(path, NULL);
    /* playbin converts the format ahead of a filter, but not the rate. */
    GstElement *filter = g_str_equal(mode.element, WIDE) ? launch(ENHANCER)
                                                         : launch_bin("audioresample ! " ENHANCER);
    GstElement *sink = launch_bin("audioconvert ! " SINK);
    GstElement *player = launch("playbin");
    g_object_set(player, "uri", uri, "audio-filter", filter, "audio-sink", sink, NULL);
    Recording heard;
    record(find(sink, "sink"), &heard, noisy.length + 10);

    const size_t starts[] = {0, 3 * mode.rate, mode.rate / 2};
    for (size_t i = 0; i < COUNT(starts); i++) {
        gst_element_set_state(player, GST_STATE_PAUSED);
        fail_unless(gst_element_get_state(player, NULL, NULL, 60 * GST_SECOND) ==
                    GST_STATE_CHANGE_SUCCESS);
        fail_unless(gst_element_seek_simple(player, GST_FORMAT_TIME,
                                            GST_SEEK_FLAG_FLUSH | GST_SEEK_FLAG_ACCURATE,
                                            (gint64)(time_of(starts[i]))));
        heard.received = 0;
        play_to_the_end(player);
        size_t rest = clean.length - starts[i];
        fail_unless(labs((long)heard.received - (long)rest) <= 2);
        audio wanted = audio_slice(clean, starts[i], rest);
        fail_unless(audio_snr_db(wanted, audio_slice(heard.samples, 0, rest)) > 3);
    }
    stop(player);
    g_unlink(path);
}

/* Sets `code` to each digit's number in RFC 4733, which is what dtmfdetect reports. */
static audio dial_all_digits(size_t tone_length, int *code)
{
    static const double row_hz[] = {697, 770, 852, 941};
    static const double column_hz[] = {1209, 1336, 1477, 1633};
    static const int keypad[] = {1, 2, 3, 12, 4, 5, 6, 13, 7, 8, 9, 14, 10, 0, 11, 15};
    audio dialled = audio_silence(ms(500));
    for (size_t key = 0; key < COUNT(keypad); key++) {
        audio digit = audio_silence(2 * tone_length);
        for (size_t n = 0; n < tone_length; n++) {
            double phase = 2 * PI * (double)n / (double)mode.rate;
            digit.at[n] =
                (float)(0.2 * (sin(row_hz[key / 4] * phase) + sin(column_hz[key % 4] * phase)));
        }
        dialled = audio_join(dialled, digit);
        code[key] = keypad[key];
    }
    return dialled;
}

static void check_digits(size_t tone_length, double noise_rms)
{
    int code[16];
    audio dialled = dial_all_digits(tone_length, code);
    GstElement *pipeline =
        launch(SOURCE "! " ENHANCER "! audioconvert ! audioresample ! dtmfdetect ! fakesink");
    gst_element_set_state(pipeline, GST_STATE_PLAYING);
    feed(pipeline, audio_sum(dialled, audio_white_noise(dialled.length, noise_rms, tone_length)));
    for (size_t i = 0; i <= COUNT(code); i++) {
        g_autoptr(GstMessage) message = wait_for(pipeline, GST_MESSAGE_ELEMENT | GST_MESSAGE_EOS);
        int number = -1;
        if (gst_message_has_name(message, "dtmf-event"))
            gst_structure_get_int(gst_message_get_structure(message), "number", &number);
        fail_unless(number == (i < COUNT(code) ? code[i] : -1),
                    "digit %zu of %zu samples in noise of %g was read as %d", i, tone_length,
                    noise_rms, number);
    }
    stop(pipeline);
}

MODE_TEST(dtmf_digits_survive)
{
    mode.channels = 1;
    static const size_t tone_ms[] = {50, 70, 100, 250};
    for (size_t i = 0; i < COUNT(tone_ms); i++) {
        check_digits(ms(tone_ms[i]), 0);
        check_digits(ms(tone_ms[i]), 0.2 * pow(10, -15.0 / 20));
    }
}

MODE_TEST(other_caps_do_not_negotiate)
{
    static const char *const narrow[] = {"rate=16000", "channels=2", "format=S16LE"};
    static const char *const wide[] = {"rate=7999", "rate=96001", "channels=9", "format=S32LE"};
    gboolean is_wide = g_str_equal(mode.element, WIDE);
    const char *const *fields = is_wide ? wide : narrow;
    for (size_t i = 0; i < (is_wide ? COUNT(wide) : COUNT(narrow)); i++) {
        g_autofree char *line =
            g_strdup_printf("audiotestsrc ! capsfilter caps=audio/x-raw,%s ! %s ! fakesink",
                            fields[i], mode.element);
        g_autoptr(GError) error = NULL;
        gst_object_unref(gst_parse_launch(line, &error));
        fail_unless(g_error_matches(error, GST_PARSE_ERROR, GST_PARSE_ERROR_LINK));

        if (g_str_equal(fields[i], "channels=9"))
            continue; /* they have no positions to mix them by */
        GstElement *converted =
            launch("audiotestsrc num-buffers=5 ! audio/x-raw,%s ! audioconvert ! "
                   "audioresample ! " ENHANCER "! fakesink",
                   fields[i]);
        play_to_the_end(converted);
        stop(converted);
    }
}

static Suite *pipelines_suite(void)
{
    TCase *tcase;
    Suite *suite = make_suite("pipelines", &tcase);
    ADD_FOR_EACH_MODE(tcase, playbin_plays_and_seeks);
    ADD_FOR_EACH_MODE(tcase, dtmf_digits_survive);
    ADD_FOR_EACH_MODE(tcase, other_caps_do_not_negotiate);
    return suite;
}

GST_CHECK_MAIN(pipelines)
