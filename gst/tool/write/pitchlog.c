#include "pitchlog.h"

#include <string.h>

void
pitch_log_write_header (const PitchLog *log)
{
  g_autofree gchar *header = g_strconcat ("time_s,f0_hz,periodicity,snr_db",
      log->first_channel ? ",channel,speech_probability" : "", "\n", NULL);
  if (log->csv)
    output_write (log->csv, header, strlen (header));
}

static void
append_field (GString *row, const gchar *format, gdouble value)
{
  gchar text[G_ASCII_DTOSTR_BUF_SIZE];
  if (row->len > 0)
    g_string_append_c (row, ',');
  g_string_append (row, g_ascii_formatd (text, sizeof text, format, value));
}

static void
write_row (const PitchLog *log, const pde_frame *frame, gint channel)
{
  g_autoptr (GString) row = g_string_new (NULL);
  append_field (row, "%.4f", ((gdouble) frame->position + frame->length / 2.0) / log->rate);
  append_field (row, "%.2f", frame->f0);
  append_field (row, "%.3f", frame->periodicity);
  append_field (row, "%.1f", frame->snr);
  if (log->first_channel) {
    append_field (row, "%.0f", log->first_channel + channel);
    append_field (row, "%.3f", frame->speech_probability);
  }
  g_string_append_c (row, '\n');
  output_write (log->csv, row->str, row->len);
}

void
pitch_log_add (PitchLog *log, const pde_frame *frame, gint channel)
{
  if (log->csv)
    write_row (log, frame, channel);
  log->frames++;
  if (frame->f0 > 0) {
    log->voiced_frames++;
    log->frames_at_hz[MIN ((gsize) (frame->f0 + 0.5), G_N_ELEMENTS (log->frames_at_hz) - 1)]++;
  }
}

guint
pitch_log_median_f0 (const PitchLog *log)
{
  guint hz = 0;
  for (guint64 below = 0; 2 * below < log->voiced_frames;)
    below += log->frames_at_hz[++hz];
  return hz;
}
