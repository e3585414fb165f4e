#include "classic/floor.h"

#include <math.h>
#include <string.h>

enum { BLOCK_MS = 176, SETTLING_FRAMES = 3 };

/* Per hop, for the same time constant. */
#define ENERGY_SMOOTHING 0.7f
#define LOW_LATENCY_SMOOTHING 0.8f

#define HIGHEST_OVER_MINIMUM 4.0f
#define MEAN_OVER_MINIMUM 2.0f /* in steady noise */

static void set_minimum(struct pde_floor *floor, int band, float minimum)
{
    floor->minimum[band] = minimum;
    for (int block = 0; block < PDE_MINIMUM_BLOCKS; block++)
        floor->block_minimum[block][band] = minimum;
}

void pde_floor_start(struct pde_floor *floor, int bands, int count, const float *energy,
                     float noise_share)
{
    *floor = (struct pde_floor){
        .bands = bands, .count = count, .frames = noise_share < 1 ? SETTLING_FRAMES : 1};
    floor->loudest = floor->block_loudest[0] = pde_sum(energy, bands);
    for (int band = 0; band < count; band++) {
        floor->smoothed[band] = energy[band];
        floor->energy[band] = noise_share * energy[band];
        set_minimum(floor, band, floor->energy[band]);
    }
}

/* The window moves on in blocks, so that it needs no value per frame. */
static void begin_block(struct pde_floor *floor, int bands)
{
    floor->block = (floor->block + 1) % PDE_MINIMUM_BLOCKS;
    floor->block_frames = 0;
    memcpy(floor->block_minimum[floor->block], floor->smoothed, sizeof floor->smoothed);
    memcpy(floor->minimum, floor->smoothed, sizeof floor->smoothed);
    floor->loudest = floor->block_loudest[floor->block] = 0;
    for (int block = 0; block < PDE_MINIMUM_BLOCKS; block++) {
        floor->loudest = pde_max(floor->loudest, floor->block_loudest[block]);
        for (int band = 0; band < bands; band++)
            floor->minimum[band] = pde_min(floor->minimum[band], floor->block_minimum[block][band]);
    }
}

static void update_minimum(struct pde_floor *floor, const struct pde_framing *framing,
                           const float *energy)
{
    int bands = floor->count;
    if (floor->frames < SETTLING_FRAMES) {
        /* One frame alone is too rough to be held as the minimum. */
        floor->frames++;
        for (int band = 0; band < bands; band++) {
            floor->smoothed[band] += (energy[band] - floor->smoothed[band]) / (float)floor->frames;
            set_minimum(floor, band, floor->smoothed[band]);
        }
        return;
    }
    float keep = framing->low_latency ? LOW_LATENCY_SMOOTHING : ENERGY_SMOOTHING;
    float *block_minimum = floor->block_minimum[floor->block];
    for (int band = 0; band < bands; band++) {
        /* The cap lets the average come down at once from a bang. */
        float smoothed =
            pde_min(pde_smooth(floor->smoothed[band], energy[band], keep), 100 * energy[band]);
        floor->smoothed[band] = smoothed;
        block_minimum[band] = pde_min(block_minimum[band], smoothed);
        floor->minimum[band] = pde_min(floor->minimum[band], smoothed);
    }
    if (!floor->frozen && ++floor->block_frames * framing->hop_ms >= BLOCK_MS)
        begin_block(floor, bands);
}

void pde_floor_update(struct pde_floor *floor, const struct pde_settings *settings,
                      const float *energy)
{
    update_minimum(floor, &settings->framing, energy);
    float total = pde_sum(energy, floor->bands);
    floor->block_loudest[floor->block] = pde_max(floor->block_loudest[floor->block], total);
    floor->loudest = pde_max(floor->loudest, total);

    float alpha = settings->floor_smoothing;
    float delta = settings->floor_onset_ratio;
    for (int band = 0; band < floor->count; band++) {
        float old = floor->energy[band];
        float fresh = energy[band] > delta * old ? old : pde_smooth(old, energy[band], alpha);
        /* Eq. 13 alone sticks for good after a step up in noise, and is slow after one down. */
        floor->energy[band] =
            pde_clamp(fresh, floor->minimum[band], HIGHEST_OVER_MINIMUM * floor->minimum[band]);
    }
}

static void lift(float *restrict values, const float *least, int count)
{
    for (int band = 0; band < count; band++)
        values[band] = pde_max(values[band], least[band]);
}

void pde_floor_lift(struct pde_floor *floor, const float *level, float share)
{
    float least[PDE_ALL_BANDS];
    for (int band = 0; band < floor->count; band++)
        least[band] = share * level[band];
    for (int block = 0; block < PDE_MINIMUM_BLOCKS; block++)
        lift(floor->block_minimum[block], least, floor->count);
    lift(floor->minimum, least, floor->count);
    for (int band = 0; band < floor->count; band++)
        least[band] *= MEAN_OVER_MINIMUM;
    lift(floor->smoothed, least, floor->count);
    lift(floor->energy, least, floor->count);
}

float pde_floor_initial_gains(const struct pde_floor *floor, int bands, const float *energy,
                              float *gains)
{
    float snr[PDE_MAX_BANDS];
    for (int band = 0; band < bands; band++) {
        snr[band] = pde_clamp(energy[band] / floor->energy[band] - 1, 0, 1e9f); /* eq. 14 */
        gains[band] = snr[band] / (snr[band] + 1);                              /* eq. 15 */
    }
    return 10 * log10f(pde_clamp(pde_sum(snr, bands) / (float)bands, 1, 1000));
}
