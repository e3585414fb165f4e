/* Embeds the element: plays a file, prints its pitch, and turns the strength up after a second.
 *
 *   cc embed.c $(pkg-config --cflags --libs gstreamer-1.0) && ./a.out FILE [SINK] */
#include <gst/gst.h>

static void on_frame(GstElement *enhancer, const GstStructure *frame)
{
    guint64 time = 0;
    gdouble p0 = 0;
    gint channel = 0;
    gst_structure_get(frame, "stream-time", G_TYPE_UINT64, &time, "p0", G_TYPE_DOUBLE, &p0,
                      "channel", G_TYPE_INT, &channel, NULL);
    if (p0 > 0)
        g_print("%" GST_TIME_FORMAT " channel %d period %.2f ms\n", GST_TIME_ARGS(time), channel,
                1000 * p0);
    g_object_set(enhancer, "min-gain-db", time < GST_SECOND ? -6.0 : -30.0, NULL);
}

/* Reads every message, as any that are left on the bus would pile up. */
static gboolean run(GstElement *player, GstElement *enhancer)
{
    g_autoptr(GstBus) bus = gst_element_get_bus(player);
    for (;;) {
        g_autoptr(GstMessage) message = gst_bus_timed_pop(bus, GST_CLOCK_TIME_NONE);
        if (GST_MESSAGE_TYPE(message) == GST_MESSAGE_EOS)
            return TRUE;
        if (GST_MESSAGE_TYPE(message) == GST_MESSAGE_ERROR) {
            g_autoptr(GError) error = NULL;
            gst_message_parse_error(message, &error, NULL);
            g_printerr("%s\n", error->message);
            return FALSE;
        }
        if (gst_message_has_name(message, "pdenhance"))
            on_frame(enhancer, gst_message_get_structure(message));
    }
}

int main(int argc, char **argv)
{
    gst_init(&argc, &argv);
    GstElement *enhancer = gst_element_factory_make("pdenhancewide", NULL);
    if (argc < 2 || !enhancer) {
        g_printerr("usage: embed FILE [SINK], with pdenhance on GST_PLUGIN_PATH\n");
        return 2;
    }
    g_autofree gchar *uri = gst_filename_to_uri(argv[1], NULL);
    g_autoptr(GstElement) player = gst_element_factory_make("playbin", NULL);
    GstElement *sink = gst_element_factory_make(argc > 2 ? argv[2] : "autoaudiosink", NULL);
    g_object_set(player, "uri", uri, "audio-filter", enhancer, "audio-sink", sink, NULL);

    gst_element_set_state(player, GST_STATE_PLAYING);
    gboolean played = run(player, enhancer);
    gst_element_set_state(player, GST_STATE_NULL);
    return played ? 0 : 1;
}
