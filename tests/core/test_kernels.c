/* Every kernel of every instruction set that this CPU has, against double precision. */
#include "equations.h"
#include "rig.h"
#include "tap.h"

#include <float.h>
#include <stdio.h>
#include <string.h>

#define LAST_START (3L * PDE_HOP)

static audio subband(const struct rig *rig, int band)
{
    float weights[PDE_MAX_BANDS] = {0};
    weights[band] = 1;
    return rig_sum(rig, weights);
}

static void check_band(const struct rig *rig, audio input, int band)
{
    const struct pde_settings *s = &rig->settings;
    bank_design design = {s->first_band_hz, s->erb_step, s->group_delay};
    double complex frame[FRAME];
    equation_subband(design, band, input, LAST_START, frame);
    double energy = 0;
    for (int n = 0; n < FRAME; n++)
        energy += pow(creal(frame[n]), 2);
    CHECK_NEAR(rig->bands.energy[band] / energy, 1, 2e-4);
    audio signal = subband(rig, band);
    for (int n = 0; n < FRAME; n++)
        CHECK_NEAR(signal.at[n], creal(frame[n]), 5e-4 * sqrt(energy / FRAME));

    bool envelope = equation_centre_hz(design, band) > 1500;
    for (int lag = s->lags.first - 1; lag <= s->lags.last + 1; lag++)
        CHECK_NEAR(pde_pd_row(&rig->bands.log_pd, lag)[band],
                   log2(equation_thinned_pd(frame, envelope, lag)), 0.01);
}

