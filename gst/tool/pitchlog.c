#include "pitchlog.h"

#include "errors.h"

#include <errno.h>
#include <unistd.h>

gboolean
pitch_log_open (PitchLog *log, const Output *csv, GError **error)
{
  if (!csv)
    return TRUE;
  log->csv_name = csv->name;
  log->csv = fdopen (dup (csv->fd), "w");
  if (!log->csv)
    return FAIL (error, "cannot write %s: %s", csv->name, g_strerror (errno));
  fputs ("time_s,f0_hz,periodicity,snr_db\n", log->csv);
  return TRUE;
}

static void
write_field (PitchLog *log, const gchar *format, gdouble value, gchar separator)
{
  gchar text[G_ASCII_DTOSTR_BUF_SIZE];
  if (fprintf (log->csv, "%s%c", g_ascii_formatd (text, sizeof text, format, value), separator) < 0)
    log->write_errno = errno;
}

void
pitch_log_add (PitchLog *log, const GstStructure *frame)
{
  guint64 duration = 0;
  gdouble f0 = 0;
  gdouble periodicity = 0;
  gdouble snr = 0;
  gst_structure_get (frame, "duration", G_TYPE_UINT64, &duration, "f0", G_TYPE_DOUBLE, &f0,
      "periodicity", G_TYPE_DOUBLE, &periodicity, "snr", G_TYPE_DOUBLE, &snr, NULL);
  if (log->csv) {
    /* Time in the output file, which has none of the input's offsets or gaps. */
    write_field (log, "%.4f", ((gdouble) log->elapsed + (gdouble) duration / 2) / GST_SECOND, ',');
    write_field (log, "%.2f", f0, ',');
    write_field (log, "%.3f", periodicity, ',');
    write_field (log, "%.1f", snr, '\n');
  }
  log->elapsed += duration;
  log->frames++;
  if (f0 > 0) {
    log->voiced_frames++;
    log->frames_at_hz[MIN ((gsize) (f0 + 0.5), G_N_ELEMENTS (log->frames_at_hz) - 1)]++;
  }
}

gboolean
pitch_log_close (PitchLog *log, GError **error)
{
  if (log->csv && fclose (log->csv) != 0)
    log->write_errno = errno;
  log->csv = NULL;
  if (log->write_errno)
    return FAIL (error, "cannot write %s: %s", log->csv_name, g_strerror (log->write_errno));
  return TRUE;
}

guint
pitch_log_median_f0 (const PitchLog *log)
{
  guint hz = 0;
  for (guint64 below = 0; 2 * below < log->voiced_frames;)
    below += log->frames_at_hz[++hz];
  return hz;
}
