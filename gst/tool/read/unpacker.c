#include "unpacker.h"

#include <math.h>
#include <sndfile.h>
#include <string.h>

/* In seconds. Less is the rounding of timestamps, and more is a clock that was set anew. */
#define SHORTEST_HOLE 0.015
#define LONGEST_HOLE 3600.0
#define LONGEST_OVERLAP 1.0
#define MOST_ROUNDING 0.002

#define MOST_CODEC_FRAMES 2048

#define SILENT_BLOCK_FRAMES 8192

struct Unpacker
{
  GstCaps *caps;
  GstAudioInfo info;
  GstAudioConverter *converter;
  AudioFormat format;

  gboolean is_timed;
  gdouble expected; /* the running time of the next frame, in seconds */
  gdouble rounding; /* how much later than expected the last timestamp was */
  GstClockTime end; /* the running time at which the segment stops */
  gsize silence;    /* frames to give before `buffer` */
  GstBuffer *buffer;
  GArray *store;
};

Unpacker *
unpacker_new (void)
{
  Unpacker *self = g_new0 (Unpacker, 1);
  self->store = block_store_new ();
  return self;
}

void
unpacker_free (Unpacker *self)
{
  gst_clear_caps (&self->caps);
  gst_clear_buffer (&self->buffer);
  g_clear_pointer (&self->converter, gst_audio_converter_free);
  g_array_unref (self->store);
  g_free (self);
}

static int
encoding_of (const GstAudioInfo *info)
{
  gint depth = GST_AUDIO_INFO_DEPTH (info);
  if (GST_AUDIO_INFO_IS_FLOAT (info))
    return depth > 32 ? SF_FORMAT_DOUBLE : SF_FORMAT_FLOAT;
  if (depth > 16)
    return depth > 24 ? SF_FORMAT_PCM_32 : SF_FORMAT_PCM_24;
  return depth > 8 ? SF_FORMAT_PCM_16 : SF_FORMAT_PCM_U8;
}

static gboolean
follow_caps (Unpacker *self, GstCaps *caps)
{
  if (self->caps && gst_caps_is_equal (caps, self->caps))
    return TRUE;
  gst_caps_replace (&self->caps, caps);
  g_clear_pointer (&self->converter, gst_audio_converter_free);

  /* With no speakers named, the converter leaves the channels alone and takes any number. */
  g_autoptr (GstCaps) plain = gst_caps_copy (caps);
  GstStructure *fields = gst_caps_get_structure (plain, 0);
  guint64 mask = 0;
  gst_structure_get (fields, "channel-mask", GST_TYPE_BITMASK, &mask, NULL);
  gst_structure_set (fields, "channel-mask", GST_TYPE_BITMASK, (guint64) 0, NULL);
  if (!gst_audio_info_from_caps (&self->info, plain))
    return FALSE;
  self->format =
      (AudioFormat){self->info.rate, self->info.channels, mask, encoding_of (&self->info)};

  GstAudioInfo floats;
  gst_structure_set (fields, "format", G_TYPE_STRING, GST_AUDIO_NE (F32), "layout", G_TYPE_STRING,
      "interleaved", NULL);
  if (gst_audio_info_from_caps (&floats, plain))
    self->converter = gst_audio_converter_new (0, &self->info, &floats, NULL);
  return self->converter != NULL;
}

/* The frames that are missing before audio of this running time. */
static gsize
measure_hole (Unpacker *self, GstClockTime running_time)
{
  if (!GST_CLOCK_TIME_IS_VALID (running_time))
    return 0;
  gdouble time = (gdouble) running_time / GST_SECOND;
  gdouble hole = time - self->expected;
  gboolean same_clock = self->is_timed && hole > -LONGEST_OVERLAP && hole < LONGEST_HOLE;
  self->is_timed = TRUE;
  if (!same_clock)
    self->expected = time;
  if (!same_clock || hole < SHORTEST_HOLE) {
    self->rounding = fabs (hole) < MOST_ROUNDING ? hole : 0;
    return 0;
  }
  gsize frames = (gsize) lround ((hole - self->rounding) * self->info.rate);
  self->expected += (gdouble) frames / self->info.rate;
  return frames;
}

gboolean
unpacker_push (Unpacker *self, GstSample *sample)
{
  if (!gst_sample_get_caps (sample) || !follow_caps (self, gst_sample_get_caps (sample)))
    return FALSE;
  const GstSegment *segment = gst_sample_get_segment (sample);
  self->buffer = gst_buffer_ref (gst_sample_get_buffer (sample));
  if (segment->format != GST_FORMAT_TIME)
    return TRUE;
  self->end = gst_segment_to_running_time (segment, GST_FORMAT_TIME, segment->stop);
  self->buffer = gst_audio_buffer_clip (self->buffer, segment, self->info.rate, self->info.bpf);
  if (self->buffer)
    self->silence = measure_hole (self,
        gst_segment_to_running_time (segment, GST_FORMAT_TIME, GST_BUFFER_PTS (self->buffer)));
  return TRUE;
}

gboolean
unpacker_fill_last_frame (Unpacker *self)
{
  if (!self->is_timed || !GST_CLOCK_TIME_IS_VALID (self->end))
    return FALSE;
  gdouble frames = round (((gdouble) self->end / GST_SECOND - self->expected) * self->info.rate);
  self->end = GST_CLOCK_TIME_NONE;
  self->silence = frames > 0 && frames <= MOST_CODEC_FRAMES ? (gsize) frames : 0;
  return self->silence > 0;
}

Block
unpacker_pull (Unpacker *self, AudioFormat *format)
{
  gint channels = self->format.channels;
  Block block = {0};
  if (self->silence > 0) {
    block = block_in (self->store, MIN (self->silence, SILENT_BLOCK_FRAMES), channels);
    memset (block.samples, 0, self->store->len * sizeof (gfloat));
    self->silence -= block.frames;
  } else if (self->buffer) {
    GstAudioBuffer audio;
    const GstAudioMeta *planes = gst_buffer_get_audio_meta (self->buffer);
    if (gst_audio_buffer_map (
            &audio, planes ? &planes->info : &self->info, self->buffer, GST_MAP_READ)) {
      block = block_in (self->store, audio.n_samples, channels);
      gst_audio_converter_samples (self->converter, 0, audio.planes, block.frames,
          (gpointer *) &block.samples, block.frames);
      gst_audio_buffer_unmap (&audio);
      self->expected += (gdouble) block.frames / self->info.rate;
    }
    gst_clear_buffer (&self->buffer);
  }
  if (block.frames > 0)
    *format = self->format;
  return block;
}
