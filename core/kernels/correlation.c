/* NAC, CFR and PD, eq. 10-12.
 *
 * With R the sum of x(n) x(n + p), and E1 and E2 the energies of its two factors,
 *   NAC = R / sqrt(E1 E2)   and   CFR = (E1 + E2 + 2 R) / (E1 + E2 - 2 R).
 *
 * Every lag is computed, but the sums are thinned. A low band is under 200 Hz wide, so the product
 * of its complex signal with a delayed conjugate changes slowly, and every 16th term is enough.
 * An envelope needs every 8th term, and gets them by posing as e(n - 8) + i e(n). */
#include "kernels/vector.h"

enum {
    STRIDE = PDE_CORRELATION_STRIDE,
    TERMS = PDE_FRAME / STRIDE,
    PHASES = PDE_SAMPLE_RUN, /* neighbouring lags that are summed together */
};

struct signal {
    const float *re;
    const float *im;
};

/* The later factor of each product, which is the same for all lags. */
struct anchors {
    vcomplex sample[TERMS];
    vfloat energy_of[TERMS + 1]; /* E1 of the first so many */
    vfloat norm_of[TERMS + 1];   /* 1 / (2 sqrt(E1)) */
};

#define LANE_INDEX(i) (i)

/* In lanes from `low_lanes` on, replaces the signal by its zero-mean envelope. */
INLINE void take_envelopes(float *real, float *imaginary, int low_lanes)
{
    vint is_envelope = (vint){EACH_LANE(LANE_INDEX)} >= low_lanes;
    vfloat total = {0};
    for (int start = 0; start < PDE_FRAME; start += 4) {
        vfloat envelope[4];
        UNROLL
        for (int i = 0; i < 4; i++) {
            vfloat re = vrow(real, start + i);
            vfloat im = vrow(imaginary, start + i);
            vfloat power = re * re + im * im;
            /* Doubled, which no ratio notices. */
            envelope[i] = vselect(is_envelope, power * vtwice_rsqrt(power + PDE_TINY_ENERGY), im);
        }
        total += (envelope[0] + envelope[1]) + (envelope[2] + envelope[3]);
        UNROLL
        for (int i = 0; i < 4; i++)
            vset_row(imaginary, start + i, envelope[i]);
    }
    vfloat mean = vselect(is_envelope, total / (float)PDE_FRAME, vsplat(0));
    for (int phase = 0; phase < STRIDE / 2; phase++) {
        vfloat earlier = {0};
        UNROLL
        for (int i = 0; i < 2 * TERMS; i++) {
            int row = pde_sample_row(phase) + pde_sample_row(i * STRIDE / 2);
            vfloat centred = vrow(imaginary, row) - mean;
            vset_row(imaginary, row, centred);
            vset_row(real, row, vselect(is_envelope, earlier, vrow(real, row)));
            earlier = centred;
        }
    }
}

/* The sample `term` strides and `phase` samples before the signal's origin. */
INLINE vcomplex term_of(struct signal x, int term, int phase)
{
    int row = -PHASES * term - phase;
    return (vcomplex){vrow(x.re, row), vrow(x.im, row)};
}

/* Puts the origin `offset` samples before the frame's last; a multiple of PHASES. */
INLINE struct signal from_end(struct signal x, int offset)
{
    ptrdiff_t origin = (ptrdiff_t)pde_sample_row(PDE_FRAME - 1 - offset) * LANES;
    return (struct signal){x.re + origin, x.im + origin};
}

INLINE vfloat add_product(vfloat sum, vcomplex a, vcomplex b)
{
    return sum + a.re * b.re + a.im * b.im;
}

INLINE void take_anchors(struct anchors *anchors, struct signal x)
{
    vfloat energy = vsplat(PDE_TINY_ENERGY);
    for (int i = 0; i < TERMS; i++) {
        anchors->sample[i] = term_of(x, i, 0);
        energy = add_product(energy, anchors->sample[i], anchors->sample[i]);
        anchors->energy_of[i + 1] = energy;
        anchors->norm_of[i + 1] = 0.5f * vrsqrt(energy);
    }
}

INLINE void add_energies(struct signal x, int term, vfloat energy[PHASES])
{
    UNROLL
    for (int phase = 0; phase < PHASES; phase++)
        energy[phase] =
            add_product(energy[phase], term_of(x, term, phase), term_of(x, term, phase));
}

