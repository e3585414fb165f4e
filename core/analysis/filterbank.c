#include "analysis/filterbank.h"

#include <complex.h>
#include <math.h>

#define ENVELOPE_ABOVE_HZ 1500

/* The bands take equal steps of the ERB number 21.4 log10(1 + 0.00437 f), in place of eq. 7. */
#define ERBS_PER_DECADE 21.4
#define ERB_CORNER_HZ (1 / 0.00437)

double pde_filterbank_centre_hz(const struct pde_settings *settings, int band)
{
    double ratio = pow(10, band * settings->erb_step / ERBS_PER_DECADE);
    return (settings->first_band_hz + ERB_CORNER_HZ) * ratio - ERB_CORNER_HZ;
}

double pde_filterbank_place(const struct pde_settings *settings, double hz)
{
    double ratio = (hz + ERB_CORNER_HZ) / (settings->first_band_hz + ERB_CORNER_HZ);
    return ERBS_PER_DECADE * log10(ratio) / settings->erb_step;
}

static void design_band(struct pde_filterbank *bank, const struct pde_settings *settings, int band)
{
    double centre_hz = pde_filterbank_centre_hz(settings, band);
    double erb_hz = 0.108 * centre_hz + 24.7;              /* eq. 6 */
    double decay = 2 * PDE_PI * 1.019 * erb_hz / PDE_RATE; /* per sample */
    double angle = 2 * PDE_PI * centre_hz / PDE_RATE;
    double r = exp(-decay);
    int peak = (int)lround(3 / decay); /* eq. 8 */
    int aligned_peak = peak < settings->group_delay ? peak : settings->group_delay;

    double complex pole = r * cexp(I * angle); /* eq. 2 */
    /* Eq. 3 with |A|, which normalises the gain at the centre frequency. */
    double scale = sqrt(2) * settings->erb_step * pow(1 - r, 4) / (r + 4 * r * r + r * r * r);
    double phase = -angle * (aligned_peak + PDE_FILTER_BLOCK); /* with that of eq. 4 */
    double complex root = sqrt(scale / pow(r, PDE_FILTER_BLOCK)) * cexp(I * phase / 2);

    bank->pole_re[band] = (float)creal(pole);
    bank->pole_im[band] = (float)cimag(pole);
    bank->root_re[band] = (float)creal(root);
    bank->root_im[band] = (float)cimag(root);
    bank->delay[band] = settings->group_delay - aligned_peak + 1; /* eq. 5 */
    bank->low_bands += centre_hz <= ENVELOPE_ABOVE_HZ;
}

void pde_filterbank_init(struct pde_filterbank *bank, const struct pde_settings *settings)
{
    *bank = (struct pde_filterbank){.bands = settings->bands,
                                    .hop = pde_framing_narrow_hop(&settings->framing)};
    for (int band = 0; band < bank->bands; band++)
        design_band(bank, settings, band);
}
