/* Steers uridecodebin to one audio track. Tracks count in the file's order, which is not the order
 * that decodebin gives them in. No other track is decoded, so none can be the cause of a failure.
 */
#ifndef TOOL_TRACKS_H
#define TOOL_TRACKS_H

#include <gst/gst.h>

typedef struct
{
  gint wanted; /* from 1 */
  GstPad *sink;

  /* Atomic, as streaming threads write them. */
  gint counted; /* in the current link of a chain */
  gint total;
  gboolean is_mp4;
  gint stored_as; /* a subtype of libsndfile; STORED_AS_DECODED; or 0 for a lossy codec */
} Tracks;

#define STORED_AS_DECODED (-1)

/* Links the wanted track to `tracks->sink`, or posts an application message if that fails. */
void tracks_connect (Tracks *tracks, GstElement *uridecodebin);

#endif
