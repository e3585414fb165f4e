/* The properties' values, on their way from any thread to the streaming thread's cores. */
#ifndef GST_PD_ENHANCE_SETTINGS_H
#define GST_PD_ENHANCE_SETTINGS_H

#include <gst/gst.h>
#include <pdenhance.h>

/* Until there are caps. */
#define GST_PD_ENHANCE_INITIAL_RATE 8000

typedef struct
{
  GMutex lock;
  pde_config *config;        /* under the lock */
  gint rate;                 /* of `config`, likewise */
  guint version;             /* atomic: counts the changes to `config` */
  gboolean post_messages;    /* atomic */
  gboolean audio_level_meta; /* atomic */
} GstPdEnhanceSettings;

void gst_pd_enhance_settings_init (GstPdEnhanceSettings *settings);
void gst_pd_enhance_settings_clear (GstPdEnhanceSettings *settings);

/* `id` is a property's. */
pde_status gst_pd_enhance_settings_set (GstPdEnhanceSettings *settings, guint id, gdouble number);
gdouble gst_pd_enhance_settings_get (GstPdEnhanceSettings *settings, guint id);

pde_status gst_pd_enhance_settings_set_rate (GstPdEnhanceSettings *settings, gint rate);
GstClockTime gst_pd_enhance_settings_get_latency (GstPdEnhanceSettings *settings);

/* Makes `count` cores that are alike, and sets `version` to that of their settings.
 * After an error, those that are not NULL must still be freed. */
pde_status gst_pd_enhance_settings_make_cores (
    GstPdEnhanceSettings *settings, pde_state **cores, gint count, guint *version);

/* Brings `core` and its `version` up to date. FALSE if only a new core can be. */
gboolean gst_pd_enhance_settings_update_core (
    GstPdEnhanceSettings *settings, pde_state *core, guint *version);

#endif
