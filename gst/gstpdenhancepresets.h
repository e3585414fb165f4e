/* The presets that are built in, beside any that GStreamer finds in files. */
#ifndef GST_PD_ENHANCE_PRESETS_H
#define GST_PD_ENHANCE_PRESETS_H

#include <gst/gst.h>

/* A GInterfaceInitFunc for GST_TYPE_PRESET. */
void gst_pd_enhance_presets_init (gpointer interface, gpointer data);

#endif
