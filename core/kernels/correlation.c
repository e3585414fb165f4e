/* NAC, CFR and PD, eq. 10-12.
 *
 * With R the sum of x(n) x(n + p), and E1 and E2 the energies of its two factors,
 *   NAC = R / sqrt(E1 E2)   and   CFR = (E1 + E2 + 2 R) / (E1 + E2 - 2 R).
 *
 * Every lag is computed, but the sums are thinned. A low band is under 200 Hz wide, so the product
 * of its complex signal with a delayed conjugate changes slowly, and every 16th term is enough.
 * An envelope needs every 8th term, and gets them by posing as e(n) + i e(n - 8). */
#include "kernels/vector.h"

enum {
    STRIDE = PDE_CORRELATION_STRIDE,
    TERMS = PDE_FRAME / STRIDE,
    PHASES = 4, /* neighbouring lags that are summed together */
};

struct group {
    const float *real;
    const float *other; /* the imaginary part, or in envelope lanes the envelope */
    bool has_envelopes;
    vint is_envelope;
    vfloat envelope_mean;
};

/* Every STRIDE-th sample, counted back from the frame's end, for PHASES neighbouring offsets. */
struct thinned {
    vcomplex sample[TERMS][PHASES];
    vfloat energy_from[TERMS][PHASES]; /* of this term and all earlier in time */
    int terms;
};

/* The later factor of each product, which is the same for all lags. */
struct anchors {
    vcomplex sample[TERMS];
    vfloat energy_of[TERMS + 1]; /* of the first so many */
};

#define LANE_INDEX(i) (i)

INLINE struct group prepare_group(const float *real, float *imaginary, int low_lanes)
{
    struct group group = {.real = real, .other = imaginary, .has_envelopes = low_lanes < LANES};
    if (!group.has_envelopes)
        return group;
    group.is_envelope = (vint){EACH_LANE(LANE_INDEX)} >= low_lanes;
    vfloat total = {0};
    for (int n = 0; n < PDE_FRAME; n++) {
        vfloat re = vsample(real, n);
        vfloat im = vsample(imaginary, n);
        vfloat power = re * re + im * im;
        vfloat envelope = power * vrsqrt(power + PDE_TINY_ENERGY);
        total += envelope;
        vset_sample(imaginary, n, vselect(group.is_envelope, envelope, im));
    }
    group.envelope_mean = vselect(group.is_envelope, total / (float)PDE_FRAME, vsplat(0));
    return group;
}

/* `n` is at least STRIDE / 2. */
INLINE vcomplex group_sample(const struct group *group, int n)
{
    vfloat re = vsample(group->real, n);
    vfloat other = vsample(group->other, n);
    if (!group->has_envelopes)
        return (vcomplex){re, other};
    re = vselect(group->is_envelope, vsample(group->other, n - STRIDE / 2), re);
    return (vcomplex){re - group->envelope_mean, other - group->envelope_mean};
}

INLINE vfloat add_power(vfloat energy, vcomplex x)
{
    return energy + x.re * x.re + x.im * x.im;
}

INLINE void take_anchors(struct anchors *anchors, const struct group *group)
{
    anchors->energy_of[0] = vsplat(PDE_TINY_ENERGY);
    for (int i = 0; i < TERMS; i++) {
        anchors->sample[i] = group_sample(group, PDE_FRAME - 1 - STRIDE * i);
        anchors->energy_of[i + 1] = add_power(anchors->energy_of[i], anchors->sample[i]);
    }
}

INLINE void thin(struct thinned *thinned, const struct group *group, int offset, int first_term)
{
    vfloat energy[PHASES];
    UNROLL
    for (int phase = 0; phase < PHASES; phase++)
        energy[phase] = vsplat(PDE_TINY_ENERGY);
    thinned->terms =
        TERMS - offset / (STRIDE / 2); /* keeps clear of the first STRIDE / 2 samples */
    for (int i = thinned->terms - 1; i >= first_term; i--) {
        UNROLL
        for (int phase = 0; phase < PHASES; phase++) {
            vcomplex x = group_sample(group, PDE_FRAME - 1 - STRIDE * i - offset - phase);
            energy[phase] = add_power(energy[phase], x);
            thinned->sample[i][phase] = x;
            thinned->energy_from[i][phase] = energy[phase];
        }
    }
}

INLINE vfloat add_product(vfloat sum, vcomplex a, vcomplex b)
{
    return sum + a.re * b.re + a.im * b.im;
}

/* R for shifts of `shift` and `shift + 1` terms; the two share every load. */
INLINE void correlate(const struct anchors *anchors, const struct thinned *thinned, int shift,
                      vfloat products[2][PHASES])
{
    vcomplex previous = anchors->sample[0];
    UNROLL
    for (int phase = 0; phase < PHASES; phase++) {
        products[0][phase] = add_product(vsplat(0), previous, thinned->sample[shift][phase]);
        products[1][phase] = vsplat(0);
    }
    for (int i = shift + 1; i < thinned->terms; i++) {
        vcomplex anchor = anchors->sample[i - shift];
        UNROLL
        for (int phase = 0; phase < PHASES; phase++) {
            vcomplex x = thinned->sample[i][phase];
            products[0][phase] = add_product(products[0][phase], anchor, x);
            products[1][phase] = add_product(products[1][phase], previous, x);
        }
        previous = anchor;
    }
}

/* `norm` is 1 / sqrt(energy1). */
INLINE vfloat log_periodicity(vfloat product, vfloat energy1, vfloat norm, vfloat energy2)
{
    vfloat nac = product * norm * vrsqrt(energy2); /* eq. 10 */
    vfloat energy = energy1 + energy2;
    vfloat cfr = (energy + 2 * product) /
                 vmax(energy - 2 * product, energy * (2 / PDE_MAX_CFR)); /* eq. 11 */
    return vlog2(vmax(nac * cfr, vsplat(PDE_MIN_PD)));                   /* eq. 12 */
}

void KERNEL(periodicity)(const float *real, float *imaginary, int low_lanes, struct pde_lags lags,
                         float *log_pd)
{
    struct group group = prepare_group(real, imaginary, low_lanes);
    struct anchors anchors;
    take_anchors(&anchors, &group);

    for (int offset = 0; offset < STRIDE; offset += PHASES) {
        struct thinned thinned;
        int first_shift = (lags.first - offset - PHASES + STRIDE) / STRIDE;
        thin(&thinned, &group, offset, first_shift);
        for (int shift = first_shift; STRIDE * shift + offset <= lags.last; shift += 2) {
            vfloat products[2][PHASES];
            correlate(&anchors, &thinned, shift, products);
            UNROLL
            for (int i = 0; i < 2; i++) {
                vfloat energy = anchors.energy_of[thinned.terms - shift - i];
                vfloat norm = vrsqrt(energy);
                UNROLL
                for (int phase = 0; phase < PHASES; phase++) {
                    ptrdiff_t lag = STRIDE * (shift + i) + offset + phase;
                    if (lag >= lags.first && lag <= lags.last)
                        vstore(log_pd + lag * PDE_MAX_BANDS,
                               log_periodicity(products[i][phase], energy, norm,
                                               thinned.energy_from[shift + i][phase]));
                }
            }
        }
    }
}
