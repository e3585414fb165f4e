/* Whole pipelines, fed by an appsrc named "source" and read at a fakesink named "sink". */
#ifndef TESTS_PIPELINE_H
#define TESTS_PIPELINE_H

#include "harness.h"

/* launch() puts these two in the current mode. */
#define ENHANCER "$ENHANCER name=enhancer post-messages=false "
#define CAPS "$CAPS "

#define SOURCE "appsrc name=source format=time max-bytes=0 caps=\"" CAPS "\" "
#define SINK CAPS "! fakesink name=sink signal-handoffs=true "

/* What reached a sink. `samples` is indexed by running time. */
typedef struct {
    audio samples;
    gint end; /* atomic: one past the latest sample */
    size_t received;
} Recording;

GstElement *launch(const char *format, ...) G_GNUC_PRINTF(1, 2);
GstElement *launch_bin(const char *description);
void stop(GstElement *pipeline);

/* Borrowed from the pipeline. */
GstElement *find(GstElement *pipeline, const char *name);

/* Plays, and waits for EOS. */
void play_to_the_end(GstElement *pipeline);

/* Queues `samples` in 20 ms buffers, and then EOS. */
void feed(GstElement *pipeline, audio samples);

/* `sink` is a fakesink with handoffs. */
void record(GstElement *sink, Recording *recording, size_t capacity);

/* The next message of `type`. Fails on an error, unless that is what is wanted. */
GstMessage *wait_for(GstElement *pipeline, GstMessageType type);

#endif
