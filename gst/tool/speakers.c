#include "speakers.h"

#include <gst/audio/audio.h>

static const struct
{
  int speaker;
  GstAudioChannelPosition position;
} in_order[] = {
    {SF_CHANNEL_MAP_LEFT, GST_AUDIO_CHANNEL_POSITION_FRONT_LEFT},
    {SF_CHANNEL_MAP_RIGHT, GST_AUDIO_CHANNEL_POSITION_FRONT_RIGHT},
    {SF_CHANNEL_MAP_CENTER, GST_AUDIO_CHANNEL_POSITION_FRONT_CENTER},
    {SF_CHANNEL_MAP_LFE, GST_AUDIO_CHANNEL_POSITION_LFE1},
    {SF_CHANNEL_MAP_REAR_LEFT, GST_AUDIO_CHANNEL_POSITION_REAR_LEFT},
    {SF_CHANNEL_MAP_REAR_RIGHT, GST_AUDIO_CHANNEL_POSITION_REAR_RIGHT},
    {SF_CHANNEL_MAP_FRONT_LEFT_OF_CENTER, GST_AUDIO_CHANNEL_POSITION_FRONT_LEFT_OF_CENTER},
    {SF_CHANNEL_MAP_FRONT_RIGHT_OF_CENTER, GST_AUDIO_CHANNEL_POSITION_FRONT_RIGHT_OF_CENTER},
    {SF_CHANNEL_MAP_REAR_CENTER, GST_AUDIO_CHANNEL_POSITION_REAR_CENTER},
    {SF_CHANNEL_MAP_SIDE_LEFT, GST_AUDIO_CHANNEL_POSITION_SIDE_LEFT},
    {SF_CHANNEL_MAP_SIDE_RIGHT, GST_AUDIO_CHANNEL_POSITION_SIDE_RIGHT},
};

guint64
speakers_read (SNDFILE *file, gint channels)
{
  int map[G_N_ELEMENTS (in_order)];
  if (channels > (gint) G_N_ELEMENTS (map) ||
      !sf_command (file, SFC_GET_CHANNEL_MAP_INFO, map, channels * (int) sizeof *map))
    return 0;
  guint64 mask = 0;
  gint found = 0;
  for (gsize i = 0; i < G_N_ELEMENTS (in_order) && found < channels; i++) {
    if (map[found] == in_order[i].speaker) {
      mask |= G_GUINT64_CONSTANT (1) << in_order[i].position;
      found++;
    }
  }
  return found == channels ? mask : 0;
}

void
speakers_write (SNDFILE *file, guint64 channel_mask)
{
  int map[G_N_ELEMENTS (in_order)];
  int count = 0;
  for (gsize i = 0; i < G_N_ELEMENTS (in_order); i++)
    if (channel_mask >> in_order[i].position & 1)
      map[count++] = in_order[i].speaker;
  sf_command (file, SFC_SET_CHANNEL_MAP_INFO, map, count * (int) sizeof *map);
}
