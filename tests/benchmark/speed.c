/* CPU and memory, beside the peers', on one core and the same speech.
 *
 * Contenders take turns, and each figure is the median over rounds of a ratio within a round, so
 * that a machine whose speed wanders treats them alike. */
#include "contenders.h"
#include "heap.h"
#include "timing.h"

#include <gst/gst.h>
#include <math.h>
#include <sched.h>

enum { ROUNDS = 21, HOP = 128, MOST_STREAMS = 1000 };

static const pde_method methods[] = {PDE_METHOD_CLASSIC, PDE_METHOD_NEURAL};

static const char *name_of(pde_method method)
{
    return pde_param_describe(PDE_PARAM_METHOD)->choices[method];
}

/* CPU seconds per second of audio, with `count` streams taking turns at each packet. */
static double cost_of(const contender *streams, size_t count, audio input, size_t packets)
{
    g_autofree int16_t *pcm = g_new(int16_t, input.length);
    for (size_t n = 0; n < input.length; n++)
        pcm[n] = (int16_t)lrintf(32767 * input.at[n]);
    size_t length = streams->rate / PACKETS_PER_SECOND;
    size_t available = input.length / length;
    double start = seconds_on(CLOCK_THREAD_CPUTIME_ID);
    for (size_t number = 0; number < packets; number++) {
        for (size_t i = 0; i < count; i++) {
            size_t at = (number + 37 * i) % available * length;
            streams[i].process(streams[i].state, (packet){input.at + at, pcm + at, length});
        }
    }
    double spent = seconds_on(CLOCK_THREAD_CPUTIME_ID) - start;
    return spent * PACKETS_PER_SECOND / (double)(packets * count);
}

static double cost_of_one(contender one, audio input)
{
    return cost_of(&one, 1, input, input.length * PACKETS_PER_SECOND / one.rate);
}

/* Destroys both contenders. */
static void compare_with(contender yardstick, const char *name, contender other, audio speech)
{
    if (other.state) {
        double costs[ROUNDS];
        double ratios[ROUNDS];
        for (int round = 0; round < ROUNDS; round++) {
            double unit = cost_of_one(yardstick, speech);
            costs[round] = cost_of_one(other, speech);
            ratios[round] = costs[round] / unit;
        }
        g_print("| %-40s | %15.0f | %5.2f |\n", name, 1 / median(costs, ROUNDS),
                median(ratios, ROUNDS));
        other.destroy(other.state);
    } else {
        g_print("| %-40s | not installed |\n", name);
    }
    yardstick.destroy(yardstick.state);
}

static void compare(const char *name, contender other, audio speech)
{
    compare_with(make_speex(other.state ? other.rate : RATE), name, other, speech);
}

static contender make_ours(pde_method method, size_t rate, bool messages, bool low_latency)
{
    g_autofree char *line = g_strdup_printf("%s method=%d post-messages=%d low-latency=%d",
                                            rate == RATE ? "pdenhance" : "pdenhancewide", method,
                                            messages, low_latency);
    return make_element(line, rate, false);
}

static void compare_element(pde_method method, size_t rate, bool messages, const char *kernels,
                            audio speech)
{
    g_autofree char *usual = g_strdup(g_getenv("PDENHANCE_KERNELS"));
    if (kernels)
        g_setenv("PDENHANCE_KERNELS", kernels, TRUE);
    pde_state *probe;
    if (try_new_state(NULL, 0, &probe) == PDE_OK) {
        g_autofree char *name =
            g_strdup_printf("%s element, %s%s", name_of(method), pde_kernels_name(probe),
                            messages ? ", messages" : "");
        compare(name, make_ours(method, rate, messages, false), speech);
    }
    pde_free(probe);
    g_setenv("PDENHANCE_KERNELS", usual ? usual : "", TRUE);
}

static void print_heading(size_t rate, const char *yardstick)
{
    g_print("\n| at %zu Hz | times real time | CPU over %s |\n| --- | --- | --- |\n", rate,
            yardstick);
}

static void print_comparison(size_t rate, audio speech)
{
    print_heading(rate, "SpeexDSP");
    compare("SpeexDSP", make_speex(rate), speech);
    const char *webrtc = "webrtcdsp echo-cancel=false gain-control=false high-pass-filter=false";
    if (rate % RATE == 0)
        compare("webrtcdsp", make_element(webrtc, rate, true), speech);
    if (rate == RATE)
        compare("RNNoise, with resampling", make_rnnoise(), audio_slice(speech, 0, 2 * RATE));
    for (size_t i = 0; i < COUNT(methods); i++) {
        compare_element(methods[i], rate, false, NULL, speech);
        if (rate != RATE)
            continue;
        g_autofree char *name = g_strdup_printf("%s core", name_of(methods[i]));
        compare(name, make_core(methods[i], rate), speech);
        compare_element(methods[i], rate, true, NULL, speech);
        compare_element(methods[i], rate, false, "avx2", speech);
        compare_element(methods[i], rate, false, "portable", speech);
    }
    print_heading(rate, "the same without low-latency");
    for (size_t i = 0; i < COUNT(methods); i++)
        compare_with(make_ours(methods[i], rate, false, false), name_of(methods[i]),
                     make_ours(methods[i], rate, false, true), speech);
}

