#include "gstpdenhanceelements.h"

static gboolean
plugin_init (GstPlugin *plugin)
{
  return GST_ELEMENT_REGISTER (pdenhance, plugin) && GST_ELEMENT_REGISTER (pdenhancewide, plugin);
}

#define PACKAGE "pdenhance"
GST_PLUGIN_DEFINE (GST_VERSION_MAJOR, GST_VERSION_MINOR, pdenhance,
    "Noise suppression and pitch tracking for speech", plugin_init, PDE_VERSION, "MIT/X11", PACKAGE,
    PACKAGE_ORIGIN)
