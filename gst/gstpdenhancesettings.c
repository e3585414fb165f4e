#include "gstpdenhancesettings.h"

#include "gstpdenhanceprops.h"

void
gst_pd_enhance_settings_init (GstPdEnhanceSettings *settings)
{
  *settings = (GstPdEnhanceSettings){.rate = GST_PD_ENHANCE_INITIAL_RATE};
  g_mutex_init (&settings->lock);
  pde_status status = pde_config_new (GST_PD_ENHANCE_INITIAL_RATE, &settings->config);
  if (status != PDE_OK)
    g_error ("%s", pde_status_text (status)); /* as GLib does when memory runs out */
}

void
gst_pd_enhance_settings_clear (GstPdEnhanceSettings *settings)
{
  pde_config_free (settings->config);
  g_mutex_clear (&settings->lock);
}

/* For the properties that are not the core's. */
static gboolean *
own_switch (GstPdEnhanceSettings *settings, guint id)
{
  return id == PROP_POST_MESSAGES ? &settings->post_messages : &settings->audio_level_meta;
}

pde_status
gst_pd_enhance_settings_set (GstPdEnhanceSettings *settings, guint id, gdouble number)
{
  if (id < PROP_FIRST_PARAM) {
    g_atomic_int_set (own_switch (settings, id), number != 0);
    return PDE_OK;
  }
  g_mutex_lock (&settings->lock);
  pde_status status = pde_config_set (settings->config, id - PROP_FIRST_PARAM, number);
  g_atomic_int_inc (&settings->version);
  g_mutex_unlock (&settings->lock);
  return status;
}

gdouble
gst_pd_enhance_settings_get (GstPdEnhanceSettings *settings, guint id)
{
  if (id < PROP_FIRST_PARAM)
    return g_atomic_int_get (own_switch (settings, id));
  gdouble number = 0;
  g_mutex_lock (&settings->lock);
  pde_config_get (settings->config, id - PROP_FIRST_PARAM, &number);
  g_mutex_unlock (&settings->lock);
  return number;
}

pde_status
gst_pd_enhance_settings_set_rate (GstPdEnhanceSettings *settings, gint rate)
{
  pde_config *config;
  pde_status status = pde_config_new (rate, &config);
  if (status != PDE_OK)
    return status;
  gdouble number;
  g_mutex_lock (&settings->lock);
  for (pde_param param = 0; pde_config_get (settings->config, param, &number) == PDE_OK; param++)
    pde_config_set (config, param, number);
  pde_config_free (settings->config);
  settings->config = config;
  settings->rate = rate;
  g_mutex_unlock (&settings->lock);
  return PDE_OK;
}

GstClockTime
gst_pd_enhance_settings_get_latency (GstPdEnhanceSettings *settings)
{
  g_mutex_lock (&settings->lock);
  GstClockTime latency =
      gst_util_uint64_scale_int (pde_config_delay (settings->config), GST_SECOND, settings->rate);
  g_mutex_unlock (&settings->lock);
  return latency;
}

pde_status
gst_pd_enhance_settings_make_cores (
    GstPdEnhanceSettings *settings, pde_state **cores, gint count, guint *version)
{
  pde_status status = PDE_OK;
  g_mutex_lock (&settings->lock);
  for (gint i = 0; i < count && status == PDE_OK; i++)
    status = pde_new (settings->config, &cores[i]);
  *version = g_atomic_int_get (&settings->version);
  g_mutex_unlock (&settings->lock);
  return status;
}

gboolean
gst_pd_enhance_settings_update_core (
    GstPdEnhanceSettings *settings, pde_state *core, guint *version)
{
  if (*version == (guint) g_atomic_int_get (&settings->version))
    return TRUE;
  gboolean followed = TRUE;
  gdouble number;
  g_mutex_lock (&settings->lock);
  for (pde_param param = 0; pde_config_get (settings->config, param, &number) == PDE_OK; param++)
    followed &= pde_set (core, param, number) == PDE_OK;
  if (followed)
    *version = g_atomic_int_get (&settings->version);
  g_mutex_unlock (&settings->lock);
  return followed;
}