/* A frame's time is its least over several passes, which leaves out interruptions. */
static void print_frame_times(pde_method method, audio speech)
{
    size_t frames = speech.length / HOP;
    g_autofree double *times = g_new(double, frames);
    pde_state *state = new_state(METHOD(method));
    for (int pass = 0; pass < 5; pass++) {
        pde_reset(state);
        for (size_t frame = 0; frame < frames; frame++) {
            float output[HOP];
            double start = seconds_on(CLOCK_MONOTONIC);
            pde_process(state, speech.at + frame * HOP, output, HOP);
            double spent = 1e6 * (seconds_on(CLOCK_MONOTONIC) - start);
            times[frame] = pass == 0 ? spent : fmin(times[frame], spent);
        }
    }
    double middle = median(times, frames);
    g_print("  time per frame: median %.1f us, worst %.1f us\n", middle, times[frames - 1]);
    pde_free(state);
}

static void print_streams(pde_method method, audio speech)
{
    enum { PACKETS_IN_ALL = 4000 };
    static contender streams[MOST_STREAMS];
    size_t before = heap_bytes();
    for (size_t i = 0; i < MOST_STREAMS; i++)
        streams[i] = make_core(method, RATE);
    g_print("  bytes per stream: %zu\n", (heap_bytes() - before) / MOST_STREAMS);
    cost_of(streams, MOST_STREAMS, speech, 10);

    static const size_t counts[] = {1, 100, MOST_STREAMS};
    for (size_t i = 0; i < COUNT(counts); i++) {
        double costs[9];
        double ratios[COUNT(costs)];
        for (size_t round = 0; round < COUNT(costs); round++) {
            double alone = cost_of(streams, 1, speech, PACKETS_IN_ALL);
            costs[round] = cost_of(streams, counts[i], speech, PACKETS_IN_ALL / counts[i]);
            ratios[round] = costs[round] / alone;
        }
        g_print("  %4zu interleaved: %.0f times real time, %.2f times the cost per stream of one\n",
                counts[i], 1 / median(costs, COUNT(costs)), median(ratios, COUNT(ratios)));
    }
    for (size_t i = 0; i < MOST_STREAMS; i++)
        streams[i].destroy(streams[i].state);
}

static void print_other_input(pde_method method, audio speech, const char *name, audio other)
{
    contender core = make_core(method, RATE);
    size_t before = heap_bytes();
    double ratios[9];
    for (size_t round = 0; round < COUNT(ratios); round++) {
        double usual = cost_of_one(core, speech) * (double)speech.length;
        ratios[round] = cost_of_one(core, other) * (double)other.length / usual;
    }
    long grown = (long)heap_bytes() - (long)before;
    g_print("  %s: %.2f times the CPU, %ld more bytes\n", name, median(ratios, COUNT(ratios)),
            grown);
    core.destroy(core.state);
}

static void print_memory(pde_method method, size_t rate, audio speech)
{
    size_t before = heap_bytes();
    contender core = make_core(method, rate);
    size_t made = heap_bytes();
    cost_of(&core, 1, speech, (size_t)60 * PACKETS_PER_SECOND);
    g_print("  %s: %zu bytes per channel, %ld more after a minute\n", name_of(method),
            made - before, (long)heap_bytes() - (long)made);
    core.destroy(core.state);
}

static void print_wide(size_t rate)
{
    audio wide = audio_resampled(audio_slice(audio_wide_speech(), 0, 80000), 16000, (double)rate);
    audio speech = audio_noisy(wide, 10, 1);
    print_comparison(rate, speech);
    for (size_t i = 0; i < COUNT(methods); i++)
        print_memory(methods[i], rate, speech);
}

int main(int argc, char **argv)
{
    gst_init(&argc, &argv);
    GError *error = NULL;
    GstPlugin *plugin = gst_plugin_load_file(PLUGIN_PATH, &error);
    g_assert_no_error(error);
    gst_object_unref(plugin);
    cpu_set_t one_core = {0};
    CPU_SET(sched_getcpu(), &one_core);
    sched_setaffinity(0, sizeof one_core, &one_core);

    audio speech = audio_noisy(audio_talkers(), 10, 1);
    audio ten_times = speech;
    for (int i = 1; i < 10; i++)
        ten_times = audio_join(ten_times, speech);
    print_comparison(RATE, speech);
    print_wide(16000);
    print_wide(44100);
    print_wide(48000);
    for (size_t i = 0; i < COUNT(methods); i++) {
        g_print("\n%s core\n", name_of(methods[i]));
        print_frame_times(methods[i], speech);
        print_streams(methods[i], speech);
        print_other_input(methods[i], speech, "ten times the audio", ten_times);
        print_other_input(methods[i], speech, "silence", audio_silence(speech.length));
        print_other_input(methods[i], speech, "denormals", audio_scaled(speech, 1e-39));
        print_other_input(methods[i], speech, "speech at -240 dB", audio_scaled(speech, 1e-12));
    }
    return 0;
}
