/* Every kernel of every instruction set that this CPU has, against double precision. */
#include "analysis/spectrum.h"
#include "equations.h"
#include "rig.h"
#include "tap.h"

#include <float.h>
#include <stdio.h>
#include <string.h>

#define LAST_START (3L * PDE_HOP)

static void check_band(const struct rig *rig, audio input, int band)
{
    const struct pde_settings *s = &rig->settings;
    bank_design design = {s->first_band_hz, s->erb_step, s->group_delay};
    double complex frame[FRAME];
    equation_subband(design, band, input, LAST_START, frame);
    double energy = 0;
    for (int n = 0; n < FRAME; n++)
        energy += pow(creal(frame[n]), 2);
    CHECK_NEAR(rig->analysis.energy[band] / energy, 1, 2e-4);
    for (int n = 0; n < FRAME; n++)
        CHECK_NEAR(rig_subband(rig, band, n), creal(frame[n]), 5e-4 * sqrt(energy / FRAME));

    bool envelope = equation_centre_hz(design, band) > 1500;
    for (int lag = s->lags.first - 1; lag <= s->lags.last + 1; lag++)
        CHECK_NEAR(rig->analysis.log_pd[lag][band], log2(equation_thinned_pd(frame, envelope, lag)),
                   0.01);
}

static void check_band_sums(const struct rig *rig)
{
    const struct pde_analysis *analysis = &rig->analysis;
    float weights[2][PDE_MAX_BANDS] = {{0}};
    for (int i = 0; i < 2; i++)
        memcpy(weights[i], audio_white_noise(PDE_MAX_BANDS, 1, i).at,
               analysis->bands * sizeof(float));

    float sums[2][PDE_FRAME];
    rig->kernels->sum_bands(analysis->subbands, analysis->bands, weights[0], weights[1], sums[0],
                            sums[1]);
    for (int n = 0; n < 2 * FRAME; n++) {
        double sum = 0;
        for (int band = 0; band < analysis->bands; band++)
            sum += (double)weights[n / FRAME][band] * rig_subband(rig, band, n % FRAME);
        CHECK_NEAR(sums[n / FRAME][n % FRAME], sum, 1e-5);
    }

    rig->kernels->sum_lags(analysis->log_pd[0], analysis->lags, weights[0], analysis->bands,
                           sums[0]);
    for (int lag = analysis->lags.first; lag <= analysis->lags.last; lag++) {
        double sum = 0;
        for (int band = 0; band < analysis->bands; band++)
            sum += (double)weights[0][band] * analysis->log_pd[lag][band];
        CHECK_NEAR(sums[0][lag], sum, 1e-4);
    }
}

static void check_analysis(const struct pde_kernels *kernels, const setting *settings, size_t count)
{
    struct rig *rig = rig_new(kernels, settings, count);
    audio input = audio_white_noise(LAST_START + FRAME, 1, (uint64_t)rig->settings.bands);
    for (long start = 0; start <= LAST_START; start += PDE_HOP)
        rig_analyse(rig, input, start);
    for (int band = 0; band < rig->settings.bands; band++)
        check_band(rig, input, band);
    check_band_sums(rig);
}

static void default_analysis(const struct pde_kernels *kernels)
{
    check_analysis(kernels, NULL, 0);
}

static void largest_analysis(const struct pde_kernels *kernels)
{
    check_analysis(kernels, SETTINGS({PDE_PARAM_BANDS, 64}, {PDE_PARAM_ERB_STEP, 0.39},
                                     {PDE_PARAM_FIRST_BAND_HZ, 50}, {PDE_PARAM_MIN_F0, 50},
                                     {PDE_PARAM_MAX_F0, 800}));
}

static void random_analyses(const struct pde_kernels *kernels)
{
    random_source random = {7};
    for (int i = 0; i < 8; i++) {
        double draw[5];
        for (size_t j = 0; j < COUNT(draw); j++)
            draw[j] = random_uniform(&random);
        double min_f0 = 50 + 150 * draw[0];
        check_analysis(kernels, SETTINGS({PDE_PARAM_BANDS, 8 + floor(12 * draw[1])},
                                         {PDE_PARAM_ERB_STEP, 0.6},
                                         {PDE_PARAM_FIRST_BAND_HZ, 100 + 850 * draw[2]},
                                         {PDE_PARAM_GROUP_DELAY_MS, 4 + 12 * draw[3]},
                                         {PDE_PARAM_MIN_F0, min_f0},
                                         {PDE_PARAM_MAX_F0, min_f0 * (1.01 + 2.9 * draw[4])}));
    }
}

