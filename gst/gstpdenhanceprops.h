/* Describes the GObject properties, most of them from the core's parameter table. */
#ifndef GST_PD_ENHANCE_PROPS_H
#define GST_PD_ENHANCE_PROPS_H

#include <gst/gst.h>
#include <pdenhance.h>

enum
{
  PROP_POST_MESSAGES = 1,
  PROP_AUDIO_LEVEL_META,
  PROP_FIRST_PARAM, /* the core's parameters follow, in its order */
};

/* A property's value as the core takes it. A list of these ends with a NULL name. */
typedef struct
{
  const gchar *name;
  gdouble number;
} GstPdEnhanceValue;

void gst_pd_enhance_install_properties (GObjectClass *klass, const GstPdEnhanceValue *defaults);

/* Between a property's value and the double that the core takes. */
gdouble gst_pd_enhance_value_get (const GValue *value);
void gst_pd_enhance_value_set (GValue *value, gdouble number);

#endif
