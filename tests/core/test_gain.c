/* From energies to gains and the comb, on numbers worked out by hand from eq. 13-15 and 26-31. */
#include "classic/gain.h"
#include "classic/noise.h"
#include "rig.h"
#include "synthesis/band_sum.h"
#include "tap.h"

static const float *flat(float value)
{
    audio bands = audio_silence(PDE_MAX_BANDS);
    for (size_t band = 0; band < bands.length; band++)
        bands.at[band] = value;
    return bands.at;
}

static struct pde_floor settled_floor(const struct pde_settings *settings, float energy)
{
    struct pde_floor floor;
    pde_floor_start(&floor, settings->bands, settings->bands, flat(energy), 1);
    for (int frame = 0; frame < 5; frame++)
        pde_floor_update(&floor, settings, flat(energy));
    return floor;
}

static void floor_follows_only_small_rises(void)
{
    struct pde_settings settings = rig_settings(PUBLISHED);
    struct pde_floor floor = settled_floor(&settings, 10);
    pde_floor_update(&floor, &settings, flat(14.1f));
    CHECK_NEAR(floor.energy[5], 10, 1e-4);
    pde_floor_update(&floor, &settings, flat(13.9f));
    CHECK_NEAR(floor.energy[5], 0.96 * 10 + 0.04 * 13.9, 1e-4);
}

static void floor_recovers_from_steps(void)
{
    struct pde_settings settings = rig_settings(PUBLISHED);
    struct pde_floor floor = settled_floor(&settings, 1);
    for (int frame = 0; frame < 110; frame++)
        pde_floor_update(&floor, &settings, flat(1000));
    CHECK_NEAR(floor.energy[5], 1000, 50);
    for (int frame = 0; frame < 110; frame++)
        pde_floor_update(&floor, &settings, flat(1));
    CHECK_NEAR(floor.energy[5], 1, 0.2);
}

static void initial_gain_is_wieners(void)
{
    struct pde_settings settings = rig_settings(PUBLISHED);
    struct pde_floor floor = settled_floor(&settings, 2);
    float gains[PDE_MAX_BANDS];
    CHECK_NEAR(pde_floor_initial_gains(&floor, settings.bands, flat(22), gains), 10, 1e-3);
    CHECK_NEAR(gains[5], 10.0 / 11, 1e-5);
    CHECK_NEAR(pde_floor_initial_gains(&floor, settings.bands, flat(1), gains), 0, 1e-6);
    CHECK(gains[5] == 0);
}

/* One frame after a noise energy of 1 and a passed energy of 2. */
static void check_noise(struct pde_settings settings, float energy, const float *periodic_snr,
                        double expected_noise, double beta2)
{
    struct pde_floor floor = settled_floor(&settings, 1);
    struct pde_noise noise;
    float snr[PDE_MAX_BANDS];
    pde_noise_start(&noise, &floor, flat(1));
    pde_noise_feed_back(&noise, &settings, settings.bands, flat(4), flat(0.5f));
    pde_noise_update(&noise, &settings, &floor, flat(energy), periodic_snr, snr);
    double speech = fmin(energy, beta2 * 2 + (1 - beta2) * (energy - expected_noise));
    CHECK_NEAR(noise.noise[5], expected_noise, 1e-4);
    CHECK_NEAR(snr[5], speech / expected_noise, 1e-4);
}

static void noise_follows_equations_26_to_29(void)
{
    struct pde_settings published = rig_settings(PUBLISHED);
    check_noise(published, 11, NULL, 0.9 + 0.1 * 11, 0.96);
    check_noise(published, 0.5f, NULL, 0.5, 0.96);
    check_noise(published, 11, flat(4), 0.9 + 0.1 * 11 / 5, 0.8);
    check_noise(published, 2, flat(0.5f), 0.9 + 0.1 * 2, 0.8);
    check_noise(published, 11, flat(0.5f), 0.8 + 0.2 * 11, 0.8);
    check_noise(published, 1000, NULL, 0.9 + 0.1 * 1000, 0.96);
}

static void guard_bounds_the_noise_and_the_comb(void)
{
    struct pde_settings guarded = rig_settings(SETTINGS({PDE_PARAM_SPEECH_SMOOTHING, 0.96}));
    struct pde_settings published = rig_settings(PUBLISHED);
    check_noise(guarded, 1000, NULL, 7, 0.96);
    float comb[PDE_MAX_BANDS];
    pde_gain_comb_weights(&guarded, flat(60), flat(1), comb);
    CHECK_NEAR(comb[5], 0.33 * 40 / 60, 1e-6);
    pde_gain_comb_weights(&guarded, flat(2), flat(1), comb);
    CHECK(comb[5] == 0.33f);
    pde_gain_comb_weights(&published, flat(60), flat(1), comb);
    CHECK(comb[5] == 0.5f);
}

static void gain_is_equation_30(void)
{
    float gain[3];
    pde_gain_from_snr((const float[]){0, 1, 3}, 3, gain);
    CHECK(gain[0] == 0 && gain[1] == 0.5f);
    CHECK_NEAR(gain[2], 0.9, 1e-6);
}

static void smoothing_removes_only_isolated_gains(void)
{
    const float previous[] = {0, 0, 0, 0.2f, 0, 0, 0, 0, 0};
    float gain[] = {0, 0.5f, 0, 0.5f, 0, 0.7f, 0, 0.4f, 0.4f};
    pde_gain_smooth(previous, COUNT(gain), gain);
    CHECK(gain[1] == 0);
    CHECK(gain[3] == 0.5f && gain[5] == 0.7f && gain[7] == 0.4f && gain[8] == 0.4f);
}

static void comb_looks_ahead_then_back(void)
{
    float ramp[PDE_FRAME];
    float shifted[PDE_FRAME];
    for (int n = 0; n < PDE_FRAME; n++)
        ramp[n] = (float)n;
    pde_band_sum_shift(ramp, 40.25f, shifted);
    for (int n = 0; n < PDE_FRAME; n++)
        CHECK_NEAR(shifted[n], n < PDE_FRAME / 2 ? n + 40.25 : n - 40.25, 1e-3);
    pde_band_sum_shift(ramp, 160, shifted);
    CHECK(shifted[0] == 160 && shifted[120] == 120 && shifted[255] == 95);
}

int main(void)
{
    RUN(floor_follows_only_small_rises);
    RUN(floor_recovers_from_steps);
    RUN(initial_gain_is_wieners);
    RUN(noise_follows_equations_26_to_29);
    RUN(guard_bounds_the_noise_and_the_comb);
    RUN(gain_is_equation_30);
    RUN(smoothing_removes_only_isolated_gains);
    RUN(comb_looks_ahead_then_back);
    return tap_finish();
}
