#include "synthesis/dtmf.h"

#include <math.h>
#include <string.h>

enum { GROUP = PDE_DTMF_TONES / 2, LONGEST_HOP = 2 * PDE_HOP };

/* Shares of a hop's energy. They leave room for the frequency error and twist of ITU-T Q.24. */
#define LEAST_FOR_BOTH 0.65f
#define LEAST_FOR_EACH 0.08f

void pde_dtmf_init(struct pde_dtmf *dtmf, int rate)
{
    static const double hz[PDE_DTMF_TONES] = {697, 770, 852, 941, 1209, 1336, 1477, 1633};
    dtmf->stride = rate / PDE_RATE;
    for (int tone = 0; tone < PDE_DTMF_TONES; tone++) {
        double angle = 2 * PDE_PI * hz[tone] * dtmf->stride / rate;
        dtmf->cosine[tone] = (float)cos(angle);
        dtmf->sine[tone] = (float)sin(angle);
    }
}

void pde_dtmf_restart(struct pde_dtmf *dtmf)
{
    dtmf->previous_digit = 0;
    dtmf->frames_to_pass = 0;
}

/* The energy at each tone, by Goertzel's recurrence on four tones at a time. Each step waits for
 * the last, so the even and the odd samples run side by side, at twice the angle. */
static void measure_tones(const struct pde_dtmf *dtmf, const float *hop, int count, float *energy)
{
    typedef float four __attribute__((vector_size(GROUP * sizeof(float))));
    four cosine[2];
    four sine[2];
    memcpy(cosine, dtmf->cosine, sizeof cosine);
    memcpy(sine, dtmf->sine, sizeof sine);
    const four twice[2] = {4 * cosine[0] * cosine[0] - 2, 4 * cosine[1] * cosine[1] - 2};
    four last[2][2] = {0}; /* by group, then even or odd */
    four before[2][2] = {0};
    for (int n = 0; n + 1 < count; n += 2) {
        for (int i = 0; i < 2; i++) {
            for (int odd = 0; odd < 2; odd++) {
                four next = twice[i] * last[i][odd] + (hop[n + odd] - before[i][odd]);
                before[i][odd] = last[i][odd];
                last[i][odd] = next;
            }
        }
    }
    four power[2];
    for (int i = 0; i < 2; i++) {
        four re[2];
        four im[2];
        for (int odd = 0; odd < 2; odd++) {
            re[odd] = last[i][odd] - 0.5f * twice[i] * before[i][odd];
            im[odd] = 2 * sine[i] * cosine[i] * before[i][odd];
        }
        four sum_re = re[0] + cosine[i] * re[1] + sine[i] * im[1];
        four sum_im = im[0] + cosine[i] * im[1] - sine[i] * re[1];
        power[i] = (sum_re * sum_re + sum_im * sum_im) * (2 / (float)count);
    }
    memcpy(energy, power, sizeof power);
}

static int strongest(const float *energy, int first)
{
    int best = first;
    for (int tone = first + 1; tone < first + GROUP; tone++)
        best = energy[tone] > energy[best] ? tone : best;
    return best;
}

/* A number for the pair of tones that fills the hop, or 0. */
static int find_digit(const struct pde_dtmf *dtmf, const float *hop, int count)
{
    float energy[PDE_DTMF_TONES];
    float squares[LONGEST_HOP];
    measure_tones(dtmf, hop, count, energy);
    for (int n = 0; n < count; n++)
        squares[n] = hop[n] * hop[n];
    float total = pde_sum(squares, count) + PDE_TINY_ENERGY;
    int row = strongest(energy, 0);
    int column = strongest(energy, GROUP);
    bool found = energy[row] + energy[column] > LEAST_FOR_BOTH * total &&
                 pde_min(energy[row], energy[column]) > LEAST_FOR_EACH * total;
    return found ? row * PDE_DTMF_TONES + column : 0;
}

bool pde_dtmf_detect(struct pde_dtmf *dtmf, const float *hop, int count)
{
    float thinned[LONGEST_HOP];
    if (dtmf->stride > 1) {
        count /= dtmf->stride;
        for (int n = 0; n < count; n++, hop += dtmf->stride)
            thinned[n] = pde_sum(hop, dtmf->stride);
        hop = thinned;
    }
    /* Speech seldom holds a pair for two hops. Those two touch this frame and the next two. */
    int digit = find_digit(dtmf, hop, count);
    if (digit != 0 && digit == dtmf->previous_digit)
        dtmf->frames_to_pass = 3;
    else if (dtmf->frames_to_pass > 0)
        dtmf->frames_to_pass--;
    dtmf->previous_digit = digit;
    return dtmf->frames_to_pass > 0;
}
