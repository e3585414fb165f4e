/* Translates between libsndfile's channel maps and GStreamer's channel masks. */
#ifndef TOOL_SPEAKERS_H
#define TOOL_SPEAKERS_H

#include <glib.h>
#include <sndfile.h>

/* 0 unless the file names a speaker for each channel, in WAV's order. */
guint64 speakers_read (SNDFILE *file, gint channels);

void speakers_write (SNDFILE *file, guint64 channel_mask);

#endif
