#include "analysis/spectrum.h"

#include "analysis/filterbank.h"

#include <math.h>

void pde_transform_init(struct pde_transform *transform, const struct pde_settings *settings)
{
    struct pde_dft *dft = &transform->dft;
    for (int row = 0; row < PDE_DFT_RADIX; row++) {
        for (int column = 0; column < PDE_DFT_RADIX; column++) {
            double angle = -2 * PDE_PI * row * column;
            dft->radix_re[row][column] = (float)cos(angle / PDE_DFT_RADIX);
            dft->radix_im[row][column] = (float)sin(angle / PDE_DFT_RADIX);
            dft->twiddle_re[row][column] = (float)cos(angle / PDE_FRAME);
            dft->twiddle_im[row][column] = (float)sin(angle / PDE_FRAME);
        }
    }
    for (int n = 0; n < PDE_FRAME; n++)
        transform->window[n] = (float)sin(PDE_PI * n / PDE_FRAME);
    for (int bin = 0; bin < PDE_BINS; bin++) {
        double place = pde_filterbank_place(settings, (double)bin * PDE_RATE / PDE_FRAME);
        place = fmin(fmax(place, 0), settings->bands - 1);
        transform->band[bin] = (uint8_t)fmin(place, settings->bands - 2);
        transform->past_band[bin] = (float)(place - transform->band[bin]);
    }
}

void pde_transform_spread(const struct pde_transform *transform, const float *bands, float *bins)
{
    for (int bin = 0; bin < PDE_BINS; bin++) {
        const float *below = &bands[transform->band[bin]];
        bins[bin] = below[0] + transform->past_band[bin] * (below[1] - below[0]);
    }
}

void pde_transform_forward(const struct pde_transform *transform, const struct pde_kernels *kernels,
                           const float *frame, struct pde_spectrum *spectrum)
{
    PDE_ALIGNED float windowed[PDE_FRAME];
    for (int n = 0; n < PDE_FRAME; n++)
        windowed[n] = frame[n] * transform->window[n];
    kernels->dft(&transform->dft, windowed, spectrum);
}

void pde_transform_inverse(const struct pde_transform *transform, const struct pde_kernels *kernels,
                           const struct pde_spectrum *spectrum, float *frame)
{
    kernels->inverse_dft(&transform->dft, spectrum, frame);
    for (int n = 0; n < PDE_FRAME; n++)
        frame[n] *= transform->window[n];
}
