/* Reads and writes F32 and S16 samples, which need not be aligned. Full scale is 1 as a float. */
#ifndef GST_PD_ENHANCE_SAMPLES_H
#define GST_PD_ENHANCE_SAMPLES_H

#include <gst/audio/audio.h>

/* `stride` is the bytes from one sample to the next, and may be negative. */
void gst_pd_enhance_samples_read (
    GstAudioFormat format, const guint8 *from, gssize stride, gfloat *to, gsize count);

/* S16 is rounded and clipped. What was read comes back bit for bit. */
void gst_pd_enhance_samples_write (
    GstAudioFormat format, const gfloat *from, guint8 *to, gssize stride, gsize count);

gboolean gst_pd_enhance_samples_are_silent (GstAudioFormat format, const guint8 *data, gsize size);

/* Samples that are not finite count as silent. */
gdouble gst_pd_enhance_samples_mean_square (GstAudioFormat format, const guint8 *data, gsize size);

#endif
