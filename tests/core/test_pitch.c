/* The P0 trackers: the paper's rules one by one, and known pitches end to end. */
#include "classic/pitch.h"
#include "rig.h"
#include "tap.h"

enum { LEAD_FRAMES = 20, TONE_FRAMES = 20, SETTLING_FRAMES = 4 };

static void thresholds_have_the_papers_ranges(void)
{
    struct pde_settings settings = rig_settings(PUBLISHED);
    struct pde_thresholds low = pde_pitch_thresholds(&settings, 0);
    struct pde_thresholds high = pde_pitch_thresholds(&settings, 30);
    CHECK_NEAR(exp2f(low.start), 0.37 / 2, 0.005);
    CHECK_NEAR(exp2f(high.start), 1.3 / 2, 0.02);
    CHECK_NEAR(exp2f(low.hold), 0.11, 0.005);
    CHECK_NEAR(exp2f(high.hold), 0.23, 0.005);
}

/* The lag chosen among peaks at 40, 50 and 100, with a start threshold of 2 and a hold one of 0. */
static int track(struct pde_pitch *pitch, float at_40, float at_50, float at_100)
{
    struct pde_peaks peaks = {{{40, 40, at_40}, {50, 50, at_50}, {100, 100, at_100}}, 3, 0, 0};
    for (int i = 0; i < peaks.count; i++)
        if (peaks.peak[i].log_pd > peaks.peak[peaks.highest].log_pd)
            peaks.highest = i;
    const struct pde_peak *peak = pde_pitch_track(pitch, &peaks, (struct pde_thresholds){2, 0});
    return peak ? peak->lag : 0;
}

static void tracker_follows_the_four_steps(void)
{
    struct pde_pitch pitch = {0};
    CHECK(track(&pitch, -1, 1, -1) == 0);  /* too weak to start */
    CHECK(track(&pitch, -1, 3, -1) == 50); /* starts */
    CHECK(track(&pitch, -1, 3, -1) == 50);
    CHECK(track(&pitch, -1, 1, -1) == 50);  /* weak, but continues */
    CHECK(track(&pitch, 1, 1, 3) == 50);    /* the subharmonic loses to the memory */
    CHECK(track(&pitch, 1.5f, 1, 1) == 40); /* within 40 % of the memory */
    CHECK(track(&pitch, -1, -1, -1) == 0);  /* ends the run */
    CHECK(track(&pitch, -1, 1, -1) == 0);
}

static void memory_is_the_median_of_50(void)
{
    struct pde_pitch pitch = {0};
    for (int frame = 0; frame < 200; frame++)
        pde_pitch_remember(&pitch, 80);
    for (int frame = 1; frame <= 26; frame++) {
        pde_pitch_remember(&pitch, 30);
        CHECK(frame == 25 || pitch.median_lag == (frame < 25 ? 80 : 30));
    }
}

static enhanced track_tone(double f0, int lowest_harmonic, const setting *settings, size_t count)
{
    audio tone = audio_harmonics((size_t)TONE_FRAMES * PDE_HOP, f0, lowest_harmonic, 3400);
    audio padded = audio_join(audio_silence((size_t)LEAD_FRAMES * PDE_HOP), tone);
    return enhance(audio_noisy(padded, 20, 1), settings, count);
}

static void finds_f0_from_70_to_420_hz(pde_method method)
{
    for (int step = 0; step <= 24; step++) {
        double f0 = 70 * pow(6, step / 24.0);
        for (int lowest = 1; lowest <= 2; lowest++) {
            enhanced found = track_tone(f0, lowest, METHOD(method));
            for (int frame = SETTLING_FRAMES; frame < TONE_FRAMES - 2; frame++) {
                CHECK_NEAR(found.f0.at[LEAD_FRAMES + frame], f0, 0.02 * f0);
                CHECK_WITHIN(found.periodicity.at[LEAD_FRAMES + frame], 0.5, 1);
            }
        }
    }
}

/* The published tracker may settle on a multiple of the period where that fits the lags better. */
static void published_tracker_finds_the_period_or_a_multiple(void)
{
    for (int step = 0; step <= 24; step++) {
        double f0 = 70 * pow(6, step / 24.0);
        double ratio = f0 / track_tone(f0, 1 + step % 2, PUBLISHED).f0.at[LEAD_FRAMES + 10];
        CHECK_NEAR(ratio / round(ratio), 1, 0.01);
        CHECK(f0 > 135 || round(ratio) == 1);
    }
}

static void noise_is_unvoiced(pde_method method)
{
    audio f0 = enhance(audio_white_noise(4 * RATE, 0.1, 2), METHOD(method)).f0;
    CHECK_BELOW(audio_share_above(f0, 0), 0.03);
}

static void f0_stays_in_its_range(pde_method method)
{
    audio f0 = enhance(audio_talkers(), SETTINGS({PDE_PARAM_METHOD, method},
                                                 {PDE_PARAM_MIN_F0, 120}, {PDE_PARAM_MAX_F0, 200}))
                   .f0;
    CHECK(audio_energy(f0) > 0);
    for (size_t frame = 0; frame < f0.length; frame++)
        if (f0.at[frame] != 0)
            CHECK_WITHIN(f0.at[frame], 120, 200);
}

static void a_wider_range_finds_lower_and_higher_voices(void)
{
    CHECK_NEAR(track_tone(55, 1, SETTINGS({PDE_PARAM_MIN_F0, 50})).f0.at[LEAD_FRAMES + 10], 55, 1);
    CHECK_NEAR(track_tone(610, 1, SETTINGS({PDE_PARAM_MAX_F0, 800})).f0.at[LEAD_FRAMES + 10], 610,
               9);
}

int main(void)
{
    RUN(thresholds_have_the_papers_ranges);
    RUN(tracker_follows_the_four_steps);
    RUN(memory_is_the_median_of_50);
    RUN_EACH_METHOD(finds_f0_from_70_to_420_hz);
    RUN(published_tracker_finds_the_period_or_a_multiple);
    RUN_EACH_METHOD(noise_is_unvoiced);
    RUN_EACH_METHOD(f0_stays_in_its_range);
    RUN(a_wider_range_finds_lower_and_higher_voices);
    return tap_finish();
}
