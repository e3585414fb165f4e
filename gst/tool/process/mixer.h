/* Gives the channels that the output is to have, whatever the input's are at the moment. */
#ifndef TOOL_MIXER_H
#define TOOL_MIXER_H

#include "audio.h"

typedef struct Mixer Mixer;

/* `only_channel` counts from 1; with 0, all channels are used. */
Mixer *mixer_new (gint channels, gint only_channel);
void mixer_free (Mixer *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (Mixer, mixer_free)

/* Whether audio of this format is mixed down to mono. */
gboolean mixer_mixes (const Mixer *self, const AudioFormat *format);

Block mixer_run (Mixer *self, Block block, const AudioFormat *format);

/* Whether the mix so far is much weaker than channels that have nothing in common would give. */
gboolean mixer_channels_cancel (const Mixer *self);

#endif
