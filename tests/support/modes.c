#include "modes.h"

#include "tap.h"

#include <stdio.h>
#include <string.h>

static const struct {
    const char *set;
    size_t rate;
    bool low_latency;
    bool with_voiced_only;
} formats[] = {
    {"usual", 8000, false, true},   {"usual", 8000, true, false},  {"slow", 11025, false, false},
    {"slow", 11025, true, true},    {"slow", 16000, false, true},  {"usual", 16000, true, false},
    {"usual", 44100, false, false}, {"slow", 44100, true, false},  {"slow", 48000, false, false},
    {"slow", 48000, true, false},   {"slow", 96000, false, false},
};

void run_in_mode(mode m, void (*test)(mode), const char *name)
{
    char variant[100];
    snprintf(variant, sizeof variant, "%s at %zu Hz%s",
             pde_param_describe(PDE_PARAM_METHOD)->choices[m.method], m.rate,
             m.low_latency ? ", low latency" : "");
    const void *mark = audio_mark();
    test(m);
    audio_free_since(mark);
    tap_report(name, variant);
}

void for_each_mode(int argc, char **argv, void (*tests)(mode))
{
    for (size_t i = 0; i < COUNT(formats); i++) {
        if (strcmp(formats[i].set, argc > 1 ? argv[1] : "usual") != 0)
            continue;
        audio speech = audio_resampled(audio_talkers(), RATE, (double)formats[i].rate);
        for (pde_method method = 0; method <= PDE_METHOD_NEURAL; method++)
            if (method != PDE_METHOD_VOICED_ONLY || formats[i].with_voiced_only)
                tests((mode){formats[i].rate, formats[i].low_latency, method, speech});
    }
}

audio between(mode m, audio source, double start, double end)
{
    return audio_slice(source, samples_in(m, start), samples_in(m, end) - samples_in(m, start));
}

audio delayed_by(mode m, double seconds, audio source)
{
    return audio_join(audio_silence(samples_in(m, seconds)), source);
}

double gain_between(mode m, audio input, audio output, double start, double end)
{
    return audio_gain_db(between(m, input, start, end), between(m, output, start, end));
}
