/* Changes the rate, with no shift in time and no change in length. */
#ifndef TOOL_RESAMPLER_H
#define TOOL_RESAMPLER_H

#include "audio.h"

typedef struct Resampler Resampler;

/* Between equal rates, blocks pass untouched. */
Resampler *resampler_new (gint from_rate, gint to_rate, gint channels);
void resampler_free (Resampler *self);

Block resampler_run (Resampler *self, Block block);

/* Gives the frames still inside, so that all output lasts `seconds`, and is the last call. */
Block resampler_drain (Resampler *self, gdouble seconds);

#endif