static void check_band_sums(const struct rig *rig)
{
    const struct pde_bands *bands = &rig->bands;
    float weights[2][PDE_MAX_BANDS] = {{0}};
    for (int i = 0; i < 2; i++)
        memcpy(weights[i], audio_white_noise(PDE_MAX_BANDS, 1, i).at, bands->count * sizeof(float));

    float sums[2][PDE_FRAME];
    rig->kernels->sum_bands(&rig->bank, &rig->state_at_frame, rig->samples + PDE_MAX_GROUP_DELAY,
                            (const float *[]){weights[0], weights[1]},
                            (float *[]){sums[0], sums[1]});
    double expected[2 * FRAME] = {0};
    for (int band = 0; band < bands->count; band++) {
        audio signal = subband(rig, band);
        for (int n = 0; n < 2 * FRAME; n++)
            expected[n] += (double)weights[n / FRAME][band] * signal.at[n % FRAME];
    }
    for (int n = 0; n < 2 * FRAME; n++)
        CHECK_NEAR(sums[n / FRAME][n % FRAME], expected[n], 1e-5);

    rig->kernels->sum_lags(&bands->log_pd, weights[0], bands->count, sums[0]);
    for (int lag = bands->log_pd.lags.first; lag <= bands->log_pd.lags.last; lag++) {
        double sum = 0;
        for (int band = 0; band < bands->count; band++)
            sum += (double)weights[0][band] * pde_pd_row(&bands->log_pd, lag)[band];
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

static void check_transform(const struct pde_kernels *kernels, int rate)
{
    static PDE_ALIGNED char memory[1 << 16];
    struct pde_framing framing = pde_framing_make(rate, false, 0);
    struct pde_transform transform;
    pde_transform_lay_out(&transform, &framing, &(struct pde_arena){.start = memory});
    pde_transform_init(&transform, &framing);
    int size = framing.size;
    audio frame = audio_white_noise((size_t)size, 1, 1);
    audio re = audio_silence((size_t)size / 2 + 1);
    audio im = audio_copy(re);
    kernels->dft(&transform.dft, frame.at, transform.window, size / 2, re.at, im.at);
    double complex expected = 0;
    for (int bin = (size / 2) % (size / 200); bin <= size / 2; bin += size / 200) {
        double complex turn = 1;
        double complex step = cexp(-2 * I * PI * bin / size);
        expected = 0;
        for (int n = 0; n < size; n++, turn *= step)
            expected += (double)frame.at[n] * transform.window[n] * turn / size;
        if (bin < size / 2)
            CHECK_BELOW(cabs(re.at[bin] + I * im.at[bin] - PDE_FRAME * expected), 1e-4);
    }

    audio back = audio_copy(frame);
    kernels->inverse_dft(&transform.dft, re.at, im.at, back.at);
    for (int n = 0; n < size; n++) /* all but the highest bin */
        CHECK_NEAR(back.at[n], frame.at[n] * transform.window[n] - creal(expected) * cos(PI * n),
                   1e-5);
}

static void transforms(const struct pde_kernels *kernels)
{
    static const int rates[] = {8000, 11025, 16000, 18000, 35000, 44100, 48000, 89000, 96000};
    for (size_t i = 0; i < COUNT(rates); i++)
        check_transform(kernels, rates[i]);
}

static void dot_products(const struct pde_kernels *kernels)
{
    enum { PRODUCTS = 32, LENGTH = 48 };
    const float *factors[2][PRODUCTS];
    for (int i = 0; i < 2 * PRODUCTS; i++)
        factors[i % 2][i / 2] = audio_white_noise(LENGTH, 1, (uint64_t)i).at;
    float output[PRODUCTS];
    kernels->dot_products(factors[0], factors[1], LENGTH, PRODUCTS, output);
    for (int i = 0; i < PRODUCTS; i++) {
        double sum = 0;
        for (int n = 0; n < LENGTH; n++)
            sum += (double)factors[0][i][n] * factors[1][i][n];
        CHECK_NEAR(output[i], sum, 1e-5);
    }
}

static void dense_layers(const struct pde_kernels *kernels)
{
    enum { MOST_INPUTS = PDE_MOST_DENSE_INPUTS, OUTPUTS = 48 };
    random_source random = {3};
    int8_t weights[MOST_INPUTS * OUTPUTS];
    for (size_t i = 0; i < COUNT(weights); i++)
        weights[i] = (int8_t)((int)random_below(&random, 255) - 127);
    for (int inputs = 16; inputs <= MOST_INPUTS; inputs += 16) {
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

static void check_shared(const struct pde_kernels *kernels, int outputs, int places, bool adds,
                         float lowest)
{
    enum { INPUTS = 48, STEP = 32, MOST_OUTPUTS = 48, LARGEST = PDE_MOST_SHARED_STEPS / INPUTS };
    random_source random = {3};
    int16_t weights[INPUTS * MOST_OUTPUTS];
    for (size_t i = 0; i < COUNT(weights); i++)
        weights[i] = (int16_t)((int)random_below(&random, 2UL * LARGEST) - LARGEST);
    struct pde_shared layer = {INPUTS, outputs, weights,
                               audio_white_noise(MOST_OUTPUTS, 2e-5, 1).at,
                               audio_white_noise(MOST_OUTPUTS, 1, 2).at};
    audio input = audio_white_noise((size_t)places * STEP + INPUTS, 1, 3);
    audio extra = audio_white_noise((size_t)outputs * places, adds, 4);
    audio output = audio_silence(extra.length);
    kernels->shared(&layer, input.at, STEP, places, adds ? extra.at : NULL, lowest, output.at);
    for (int n = 0; n < outputs * places; n++) {
        int o = n % outputs;
        double sum = 0;
        for (int i = 0; i < INPUTS; i++) {
            int at = (i / 2 * outputs + o) * 2 + i % 2;
            sum += (double)weights[at] * input.at[n / outputs * STEP + i];
        }
        CHECK_NEAR(output.at[n], fmax(layer.bias[o] + layer.scale[o] * sum + extra.at[n], lowest),
                   1e-3);
    }
}

static void largest_shared_sums(const struct pde_kernels *kernels)
{
    enum { SIZE = 16, PLACES = 2 };
    int16_t weights[SIZE * SIZE];
    for (size_t i = 0; i < COUNT(weights); i++)
        weights[i] = PDE_MOST_SHARED_STEPS / SIZE;
    float scale[SIZE];
    float input[PLACES * SIZE];
    for (int i = 0; i < SIZE; i++) {
        scale[i] = 1.0f / PDE_MOST_SHARED_STEPS;
        input[i] = 3;
        input[SIZE + i] = -3;
    }
    struct pde_shared layer = {SIZE, SIZE, weights, scale, audio_silence(SIZE).at};
    float output[PLACES * SIZE];
    kernels->shared(&layer, input, SIZE, PLACES, NULL, -FLT_MAX, output);
    for (size_t i = 0; i < COUNT(output); i++)
        CHECK_NEAR(output[i], input[i], 1e-5);
}

static void shared_layers(const struct pde_kernels *kernels)
{
    check_shared(kernels, 16, 2, false, -FLT_MAX);
    check_shared(kernels, 32, 14, true, 0);
    check_shared(kernels, 48, 8, false, 0);
}

static void gru_steps(const struct pde_kernels *kernels)
{
    enum { UNITS = 32, PLACES = 3 };
    audio before = audio_white_noise((size_t)UNITS * PLACES, 0.5, 1);
    audio from_input = audio_white_noise(3 * before.length, 2, 2);
    audio from_state = audio_white_noise(3 * before.length, 2, 3);
    audio state = audio_copy(before);
    kernels->gru(audio_copy(from_input).at, from_state.at, UNITS, PLACES, state.at);
    for (int n = 0; n < UNITS * PLACES; n++) {
        int at = n / UNITS * 3 * UNITS + n % UNITS;
        double reset = 1 / (1 + exp(-(double)from_input.at[at] - from_state.at[at]));
        at += UNITS;
        double keep = 1 / (1 + exp(-(double)from_input.at[at] - from_state.at[at]));
        at += UNITS;
        double candidate = tanh(from_input.at[at] + reset * from_state.at[at]);
        CHECK_NEAR(state.at[n], keep * before.at[n] + (1 - keep) * candidate, 1e-5);
    }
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
        RUN_AS(names[i], shared_layers(kernels));
        RUN_AS(names[i], largest_shared_sums(kernels));
        RUN_AS(names[i], gru_steps(kernels));
        RUN_AS(names[i], dot_products(kernels));
        RUN_AS(names[i], functions(kernels));
    }
    return tap_finish();
}
