#include "framing.h"

#include <math.h>

enum { HOP_MS = 16, LOW_LATENCY_HOP_MS = 10 };

struct pde_framing pde_framing_make(int rate, bool low_latency, double look_ahead_ms)
{
    struct pde_framing framing = {
        .rate = rate,
        .hop_ms = low_latency ? LOW_LATENCY_HOP_MS : HOP_MS,
        .look_ahead = low_latency ? 0 : (int)lround(look_ahead_ms * rate / 1000),
        .size = 32 * ((rate + 500) / 1000),
        .low_latency = low_latency,
    };
    int shortest_hop = framing.hop_ms * rate / 1000;
    framing.longest_hop = (framing.hop_ms * rate + 999) / 1000;
    framing.overlap = pde_min_int(shortest_hop, framing.size - framing.longest_hop);
    /* With nothing ahead, the comb's second copy comes from two periods back. */
    framing.comb_reach = (low_latency ? 2 : 1) * pde_framing_longest_period(&framing);
    return framing;
}

int64_t pde_framing_boundary(const struct pde_framing *framing, int64_t frame)
{
    int64_t thousand_hops = (int64_t)framing->hop_ms * framing->rate;
    return (frame + 1000) * thousand_hops / 1000 - thousand_hops; /* rounds down, not toward 0 */
}

int64_t pde_framing_due(const struct pde_framing *framing, int64_t frame)
{
    return pde_framing_boundary(framing, frame + 1) + (framing->overlap + 1) / 2 +
           framing->look_ahead;
}

int64_t pde_framing_first(const struct pde_framing *framing)
{
    return pde_framing_due(framing, -2) > 0 ? -2 : -1;
}
