/* Real speech with seeded noise, end to end. */
#include "enhance.h"
#include "synthesis/dtmf.h"
#include "tap.h"

#include <stdlib.h>

static double snr_gain_db(double snr_db, const setting *settings, size_t count)
{
    audio clean = audio_talkers();
    return audio_snr_db(clean, enhance(audio_noisy(clean, snr_db, 1), settings, count).output) -
           snr_db;
}

static void noisy_speech_gets_cleaner(void)
{
    CHECK_ABOVE(snr_gain_db(0, PUBLISHED), 5);
    CHECK_ABOVE(snr_gain_db(0, METHOD(PDE_METHOD_VOICED_ONLY)), 4);
    CHECK_ABOVE(snr_gain_db(0, METHOD(PDE_METHOD_CLASSIC)), 6);
    CHECK_ABOVE(snr_gain_db(0, METHOD(PDE_METHOD_NEURAL)), 7);
    CHECK_ABOVE(snr_gain_db(10, METHOD(PDE_METHOD_CLASSIC)), 2.5);
    CHECK_ABOVE(snr_gain_db(10, METHOD(PDE_METHOD_NEURAL)), 4);
}

static void clean_speech_is_spared(void)
{
    audio clean = audio_talkers();
    double published = audio_snr_db(clean, enhance(clean, PUBLISHED).output);
    CHECK_ABOVE(audio_snr_db(clean, enhance(clean, METHOD(PDE_METHOD_CLASSIC)).output),
                published + 8);
    CHECK_ABOVE(audio_snr_db(clean, enhance(clean, METHOD(PDE_METHOD_NEURAL)).output),
                published + 8);
}

static void speech_is_seldom_taken_for_dtmf(void)
{
    audio speech = audio_talkers();
    struct pde_dtmf dtmf = {0};
    pde_dtmf_init(&dtmf, RATE);
    double passed = 0;
    for (size_t start = 0; start + PDE_HOP <= speech.length; start += PDE_HOP)
        passed += pde_dtmf_detect(&dtmf, speech.at + start, PDE_HOP);
    CHECK_BELOW(passed * PDE_HOP / (double)speech.length, 0.01);
}

static void min_gain_sets_the_strength(pde_method method)
{
    audio noise = audio_noise_for(audio_white_noise(3 * RATE, 0.1, 1), 0, 2);
    for (int db = 0; db >= -18; db -= 6) {
        enhanced result =
            enhance(noise, SETTINGS({PDE_PARAM_METHOD, method}, {PDE_PARAM_MIN_GAIN_DB, db}));
        CHECK_WITHIN(audio_gain_db(noise, result.output), db - 1, db + 3);
    }
}

static void snr_field_tells_speech_from_noise(pde_method method)
{
    audio tone = audio_join(audio_silence(8000), audio_harmonics(4000, 140, 1, 3400));
    audio noise = audio_white_noise(tone.length, 0.009, 1); /* 20 dB below the tone */
    audio snr = enhance(audio_sum(tone, noise), METHOD(method)).snr;
    CHECK_BELOW(snr.at[50], -3);
    CHECK_NEAR(snr.at[80], 20, 8);
}

static void every_live_parameter_acts(void)
{
    audio noisy = audio_noisy(audio_speech("hts2a"), 5, 1);
    audio usual = enhance(noisy, NULL, 0).output;
    for (pde_param param = 0; pde_param_describe(param); param++) {
        const pde_param_info *info = pde_param_describe(param);
        if (!info->live)
            continue;
        double other = info->default_value == info->minimum ? info->maximum : info->minimum;
        audio changed = enhance(noisy, SETTINGS({param, other})).output;
        CHECK(audio_is_finite(changed) && !audio_identical(changed, usual));
    }
}

static void portable_kernels_give_the_same_speech(pde_method method)
{
    audio noisy = audio_noisy(audio_talkers(), 5, 1);
    audio fastest = enhance(noisy, METHOD(method)).output;
    setenv("PDENHANCE_KERNELS", "portable", 1);
    CHECK_ABOVE(audio_snr_db(fastest, enhance(noisy, METHOD(method)).output), 50);
    unsetenv("PDENHANCE_KERNELS");
}

int main(void)
{
    RUN(noisy_speech_gets_cleaner);
    RUN(clean_speech_is_spared);
    RUN(speech_is_seldom_taken_for_dtmf);
    RUN_EACH_METHOD(min_gain_sets_the_strength);
    RUN_EACH_METHOD(snr_field_tells_speech_from_noise);
    RUN(every_live_parameter_acts);
    RUN_EACH_METHOD(portable_kernels_give_the_same_speech);
    return tap_finish();
}
