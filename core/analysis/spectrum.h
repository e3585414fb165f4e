/* Windowed spectra of frames, for detail finer than the bands. */
#ifndef PDE_SPECTRUM_H
#define PDE_SPECTRUM_H

#include "kernels/kernels.h"
#include "params.h"

struct pde_transform {
    struct pde_dft dft;
    float window[PDE_FRAME];   /* a sine arch: applied twice, it is a Hann window */
    float past_band[PDE_BINS]; /* how far each bin lies from its band to the next, 0 to 1 */
    uint8_t band[PDE_BINS];
};

void pde_transform_init(struct pde_transform *transform, const struct pde_settings *settings);

/* Interpolates from a value per band to a value per bin. */
void pde_transform_spread(const struct pde_transform *transform, const float *bands, float *bins);

void pde_transform_forward(const struct pde_transform *transform, const struct pde_kernels *kernels,
                           const float *frame, struct pde_spectrum *spectrum);

/* Gives a frame that is ready for overlap-add. */
void pde_transform_inverse(const struct pde_transform *transform, const struct pde_kernels *kernels,
                           const struct pde_spectrum *spectrum, float *frame);

static inline float pde_spectrum_power(const struct pde_spectrum *spectrum, int bin)
{
    return spectrum->re[bin] * spectrum->re[bin] + spectrum->im[bin] * spectrum->im[bin];
}

#endif
