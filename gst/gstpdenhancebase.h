/* How the elements meet GStreamer's properties, buffers, events and queries.
 * A subclass gives just its caps and its defaults. */
#ifndef GST_PD_ENHANCE_BASE_H
#define GST_PD_ENHANCE_BASE_H

#include "gstpdenhanceprops.h"
#include "gstpdenhancestream.h"

#include <gst/audio/gstaudiofilter.h>

#define GST_TYPE_PD_ENHANCE_BASE (gst_pd_enhance_base_get_type ())
#define GST_PD_ENHANCE_BASE(object) \
  G_TYPE_CHECK_INSTANCE_CAST (object, GST_TYPE_PD_ENHANCE_BASE, GstPdEnhanceBase)
#define GST_PD_ENHANCE_BASE_CLASS(klass) \
  G_TYPE_CHECK_CLASS_CAST (klass, GST_TYPE_PD_ENHANCE_BASE, GstPdEnhanceBaseClass)

typedef struct
{
  GstAudioFilter parent;

  GstPdEnhanceSettings settings;

  /* The rest belongs to the streaming thread. */
  GstPdEnhanceStream stream;
  gboolean any_memory_will_do; /* for downstream */
} GstPdEnhanceBase;

typedef struct
{
  GstAudioFilterClass parent_class;
} GstPdEnhanceBaseClass;

G_DEFINE_AUTOPTR_CLEANUP_FUNC (GstPdEnhanceBase, gst_object_unref)

GType gst_pd_enhance_base_get_type (void);

/* Gives a subclass its pads and its properties. `defaults` replace the core's, and may be NULL. */
void gst_pd_enhance_base_class_configure (
    GstPdEnhanceBaseClass *klass, const gchar *caps, const GstPdEnhanceValue *defaults);

#endif
