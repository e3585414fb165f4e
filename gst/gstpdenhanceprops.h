/* GObject properties made from the core's parameter table. */
#ifndef GST_PD_ENHANCE_PROPS_H
#define GST_PD_ENHANCE_PROPS_H

#include <gst/gst.h>
#include <pdenhance.h>

GParamSpec *gst_pd_enhance_param_spec (const pde_param_info *info);

/* Between a property's value and the double that the core takes. */
gdouble gst_pd_enhance_value_get (const GValue *value);
void gst_pd_enhance_value_set (GValue *value, gdouble number);

#endif
