/**
 * SECTION:element-pdenhance
 * @title: pdenhance
 *
 * Suppresses noise in telephone-band speech and tracks its pitch. The output is as long as the
 * input and carries its timestamps.
 *
 * While #GstPdEnhance:post-messages is %TRUE, it posts an element message named `pdenhance` for
 * each 16 ms of audio (10 ms with #GstPdEnhance:low-latency), with these fields:
 *
 * * #guint64 `timestamp`, `stream-time`, `running-time`, `duration`: of the audio described
 * * #gboolean `voiced`: whether the frame has a pitch
 * * #gdouble `p0`: the fundamental period in seconds, or 0 if unvoiced
 * * #gdouble `f0`: the same in Hz, or 0 if unvoiced
 * * #gdouble `periodicity`: the confidence, from 0 to 1
 * * #gdouble `snr`: the frame's estimated signal-to-noise ratio in dB
 * * #gdouble `speech-probability`: of speech of any kind, voiced or not, from 0 to 1
 *
 * ## Example launch line
 * |[
 * gst-launch-1.0 -m filesrc location=in.wav ! tee ! decodebin ! audioconvert ! audioresample ! \
 *     pdenhance ! audioconvert ! audio/x-raw,format=S16LE ! wavenc ! filesink location=out.wav
 * ]|
 */

#include "gstpdenhancebase.h"
#include "gstpdenhanceelements.h"

#define CAPS "audio/x-raw, format=" GST_AUDIO_NE (F32) ", rate=8000, channels=1, layout=interleaved"

G_DECLARE_FINAL_TYPE (GstPdEnhance, gst_pd_enhance, GST, PD_ENHANCE, GstPdEnhanceBase)

struct _GstPdEnhance
{
  GstPdEnhanceBase parent;
};

G_DEFINE_TYPE (GstPdEnhance, gst_pd_enhance, GST_TYPE_PD_ENHANCE_BASE)
GST_ELEMENT_REGISTER_DEFINE (pdenhance, "pdenhance", GST_RANK_NONE, gst_pd_enhance_get_type ())

static void
gst_pd_enhance_init (GstPdEnhance *self G_GNUC_UNUSED)
{
}

static void
gst_pd_enhance_class_init (GstPdEnhanceClass *klass)
{
  gst_element_class_set_static_metadata (GST_ELEMENT_CLASS (klass), "Speech enhancer",
      "Filter/Effect/Audio", "Suppresses noise in telephone-band speech and tracks its pitch",
      "The pdenhance developers");
  gst_pd_enhance_base_class_configure (GST_PD_ENHANCE_BASE_CLASS (klass), CAPS, NULL);
}
