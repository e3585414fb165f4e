/* Runs the core on each channel, and takes its delay out. */
#ifndef TOOL_ENHANCER_H
#define TOOL_ENHANCER_H

#include "audio.h"
#include "write/pitchlog.h"

typedef struct Enhancer Enhancer;

/* `log` may be NULL. It gets the frames in order of time, and then of channel. */
Enhancer *enhancer_new (const pde_config *config, gint channels, PitchLog *log, GError **error);
void enhancer_free (Enhancer *self);

Block enhancer_run (Enhancer *self, Block block);

/* Gives the frames still inside, and is the last call. */
Block enhancer_drain (Enhancer *self);

#endif
