/* Telephone signals pass, and speech is not taken for them. */
#include "enhancer.h"
#include "rig.h"
#include "scenes.h"
#include "tap.h"

#include <stdlib.h>

static void signals_pass_after_speech(mode m)
{
    /* Hz, Hz and seconds: beeps, fax calling and answering, ringback, busy and dial tones. */
    static const double signals[][3] = {{1000, 0, 0.5},  {1400, 0, 0.3},  {1100, 0, 0.5},
                                        {2100, 0, 3.9},  {425, 0, 1},     {440, 480, 2},
                                        {400, 450, 0.4}, {480, 620, 0.5}, {350, 440, 3.9}};
    audio lead = audio_join(between(m, m.speech, 0.2, 1.5), audio_silence(samples_in(m, 0.2)));
    for (size_t i = 0; i < COUNT(signals); i++) {
        audio tone = sines(m, signals[i][2], signals[i][0], signals[i][1], SPEECH_DB);
        audio input = with_pink_noise(m, audio_join(lead, tone), i % 2 ? -56 : -44);
        audio output = enhance(input, IN_MODE(m, )).output;
        CHECK_ABOVE(gain_between(m, input, output, 1.5, 1.5 + signals[i][2]), -1);
    }
}

static void every_burst_of_a_cadence_passes(mode m)
{
    audio busy = audio_silence(0);
    for (int burst = 0; burst < 8; burst++)
        busy = audio_join(busy, audio_join(sines(m, 0.4, 480, 620, SPEECH_DB),
                                           audio_silence(samples_in(m, 0.4))));
    const audio inputs[] = {busy, with_pink_noise(m, busy, -50)};
    for (size_t i = 0; i < COUNT(inputs); i++) {
        audio output = enhance(inputs[i], IN_MODE(m, )).output;
        for (int burst = 0; burst < 8; burst++)
            CHECK_ABOVE(gain_between(m, inputs[i], output, 0.8 * burst, 0.8 * burst + 0.4), -1);
    }
}

static void a_long_tone_is_noise_even_with_dropouts(mode m)
{
    audio input = with_pink_noise(m, delayed_by(m, 0.5, sines(m, 7, 1000, 0, SPEECH_DB)), -56);
    for (size_t n = 0; n < input.length; n++)
        input.at[n] *= (float)(n % samples_in(m, 1.7) >= samples_in(m, 0.06));
    audio output = enhance(input, IN_MODE(m, )).output;
    CHECK_ABOVE(gain_between(m, input, output, 3.5, 4.5), -1);
    CHECK_BELOW(gain_between(m, input, output, 4.7, 7.5), -12);
}

static void dtmf_passes_untouched(mode m)
{
    static const double pairs[][2] = {{697, 1209}, {770, 1633}, {852, 1336}, {941, 1477}};
    for (size_t i = 0; i < COUNT(pairs); i++) {
        audio digit = delayed_by(m, 0.5 + 0.003 * (double)i,
                                 sines(m, 0.1, pairs[i][0], pairs[i][1], SPEECH_DB));
        audio input = with_pink_noise(m, audio_join(digit, audio_silence(m.rate / 10)), -41);
        audio output = enhance(input, IN_MODE(m, )).output;
        audio untouched = enhance(input, IN_MODE(m, {PDE_PARAM_MIN_GAIN_DB, 0})).output;
        CHECK_ABOVE(
            audio_snr_db(between(m, untouched, 0.53, 0.595), between(m, output, 0.53, 0.595)), 60);
    }
}

static void speech_is_seldom_taken_for_a_signal(mode m)
{
    struct pde_settings settings = rig_settings(IN_MODE(m, ));
    static struct pde_enhancer enhancer;
    struct pde_arena needed = {0};
    pde_enhancer_lay_out(&enhancer, &settings, &needed);
    struct pde_arena arena = {memset(aligned_alloc(PDE_ALIGNMENT, needed.size), 0, needed.size), 0};
    pde_enhancer_lay_out(&enhancer, &settings, &arena);
    pde_enhancer_init(&enhancer, &settings, pde_kernels_select(NULL));
    pde_enhancer_forget(&enhancer);
    pde_enhancer_restart(&enhancer, &settings);

    audio speech = with_pink_noise(m, m.speech, -56);
    audio output = audio_silence(m.rate);
    struct pde_input *input = &enhancer.analyser.input;
    double frames = 0;
    double digits = 0;
    double tones = 0;
    for (size_t at = 0; at + (size_t)input->hop <= speech.length; frames++) {
        int missing = input->hop - input->filled;
        pde_input_append(input, speech.at + at, missing);
        at += (size_t)missing;
        pde_enhancer_run(&enhancer, &settings, output.at);
        digits += enhancer.dtmf.frames_to_pass > 0;
        tones += enhancer.tones.passing > 0;
    }
    CHECK_BELOW(digits / frames, 0.01);
    CHECK_BELOW(tones / frames, 0.005);
    free(arena.start);
}

static void run_all(mode m)
{
    RUN_IN(m, signals_pass_after_speech);
    RUN_IN(m, every_burst_of_a_cadence_passes);
    RUN_IN(m, a_long_tone_is_noise_even_with_dropouts);
    RUN_IN(m, dtmf_passes_untouched);
    if (m.method == PDE_METHOD_CLASSIC) /* the guards do not know the method */
        RUN_IN(m, speech_is_seldom_taken_for_a_signal);
}

int main(int argc, char **argv)
{
    for_each_mode(argc, argv, run_all);
    return tap_finish();
}
