/* The filterbank and the periodicity degree, against what the paper says of them. */
#include "analysis/periodicity.h"
#include "equations.h"
#include "rig.h"
#include "tap.h"

#include <string.h>

static void centre_frequencies_are_the_papers(void)
{
    const struct rig *rig = rig_new(NULL, NULL, 0);
    CHECK_NEAR(pde_filterbank_centre_hz(&rig->settings, 15 - 1), 427, 1);
    CHECK_NEAR(pde_filterbank_centre_hz(&rig->settings, 38 - 1), 2032, 1);
    CHECK_NEAR(pde_filterbank_centre_hz(&rig->settings, 40 - 1), 2288, 1);
    CHECK_NEAR(pde_filterbank_centre_hz(&rig->settings, 47 - 1), 3440, 1);
    CHECK_NEAR(pde_filterbank_place(&rig->settings, 2032), 38 - 1, 0.01);
    CHECK(rig->bank.low_bands == 33);
}

static audio summed_impulse_response(double group_delay_ms)
{
    struct rig *rig =
        rig_new(pde_kernels_select(NULL), SETTINGS({PDE_PARAM_GROUP_DELAY_MS, group_delay_ms}));
    float one = 1;
    float ones[PDE_MAX_BANDS] = {0};
    for (int band = 0; band < rig->settings.bands; band++)
        ones[band] = 1;
    audio response = audio_silence(1024);
    for (long start = 0; start < (long)response.length; start += PDE_HOP) {
        rig_analyse(rig, (audio){&one, 1}, start);
        memcpy(response.at + start, rig_sum(rig, ones).at, PDE_HOP * sizeof(float));
    }
    return response;
}

static void summed_bank_is_flat(void)
{
    audio response = summed_impulse_response(16);
    for (int hz = 150; hz <= 3000; hz += 10) {
        double complex gain = 0;
        for (size_t n = 0; n < response.length; n++)
            gain += response.at[n] * cexp(-2 * I * PI * hz * (double)n / (double)RATE);
        CHECK_NEAR(20 * log10(cabs(gain)), 0, 0.33);
    }
}

static void impulse_peaks_at_the_group_delay(void)
{
    float one = 1;
    for (int ms = 4; ms <= 16; ms += 4)
        CHECK(audio_lag((audio){&one, 1}, summed_impulse_response(ms), 500) == 8L * ms);
}

static void equations_24_and_25_are_inverse(void)
{
    CHECK_NEAR(pde_periodicity_of_snr(1), 0.5 * 3, 1e-6);
    CHECK_NEAR(pde_periodicity_of_snr(0.3f), 0.37, 0.005); /* quoted in the text */
    CHECK_NEAR(pde_periodicity_of_snr(0.9f), 1.3, 0.05);
    for (int db = -15; db <= 30; db += 5) {
        float snr = powf(10, (float)db / 10);
        CHECK_NEAR(pde_periodicity_to_snr(pde_periodicity_of_snr(snr)) / snr, 1, 1e-4);
    }
}

/* Eq. 22-25 hold where the noise forgets its past within a period: here 100 samples. */
static void pd_gives_the_known_snr(void)
{
    enum { LAG = 100, BAND = 27, FRAMES = 150 };
    const struct pde_kernels *kernels = pde_kernels_select(NULL);
    audio parts[2] = {audio_harmonics((FRAMES + 2L) * PDE_HOP, 80, 1, 3400),
                      audio_white_noise((FRAMES + 2L) * PDE_HOP, 1, 1)};
    double energy[2] = {0};
    for (int i = 0; i < 2; i++) {
        struct rig *rig = rig_new(kernels, NULL, 0);
        for (long frame = 0; frame < FRAMES; frame++) {
            rig_analyse(rig, parts[i], frame * PDE_HOP);
            energy[i] += rig->bands.energy[BAND];
        }
    }
    for (int db = 5; db <= 20; db += 5) {
        double noise_scale = sqrt(energy[0] / energy[1] / pow(10, db / 10.0));
        audio mixture = audio_sum(parts[0], audio_scaled(parts[1], noise_scale));
        struct rig *rig = rig_new(kernels, NULL, 0);
        double mean_db = 0;
        for (long frame = 0; frame < FRAMES; frame++) {
            float snr[PDE_MAX_BANDS];
            rig_analyse(rig, mixture, frame * PDE_HOP);
            pde_periodicity_band_snr(&rig->bands, kernels, LAG, snr);
            mean_db += 10 * log10((double)snr[BAND]) / FRAMES;
        }
        CHECK_NEAR(mean_db, db, 1.5);
    }
}

/* Eq. 22 and 25: PD on a scale of 0 to 1. */
static double periodic_share(float pd)
{
    double snr = pde_periodicity_to_snr(pd);
    return snr / (snr + 1);
}

static void thinned_sums_follow_the_full_ones(void)
{
    enum { START = 24 * PDE_HOP };
    audio speech = audio_noisy(audio_speech("hts1a"), 10, 1);
    struct rig *rig = rig_new(pde_kernels_select(NULL), NULL, 0);
    for (long start = 0; start <= START; start += PDE_HOP)
        rig_analyse(rig, speech, start);
    double error = 0;
    for (int band = 0; band < 47; band++) {
        double complex frame[FRAME];
        equation_subband((bank_design){80, 0.5, 128}, band, speech, START, frame);
        for (int lag = 19; lag <= 114; lag++)
            error += fabs(periodic_share(exp2f(pde_pd_row(&rig->bands.log_pd, lag)[band])) -
                          periodic_share((float)equation_pd(frame, band >= 33, lag)));
    }
    CHECK_BELOW(error / (47 * 96), 0.04);
}

int main(void)
{
    RUN(centre_frequencies_are_the_papers);
    RUN(summed_bank_is_flat);
    RUN(impulse_peaks_at_the_group_delay);
    RUN(equations_24_and_25_are_inverse);
    RUN(pd_gives_the_known_snr);
    RUN(thinned_sums_follow_the_full_ones);
    return tap_finish();
}
