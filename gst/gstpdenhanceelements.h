/* The plugin's elements, for registering them one by one. */
#ifndef GST_PD_ENHANCE_ELEMENTS_H
#define GST_PD_ENHANCE_ELEMENTS_H

#include <gst/gst.h>

GST_ELEMENT_REGISTER_DECLARE (pdenhance)
GST_ELEMENT_REGISTER_DECLARE (pdenhancewide)

#endif
