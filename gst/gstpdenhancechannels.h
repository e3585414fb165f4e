/* Runs interleaved audio through one core per channel. Counts are of samples per channel. */
#ifndef GST_PD_ENHANCE_CHANNELS_H
#define GST_PD_ENHANCE_CHANNELS_H

#include "gstpdenhancesettings.h"

#include <gst/audio/audio.h>

#define GST_PD_ENHANCE_MAX_CHANNELS 8

typedef struct GstPdEnhanceChannels GstPdEnhanceChannels;

typedef struct
{
  /* In the order of time, and then of channels. */
  void (*on_frame) (gpointer user_data, gint channel, const pde_frame *frame);
  /* The last chance to change the settings for the frame around `position`. */
  void (*before_frame) (gpointer user_data, guint64 position);
  gpointer user_data;
} GstPdEnhanceListener;

/* `settings` must be at the rate of `info`. On an error *channels is NULL. */
pde_status gst_pd_enhance_channels_new (GstPdEnhanceSettings *settings, const GstAudioInfo *info,
    GstPdEnhanceListener listener, GstPdEnhanceChannels **channels);
void gst_pd_enhance_channels_free (GstPdEnhanceChannels *channels);

/* These two return FALSE if it takes new cores. */
gboolean gst_pd_enhance_channels_follow_settings (GstPdEnhanceChannels *channels);
gboolean gst_pd_enhance_channels_follow_format (
    GstPdEnhanceChannels *channels, const GstAudioInfo *info);

/* As the core's functions of these names. With `reverse`, the samples are played from the last. */
void gst_pd_enhance_channels_process (GstPdEnhanceChannels *channels, const guint8 *input,
    guint8 *output, gsize count, gboolean reverse);
void gst_pd_enhance_channels_drain (
    GstPdEnhanceChannels *channels, guint8 *output, gboolean reverse);
void gst_pd_enhance_channels_reset (GstPdEnhanceChannels *channels);
gsize gst_pd_enhance_channels_delay (const GstPdEnhanceChannels *channels);

#endif