/* R for `count` (1 or 2) shifts from `shift` terms on; two share every load. */
INLINE void correlate(const struct anchors *anchors, struct signal x, int terms, int shift,
                      int count, vfloat products[2][PHASES])
{
    vcomplex previous = anchors->sample[0];
    UNROLL
    for (int phase = 0; phase < PHASES; phase++) {
        vcomplex first = term_of(x, shift, phase);
        products[0][phase] = previous.re * first.re + previous.im * first.im;
        products[1][phase] = vsplat(0);
    }
    UNROLL_TWICE
    for (int term = shift + 1; term < terms; term++) {
        vcomplex anchor = anchors->sample[term - shift];
        UNROLL
        for (int phase = 0; phase < PHASES; phase++) {
            vcomplex sample = term_of(x, term, phase);
            products[0][phase] = add_product(products[0][phase], anchor, sample);
            if (count == 2)
                products[1][phase] = add_product(products[1][phase], previous, sample);
        }
        previous = anchor;
    }
}

/* Writes NAC CFR for PHASES lags whose sums had `count` terms. */
INLINE void finish(const struct anchors *anchors, int count, const vfloat products[PHASES],
                   const vfloat energy2[PHASES], float *log_pd, ptrdiff_t stride)
{
    UNROLL
    for (ptrdiff_t phase = 0; phase < PHASES; phase++) {
        vfloat r = products[phase];
        vfloat energy = anchors->energy_of[count] + energy2[phase];
        vfloat least = energy * (2 / PDE_MAX_CFR);
        vfloat nac = r * anchors->norm_of[count] * vtwice_rsqrt(energy2[phase]); /* eq. 10 */
        vfloat cfr = (energy + 2 * r) / vmax(energy - 2 * r, least);             /* eq. 11 */
        vstore(log_pd + phase * stride, nac * cfr);
    }
}

/* The lags STRIDE shift + offset + phase. Going from long to short, E2 only ever gains a term. */
INLINE void lags_at_offset(const struct anchors *anchors, struct signal x, int offset,
                           const struct pde_pd_table *log_pd)
{
    struct pde_lags lags = log_pd->lags;
    int terms = TERMS - offset / (STRIDE / 2); /* e(n - 8) must lie in the frame */
    int shortest = (lags.first - offset - PHASES + STRIDE) / STRIDE;
    int shift = (lags.last - offset + STRIDE) / STRIDE - 1;
    vfloat energy[PHASES];
    UNROLL
    for (int phase = 0; phase < PHASES; phase++)
        energy[phase] = vsplat(PDE_TINY_ENERGY);
    for (int term = terms - 1; term > shift; term--)
        add_energies(x, term, energy);

    vfloat products[2][PHASES];
    for (; shift > shortest; shift -= 2) {
        correlate(anchors, x, terms, shift - 1, 2, products);
        UNROLL
        for (int i = 0; i < 2; i++) {
            add_energies(x, shift - i, energy);
            finish(anchors, terms - shift + i, products[1 - i], energy,
                   pde_pd_row(log_pd, STRIDE * (shift - i) + offset), log_pd->stride);
        }
    }
    if (shift == shortest) {
        correlate(anchors, x, terms, shift, 1, products);
        add_energies(x, shift, energy);
        finish(anchors, terms - shift, products[0], energy,
               pde_pd_row(log_pd, STRIDE * shift + offset), log_pd->stride);
    }
}

void KERNEL(periodicity)(float *real, float *imaginary, int band, int low_lanes,
                         const struct pde_pd_table *log_pd)
{
    const struct pde_pd_table group = {log_pd->values + band, log_pd->stride, log_pd->lags};
    struct signal x = {real, imaginary};
    if (low_lanes < LANES)
        take_envelopes(real, imaginary, low_lanes);
    struct anchors anchors;
    take_anchors(&anchors, from_end(x, 0));
    for (int offset = 0; offset < STRIDE; offset += PHASES)
        lags_at_offset(&anchors, from_end(x, offset), offset, &group);

    /* In a pass of its own, as a longer chain of steps above would stall the CPU. */
    for (int lag = group.lags.first & -PHASES; lag <= group.lags.last; lag += PHASES) {
        vfloat pd[PHASES];
        UNROLL
        for (int i = 0; i < PHASES; i++)
            pd[i] = vmax(vload(pde_pd_row(&group, lag + i)), vsplat(PDE_MIN_PD)); /* eq. 12 */
        UNROLL
        for (int i = 0; i < PHASES; i++)
            vstore(pde_pd_row(&group, lag + i), vlog2(pd[i]));
    }
}