static void transforms(const struct pde_kernels *kernels)
{
    struct pde_settings settings = rig_settings(NULL, 0);
    struct pde_transform transform;
    pde_transform_init(&transform, &settings);
    audio frame = audio_white_noise(FRAME, 1, 1);
    struct pde_spectrum spectrum;
    kernels->dft(&transform.dft, frame.at, &spectrum);
    double complex expected[PDE_BINS + 1] = {0};
    for (int bin = 0; bin <= PDE_BINS; bin++)
        for (int n = 0; n < FRAME; n++)
            expected[bin] += frame.at[n] * cexp(-2 * I * PI * bin * n / FRAME);
    for (int bin = 0; bin < PDE_BINS; bin++)
        CHECK_BELOW(cabs(spectrum.re[bin] + I * spectrum.im[bin] - expected[bin]), 1e-4);

    float back[FRAME];
    kernels->inverse_dft(&transform.dft, &spectrum, back);
    for (int n = 0; n < FRAME; n++) /* all but the bin at 4 kHz */
        CHECK_NEAR(back[n], frame.at[n] - creal(expected[PDE_BINS]) * cos(PI * n) / FRAME, 1e-5);
}

static void dense_layers(const struct pde_kernels *kernels)
{
    enum { MOST_INPUTS = PDE_MOST_DENSE_INPUTS, OUTPUTS = 48 };
    random_source random = {3};
    int8_t weights[MOST_INPUTS * OUTPUTS];
    for (size_t i = 0; i < COUNT(weights); i++)
        weights[i] = (int8_t)((int)random_below(&random, 255) - 127);
    for (int inputs = 2; inputs <= MOST_INPUTS; inputs += 34) {
        struct pde_dense layer = {inputs, OUTPUTS, weights, audio_white_noise(OUTPUTS, 0.01, 1).at,
                                  audio_white_noise(OUTPUTS, 1, 2).at};
        audio input = audio_white_noise((size_t)inputs, 1, 3);
        float output[OUTPUTS];
        kernels->dense(&layer, input.at, output);
        for (int o = 0; o < OUTPUTS; o++) {
            double sum = 0;
            for (int i = 0; i < inputs; i++) {
                int at = (o / 16 * inputs + i / 2 * 2) * 16 + o % 16 * 2 + i % 2;
                sum += (double)input.at[i] * weights[at];
            }
            CHECK_NEAR(output[o], layer.bias[o] + layer.scale[o] * sum, 3e-4 * sqrt(inputs));
        }
    }
}

static void check_pointwise(const struct pde_kernels *kernels, int outputs, int width, float lowest)
{
    enum { INPUTS = 5 };
    struct pde_pointwise layer = {INPUTS, outputs, audio_white_noise(200, 1, 1).at,
                                  audio_white_noise(40, 1, 2).at};
    const float *rows[INPUTS];
    for (int i = 0; i < INPUTS; i++)
        rows[i] = audio_white_noise((size_t)width, 1, 3 + i).at;
    audio output = audio_silence((size_t)outputs * width);
    kernels->pointwise(&layer, rows, width, lowest, output.at);
    for (int n = 0; n < outputs * width; n++) {
        double sum = layer.bias[n / width];
        for (int i = 0; i < INPUTS; i++)
            sum += (double)layer.weights[i * outputs + n / width] * rows[i][n % width];
        CHECK_NEAR(output.at[n], fmax(sum, lowest), 1e-5);
    }
}

static void pointwise_layers(const struct pde_kernels *kernels)
{
    check_pointwise(kernels, 1, 96, -FLT_MAX);
    check_pointwise(kernels, 8, 16, 0);
    check_pointwise(kernels, 24, 80, 0);
}

static void functions(const struct pde_kernels *kernels)
{
    enum { SIZE = 4096 };
    audio x = audio_join(audio_white_noise(SIZE / 2, 2, 1), audio_white_noise(SIZE / 2, 25, 2));
    static float powers[SIZE];
    static float y[3][SIZE];
    kernels->exp2(x.at, powers, SIZE);
    kernels->log2(powers, y[0], SIZE);
    kernels->sigmoid(x.at, y[1], SIZE);
    kernels->tanh(x.at, y[2], SIZE);
    for (int i = 0; i < SIZE; i++) {
        double value = x.at[i];
        CHECK_NEAR(powers[i] / exp2(value), 1, 1e-6);
        CHECK_NEAR(y[0][i], log2((double)powers[i]), 2.5e-5);
        CHECK_NEAR(y[1][i], 1 / (1 + exp(-value)), 1e-6);
        CHECK_NEAR(y[2][i], tanh(value), 1e-6);
    }
}

int main(void)
{
    static const char *const names[] = {"portable", "avx2", "avx512", "neon"};
    for (size_t i = 0; i < COUNT(names); i++) {
        const struct pde_kernels *kernels = pde_kernels_select(names[i]);
        if (!kernels || strcmp(kernels->name, names[i]) != 0) {
            printf("# no %s on this CPU\n", names[i]);
            continue;
        }
        RUN_AS(names[i], default_analysis(kernels));
        RUN_AS(names[i], largest_analysis(kernels));
        RUN_AS(names[i], random_analyses(kernels));
        RUN_AS(names[i], transforms(kernels));
        RUN_AS(names[i], dense_layers(kernels));
        RUN_AS(names[i], pointwise_layers(kernels));
        RUN_AS(names[i], functions(kernels));
    }
    return tap_finish();
}
