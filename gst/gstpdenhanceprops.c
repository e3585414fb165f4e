#include "gstpdenhanceprops.h"

/* A choice called "method" gets the type GstPdEnhanceMethod. */
static GType
register_choice_type (const pde_param_info *info)
{
  gsize count = (gsize) info->maximum + 1;
  GEnumValue *values = g_new0 (GEnumValue, count + 1);
  for (gsize i = 0; i < count; i++)
    values[i] = (GEnumValue){(gint) i, info->choices[i], info->choices[i]};

  g_autofree gchar *name =
      g_strdup_printf ("GstPdEnhance%c%s", g_ascii_toupper (info->name[0]), info->name + 1);
  /* NOLINTNEXTLINE(clang-analyzer-unix.Malloc): the type keeps `values` for good */
  return g_enum_register_static (name, values);
}

GParamSpec *
gst_pd_enhance_param_spec (const pde_param_info *info)
{
  const gchar *name = info->name;
  const gchar *blurb = info->description;
  GParamFlags flags = G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS;
  flags |=
      info->live ? GST_PARAM_MUTABLE_PLAYING | GST_PARAM_CONTROLLABLE : GST_PARAM_MUTABLE_READY;

  switch (info->type) {
    case PDE_TYPE_SWITCH:
      return g_param_spec_boolean (name, name, blurb, info->default_value != 0, flags);
    case PDE_TYPE_INTEGER:
      return g_param_spec_int (name, name, blurb, (gint) info->minimum, (gint) info->maximum,
          (gint) info->default_value, flags);
    case PDE_TYPE_CHOICE:
      return g_param_spec_enum (
          name, name, blurb, register_choice_type (info), (gint) info->default_value, flags);
    case PDE_TYPE_REAL:
      break;
  }
  return g_param_spec_double (
      name, name, blurb, info->minimum, info->maximum, info->default_value, flags);
}

gdouble
gst_pd_enhance_value_get (const GValue *value)
{
  if (G_VALUE_HOLDS_BOOLEAN (value))
    return g_value_get_boolean (value) ? 1 : 0;
  if (G_VALUE_HOLDS_INT (value))
    return g_value_get_int (value);
  if (G_VALUE_HOLDS_ENUM (value))
    return g_value_get_enum (value);
  return g_value_get_double (value);
}

void
gst_pd_enhance_value_set (GValue *value, gdouble number)
{
  if (G_VALUE_HOLDS_BOOLEAN (value))
    g_value_set_boolean (value, number != 0);
  else if (G_VALUE_HOLDS_INT (value))
    g_value_set_int (value, (gint) number);
  else if (G_VALUE_HOLDS_ENUM (value))
    g_value_set_enum (value, (gint) number);
  else
    g_value_set_double (value, number);
}
