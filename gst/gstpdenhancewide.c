/**
 * SECTION:element-pdenhancewide
 * @title: pdenhancewide
 *
 * Suppresses noise in speech of any bandwidth and tracks its pitch, in each channel by itself.
 * It has the properties of #pdenhance with other defaults, and posts the same messages, one for
 * each channel and frame, with one more field:
 *
 * * #gint `channel`: the channel described, from 0
 *
 * ## Example launch line
 * |[
 * gst-launch-1.0 playbin uri=file:///path/to/in.flac audio-filter=pdenhancewide
 * ]|
 */

#include "gstpdenhancebase.h"
#include "gstpdenhanceelements.h"

/* clang-format off */
#define CAPS "audio/x-raw, " \
    "format={ " GST_AUDIO_NE (F32) ", " GST_AUDIO_NE (S16) " }, " \
    "rate=[ " G_STRINGIFY (PDE_MIN_SAMPLE_RATE) ", " G_STRINGIFY (PDE_MAX_SAMPLE_RATE) " ], " \
    "channels=[ 1, " G_STRINGIFY (GST_PD_ENHANCE_MAX_CHANNELS) " ], " \
    "layout=interleaved"
/* clang-format on */

static const GstPdEnhanceValue defaults[] = {
    {"method", PDE_METHOD_NEURAL},
    {"min-gain-db", PDE_WIDE_MIN_GAIN_DB},
    {NULL, 0},
};

G_DECLARE_FINAL_TYPE (GstPdEnhanceWide, gst_pd_enhance_wide, GST, PD_ENHANCE_WIDE, GstPdEnhanceBase)

struct _GstPdEnhanceWide
{
  GstPdEnhanceBase parent;
};

G_DEFINE_TYPE (GstPdEnhanceWide, gst_pd_enhance_wide, GST_TYPE_PD_ENHANCE_BASE)
GST_ELEMENT_REGISTER_DEFINE (
    pdenhancewide, "pdenhancewide", GST_RANK_NONE, gst_pd_enhance_wide_get_type ())

static void
gst_pd_enhance_wide_init (GstPdEnhanceWide *self)
{
  self->parent.stream.names_channels = TRUE;
}

static void
gst_pd_enhance_wide_class_init (GstPdEnhanceWideClass *klass)
{
  gst_element_class_set_static_metadata (GST_ELEMENT_CLASS (klass), "Wideband speech enhancer",
      "Filter/Effect/Audio", "Suppresses noise in speech of any bandwidth and tracks its pitch",
      "The pdenhance developers");
  gst_pd_enhance_base_class_configure (GST_PD_ENHANCE_BASE_CLASS (klass), CAPS, defaults);
}
