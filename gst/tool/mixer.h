/* Mixing any number of channels to mono. */
#ifndef TOOL_MIXER_H
#define TOOL_MIXER_H

#include <gst/gst.h>

/* Makes an audioconvert give every channel the same weight, and post the structure of each input
 * format as an application message. */
void mixer_set_up (GstElement *mixer);

#endif
