#include "settings.h"

#include "errors.h"

#include <gst/gst.h>

/* The elements' own properties. The second is for buffers, so here it has no effect. */
static const pde_param_info element_properties[] = {
    {.name = "post-messages", .type = PDE_TYPE_SWITCH, .maximum = 1},
    {.name = "audio-level-meta", .type = PDE_TYPE_SWITCH, .maximum = 1},
};

static pde_config *
new_config (gint rate)
{
  pde_config *config;
  pde_status status = pde_config_new ((unsigned) rate, &config);
  if (status != PDE_OK)
    g_error ("%s", pde_status_text (status)); /* as GLib does when memory runs out */
  return config;
}

void
settings_init (Settings *settings, gboolean wide)
{
  *settings = (Settings){.values = new_config (PDE_MIN_SAMPLE_RATE), .post_messages = TRUE};
  if (wide) {
    pde_config_set (settings->values, PDE_PARAM_METHOD, PDE_METHOD_NEURAL);
    pde_config_set (settings->values, PDE_PARAM_MIN_GAIN_DB, PDE_WIDE_MIN_GAIN_DB);
  }
}

void
settings_clear (Settings *settings)
{
  g_clear_pointer (&settings->values, pde_config_free);
}

static gchar *
describe_values (const pde_param_info *info)
{
  if (info->type == PDE_TYPE_SWITCH)
    return g_strdup ("true or false");
  if (info->type == PDE_TYPE_CHOICE) {
    g_autofree gchar *names = g_strjoinv (", ", (gchar **) info->choices);
    return g_strconcat ("one of ", names, NULL);
  }
  gchar low[G_ASCII_DTOSTR_BUF_SIZE];
  gchar high[G_ASCII_DTOSTR_BUF_SIZE];
  return g_strdup_printf ("a %snumber from %s to %s",
      info->type == PDE_TYPE_INTEGER ? "whole " : "",
      g_ascii_formatd (low, sizeof low, "%g", info->minimum),
      g_ascii_formatd (high, sizeof high, "%g", info->maximum));
}

static gboolean
parse_number (const pde_param_info *info, const gchar *text, gdouble *number)
{
  if (info->type == PDE_TYPE_CHOICE) {
    for (int i = 0; info->choices[i]; i++) {
      *number = i;
      if (g_str_equal (text, info->choices[i]))
        return TRUE;
    }
    return FALSE;
  }
  g_auto (GValue) value = G_VALUE_INIT;
  gboolean is_switch = info->type == PDE_TYPE_SWITCH;
  gboolean is_real = info->type == PDE_TYPE_REAL;
  g_value_init (&value, is_switch ? G_TYPE_BOOLEAN : is_real ? G_TYPE_DOUBLE : G_TYPE_INT);
  if (*text == '\0' || !gst_value_deserialize (&value, text))
    return FALSE;
  if (is_real)
    *number = g_value_get_double (&value);
  else
    *number = is_switch ? g_value_get_boolean (&value) : g_value_get_int (&value);
  return *number >= info->minimum && *number <= info->maximum;
}

static gboolean
parse_value (const pde_param_info *info, const gchar *text, gdouble *number, GError **error)
{
  g_autofree gchar *allowed = describe_values (info);
  return parse_number (info, text, number) ||
      FAIL (error, "%s must be %s, not \"%s\"", info->name, allowed, text);
}

gboolean
settings_set (Settings *settings, const gchar *name, const gchar *text, GError **error)
{
  g_autofree gchar *dashed = g_strdelimit (g_strdup (name), "_", '-'); /* as GObject allows */
  gdouble number = 0;
  for (pde_param param = 0; pde_param_describe (param); param++)
    if (g_str_equal (dashed, pde_param_describe (param)->name))
      return parse_value (pde_param_describe (param), text, &number, error) &&
          pde_config_set (settings->values, param, number) == PDE_OK;

  for (gsize i = 0; i < G_N_ELEMENTS (element_properties); i++) {
    if (!g_str_equal (dashed, element_properties[i].name))
      continue;
    gboolean parsed = parse_value (&element_properties[i], text, &number, error);
    if (g_str_equal (dashed, "post-messages"))
      settings->post_messages = number != 0;
    return parsed;
  }
  return FAIL (error, "unknown property \"%s\"; --help lists them", name);
}

gboolean
settings_check (const Settings *settings, GError **error)
{
  pde_state *state;
  pde_status status = pde_new (settings->values, &state);
  pde_free (state);
  return status == PDE_OK || FAIL (error, "%s", pde_status_text (status));
}

pde_config *
settings_make_config (const Settings *settings, gint rate)
{
  pde_config *config = new_config (rate);
  gdouble value;
  for (pde_param param = 0; pde_config_get (settings->values, param, &value) == PDE_OK; param++)
    pde_config_set (config, param, value);
  return config;
}

static void
append_property (GString *text, const pde_param_info *info)
{
  g_autofree gchar *allowed = describe_values (info);
  g_string_append_printf (text, "  %-26s%s\n", info->name, allowed);
}

gchar *
settings_describe (void)
{
  GString *text = g_string_new ("Properties for --set:\n");
  for (pde_param param = 0; pde_param_describe (param); param++)
    append_property (text, pde_param_describe (param));
  for (gsize i = 0; i < G_N_ELEMENTS (element_properties); i++)
    append_property (text, &element_properties[i]);
  return g_string_free (text, FALSE);
}
