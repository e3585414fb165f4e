#include "gstpdenhancelevel.h"

#include "gstpdenhancesamples.h"

#include <math.h>

#define SPEECH_THRESHOLD 0.5

/* RFC 6464 counts dB below full scale, down to this, which also stands for silence. */
#define LOWEST_LEVEL 127

typedef struct
{
  guint64 start;
  guint64 end;
} Stretch;

void
gst_pd_enhance_level_init (GstPdEnhanceLevel *level)
{
  *level = (GstPdEnhanceLevel){.speech = g_array_new (FALSE, FALSE, sizeof (Stretch))};
}

void
gst_pd_enhance_level_clear (GstPdEnhanceLevel *level)
{
  g_array_unref (level->speech);
}

void
gst_pd_enhance_level_restart (GstPdEnhanceLevel *level)
{
  g_array_set_size (level->speech, 0);
  level->described = level->passed = 0;
}

void
gst_pd_enhance_level_note_frame (GstPdEnhanceLevel *level, const pde_frame *frame)
{
  GArray *speech = level->speech;
  Stretch stretch = {frame->position, frame->position + frame->length};
  level->described = stretch.end;
  if (frame->speech_probability < SPEECH_THRESHOLD)
    return;
  if (speech->len > 0 && g_array_index (speech, Stretch, speech->len - 1).end >= stretch.start)
    g_array_index (speech, Stretch, speech->len - 1).end = stretch.end;
  else
    g_array_append_val (speech, stretch);
}

gboolean
gst_pd_enhance_level_advance (GstPdEnhanceLevel *level, guint64 end)
{
  gboolean found = FALSE;
  while (level->speech->len > 0) {
    const Stretch *first = &g_array_index (level->speech, Stretch, 0);
    if (first->start >= end)
      break;
    /* Samples can leave half a frame before theirs is known, so speech is taken to go on. */
    gboolean goes_on = first->end == level->described;
    found |= goes_on || first->end > level->passed;
    if (goes_on || first->end > end)
      break;
    g_array_remove_index (level->speech, 0);
  }
  level->passed = end;
  return found;
}

void
gst_pd_enhance_level_add_meta (GstBuffer *buffer, GstAudioFormat format, gboolean speech)
{
  GstMapInfo map;
  if (!gst_buffer_map (buffer, &map, GST_MAP_READ))
    return;
  gdouble power = gst_pd_enhance_samples_mean_square (format, map.data, map.size);
  gst_buffer_unmap (buffer, &map);

  gdouble below_full_scale = power > 0 ? -10 * log10 (power) : LOWEST_LEVEL;
  guint8 level = (guint8) lrint (CLAMP (below_full_scale, 0, LOWEST_LEVEL));
  gst_buffer_add_audio_level_meta (buffer, level, speech && level < LOWEST_LEVEL);
}
