#include "gstpdenhancechannels.h"

#include "gstpdenhancesamples.h"

/* The channels take turns of less than a frame, so that a change reaches them in the same frame. */
#define TURN_MS 8

typedef struct
{
  GstPdEnhanceChannels *owner;
  gint index;
  guint version;      /* of the settings that its core has */
  GArray *unreported; /* frames that wait for the last channel to get as far */
} Channel;

struct GstPdEnhanceChannels
{
  GstPdEnhanceSettings *settings;
  GstPdEnhanceListener listener;
  GstAudioInfo info;
  pde_state *cores[GST_PD_ENHANCE_MAX_CHANNELS];
  Channel channel[GST_PD_ENHANCE_MAX_CHANNELS];
  gfloat *scratch; /* one channel's samples for a turn or a drain */
};

static gboolean
update_first_cores (GstPdEnhanceChannels *self, gint count)
{
  gboolean followed = TRUE;
  for (gint c = 0; c < count; c++)
    followed &= gst_pd_enhance_settings_update_core (
        self->settings, self->cores[c], &self->channel[c].version);
  return followed;
}

static void
on_frame (const pde_frame *frame, gpointer user_data)
{
  Channel *channel = user_data;
  GstPdEnhanceChannels *self = channel->owner;
  const GstPdEnhanceListener *listener = &self->listener;

  if (channel->index < self->info.channels - 1) {
    g_array_append_vals (channel->unreported, frame, 1);
  } else {
    for (gint c = 0; c < channel->index; c++) {
      GArray *unreported = self->channel[c].unreported;
      listener->on_frame (listener->user_data, c, &g_array_index (unreported, pde_frame, 0));
      g_array_remove_index (unreported, 0);
    }
    listener->on_frame (listener->user_data, channel->index, frame);
  }

  listener->before_frame (listener->user_data, frame->position + frame->length * 3 / 2);
  update_first_cores (self, channel->index + 1); /* the others have yet to run this frame */
}

static gsize
turn_length (const GstPdEnhanceChannels *self)
{
  return (gsize) self->info.rate * TURN_MS / 1000;
}

pde_status
gst_pd_enhance_channels_new (GstPdEnhanceSettings *settings, const GstAudioInfo *info,
    GstPdEnhanceListener listener, GstPdEnhanceChannels **channels)
{
  GstPdEnhanceChannels *self = g_new (GstPdEnhanceChannels, 1);
  *self = (GstPdEnhanceChannels){.settings = settings, .listener = listener, .info = *info};
  guint version;
  pde_status status =
      gst_pd_enhance_settings_make_cores (settings, self->cores, info->channels, &version);
  for (gint c = 0; c < info->channels; c++) {
    self->channel[c] = (Channel){self, c, version, g_array_new (FALSE, FALSE, sizeof (pde_frame))};
    pde_set_frame_callback (self->cores[c], on_frame, &self->channel[c]);
  }
  self->scratch = g_new (gfloat, MAX (turn_length (self), pde_delay (self->cores[0])));

  if (status != PDE_OK)
    g_clear_pointer (&self, gst_pd_enhance_channels_free);
  *channels = self;
  return status;
}

void
gst_pd_enhance_channels_free (GstPdEnhanceChannels *channels)
{
  for (gint c = 0; c < channels->info.channels; c++) {
    pde_free (channels->cores[c]);
    g_array_unref (channels->channel[c].unreported);
  }
  g_free (channels->scratch);
  g_free (channels);
}

gboolean
gst_pd_enhance_channels_follow_settings (GstPdEnhanceChannels *channels)
{
  return update_first_cores (channels, channels->info.channels);
}

gboolean
gst_pd_enhance_channels_follow_format (GstPdEnhanceChannels *channels, const GstAudioInfo *info)
{
  if (info->rate != channels->info.rate || info->channels != channels->info.channels)
    return FALSE;
  channels->info = *info;
  return TRUE;
}

static gboolean
is_float_aligned (gconstpointer data)
{
  return (guintptr) data % _Alignof(gfloat) == 0;
}

/* Where `channel` has the sample that is played as number `played` of `count`. */
static gsize
byte_offset (const GstAudioInfo *info, gint channel, gsize played, gsize count, gboolean reverse)
{
  gsize index = reverse ? count - 1 - played : played;
  return index * info->bpf + (gsize) channel * GST_AUDIO_INFO_BPS (info);
}

void
gst_pd_enhance_channels_process (GstPdEnhanceChannels *channels, const guint8 *input,
    guint8 *output, gsize count, gboolean reverse)
{
  const GstAudioInfo *info = &channels->info;
  GstAudioFormat format = GST_AUDIO_INFO_FORMAT (info);
  if (format == GST_AUDIO_FORMAT_F32 && info->channels == 1 && !reverse &&
      is_float_aligned (input) && is_float_aligned (output)) {
    pde_process (channels->cores[0], (const gfloat *) input, (gfloat *) output, count);
    return;
  }

  gssize stride = reverse ? -info->bpf : info->bpf;
  gfloat *scratch = channels->scratch;
  for (gsize done = 0; done < count; done += turn_length (channels)) {
    gsize turn = MIN (turn_length (channels), count - done);
    for (gint c = 0; c < info->channels; c++) {
      gsize offset = byte_offset (info, c, done, count, reverse);
      if (input)
        gst_pd_enhance_samples_read (format, input + offset, stride, scratch, turn);
      pde_process (channels->cores[c], input ? scratch : NULL, scratch, turn);
      gst_pd_enhance_samples_write (format, scratch, output + offset, stride, turn);
    }
  }
}

void
gst_pd_enhance_channels_drain (GstPdEnhanceChannels *channels, guint8 *output, gboolean reverse)
{
  const GstAudioInfo *info = &channels->info;
  gsize count = gst_pd_enhance_channels_delay (channels);
  for (gint c = 0; c < info->channels; c++) {
    pde_drain (channels->cores[c], channels->scratch);
    gst_pd_enhance_samples_write (GST_AUDIO_INFO_FORMAT (info), channels->scratch,
        output + byte_offset (info, c, 0, count, reverse), reverse ? -info->bpf : info->bpf, count);
  }
}

void
gst_pd_enhance_channels_reset (GstPdEnhanceChannels *channels)
{
  for (gint c = 0; c < channels->info.channels; c++)
    pde_reset (channels->cores[c]);
}

gsize
gst_pd_enhance_channels_delay (const GstPdEnhanceChannels *channels)
{
  return pde_delay (channels->cores[0]);
}
