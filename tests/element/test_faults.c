/* The manual's promises about bad audio. The core's tests judge the recovery in more depth. */
#include "harness.h"

#include <float.h>
#include <math.h>

#define FAULT_START ms(500)
#define FAULT_END ms(1000)
#define RECOVERED (FAULT_END + ms(2000))
#define LENGTH (RECOVERED + ms(500))

static audio noise(void)
{
    return quantised(audio_noise_for(audio_white_noise(LENGTH, 0.02, 1), 0, 2));
}

static double late_gain_db(audio output)
{
    return audio_gain_db(audio_slice(noise(), RECOVERED, LENGTH - RECOVERED),
                         audio_slice(output, RECOVERED, LENGTH - RECOVERED));
}

static audio scaled_in_the_fault(double factor, double limit)
{
    audio faulty = noise();
    for (size_t n = FAULT_START; n < FAULT_END; n++)
        faulty.at[n] = (float)CLAMP(faulty.at[n] * factor, -limit, limit);
    return faulty;
}

MODE_TEST(noise_is_removed_again_2_s_after_a_fault)
{
    mode.channels = MIN(mode.channels, 2);
    const audio faults[] = {
        scaled_in_the_fault(0, 1),    /* digital silence */
        scaled_in_the_fault(1000, 1), /* clipping */
        scaled_in_the_fault(0.03, 1), /* a step of 30 dB */
        scaled_in_the_fault(1e10, 4e9),
    };
    for (size_t i = 0; i < COUNT(faults); i++) {
        audio output = element_output(faults[i]);
        fail_unless(audio_is_finite(output));
        fail_unless(late_gain_db(output) < -10, "fault %zu: %g dB", i, late_gain_db(output));
    }
}

MODE_TEST(wild_values_count_as_missing_audio)
{
    static const float values[] = {NAN, INFINITY, -INFINITY, 1e30f, -FLT_MAX};
    mode.format = F32;
    audio input = noisy_speech(FAULT_END + ms(300));
    for (size_t n = FAULT_START; n < FAULT_END; n++)
        input.at[n] = values[n % COUNT(values)];
    audio output = element_output(input);
    fail_unless(audio_is_finite(output));
    fail_unless(audio_energy(audio_slice(output, FAULT_START + ms(100), ms(300))) == 0);

    Rig rig = rig_start();
    rig_push(&rig, audio_slice(input, 0, FAULT_START), PACKET, 0);
    GstBuffer *gap = make_buffer(audio_silence(FAULT_END - FAULT_START), NO_TIME);
    GST_BUFFER_FLAG_SET(gap, GST_BUFFER_FLAG_GAP);
    rig_push_buffer(&rig, gap);
    rig_push(&rig, audio_slice(input, FAULT_END, ms(300)), PACKET, NO_TIME);
    assert_identical(rig_finish(&rig, 0), output);
    rig_stop(&rig);
}

MODE_TEST(dc_is_removed)
{
    audio input = noisy_speech(ms(1000));
    for (size_t n = 0; n < input.length; n++)
        input.at[n] += 0.25f;
    audio late = audio_slice(element_output(input), ms(500), ms(400));
    double sum = 0;
    for (size_t n = 0; n < late.length; n++)
        sum += late.at[n];
    fail_unless(fabs(sum) / (double)late.length < 0.001);
}

MODE_TEST(a_power_of_two_scales_the_output_exactly)
{
    mode.format = F32;
    audio input = noisy_speech(ms(500));
    audio usual = element_output(input);
    for (int power = -12; power <= 12; power += 24) {
        audio scaled = element_output(audio_scaled(input, ldexp(1, power)));
        assert_identical(usual, audio_scaled(scaled, ldexp(1, -power)));
    }
}

static Suite *faults_suite(void)
{
    TCase *tcase;
    Suite *suite = make_suite("faults", &tcase);
    ADD_FOR_EACH_MODE(tcase, noise_is_removed_again_2_s_after_a_fault);
    ADD_FOR_EACH_MODE(tcase, wild_values_count_as_missing_audio);
    ADD_FOR_EACH_MODE(tcase, dc_is_removed);
    ADD_FOR_EACH_MODE(tcase, a_power_of_two_scales_the_output_exactly);
    return suite;
}

GST_CHECK_MAIN(faults)
