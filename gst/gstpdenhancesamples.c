#include "gstpdenhancesamples.h"

#include <math.h>

#define S16_SCALE 32768.0f

void
gst_pd_enhance_samples_read (
    GstAudioFormat format, const guint8 *from, gssize stride, gfloat *to, gsize count)
{
  if (format == GST_AUDIO_FORMAT_F32) {
    for (gssize i = 0; i < (gssize) count; i++)
      memcpy (&to[i], from + i * stride, sizeof (gfloat));
    return;
  }
  for (gssize i = 0; i < (gssize) count; i++) {
    gint16 sample;
    memcpy (&sample, from + i * stride, sizeof sample);
    to[i] = (gfloat) sample / S16_SCALE;
  }
}

void
gst_pd_enhance_samples_write (
    GstAudioFormat format, const gfloat *from, guint8 *to, gssize stride, gsize count)
{
  if (format == GST_AUDIO_FORMAT_F32) {
    for (gssize i = 0; i < (gssize) count; i++)
      memcpy (to + i * stride, &from[i], sizeof (gfloat));
    return;
  }
  for (gssize i = 0; i < (gssize) count; i++) {
    gfloat scaled = from[i] * S16_SCALE;
    gint16 sample = (gint16) lrintf (CLAMP (scaled, -S16_SCALE, S16_SCALE - 1));
    memcpy (to + i * stride, &sample, sizeof sample);
  }
}

gboolean
gst_pd_enhance_samples_are_silent (GstAudioFormat format, const guint8 *data, gsize size)
{
  guint32 bits = 0;
  if (format == GST_AUDIO_FORMAT_F32) {
    for (gsize at = 0; at < size; at += sizeof (gfloat)) {
      guint32 sample;
      memcpy (&sample, data + at, sizeof sample);
      bits |= sample << 1; /* without the sign, since -0 is silent too */
    }
  } else {
    for (gsize at = 0; at < size; at++)
      bits |= data[at];
  }
  return bits == 0;
}

gdouble
gst_pd_enhance_samples_mean_square (GstAudioFormat format, const guint8 *data, gsize size)
{
  gsize width = format == GST_AUDIO_FORMAT_F32 ? sizeof (gfloat) : sizeof (gint16);
  gdouble sum = 0;
  for (gsize at = 0; at < size; at += width) {
    gfloat sample;
    gst_pd_enhance_samples_read (format, data + at, 0, &sample, 1);
    if (isfinite (sample))
      sum += (gdouble) sample * sample;
  }
  return sum * (gdouble) width / (gdouble) size;
}
