#include "gstpdenhanceprops.h"

/* CONSTRUCT hands each element's own defaults to its settings. */
#define COMMON_FLAGS (G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | G_PARAM_CONSTRUCT)

static gdouble
find_value (const GstPdEnhanceValue *values, const gchar *name, gdouble fallback)
{
  for (; values && values->name; values++)
    if (g_str_equal (values->name, name))
      return values->number;
  return fallback;
}

/* A choice called "method" gets the type GstPdEnhanceMethod, which the elements share. */
static GType
get_choice_type (const pde_param_info *info)
{
  G_LOCK_DEFINE_STATIC (registration);
  g_autofree gchar *name =
      g_strdup_printf ("GstPdEnhance%c%s", g_ascii_toupper (info->name[0]), info->name + 1);

  G_LOCK (registration);
  GType type = g_type_from_name (name);
  if (!type) {
    gsize count = (gsize) info->maximum + 1;
    GEnumValue *values = g_new0 (GEnumValue, count + 1); /* the type keeps them for good */
    for (gsize i = 0; i < count; i++)
      values[i] = (GEnumValue){(gint) i, info->choice_descriptions[i], info->choices[i]};
    type = g_enum_register_static (name, values); /* NOLINT(clang-analyzer-unix.Malloc) */
  }
  G_UNLOCK (registration);
  return type;
}

static GParamSpec *
make_param_spec (const pde_param_info *info, gdouble initial)
{
  const gchar *name = info->name;
  const gchar *nick = info->label;
  const gchar *blurb = info->description;
  GParamFlags flags = COMMON_FLAGS;
  flags |=
      info->live ? GST_PARAM_MUTABLE_PLAYING | GST_PARAM_CONTROLLABLE : GST_PARAM_MUTABLE_READY;

  switch (info->type) {
    case PDE_TYPE_SWITCH:
      return g_param_spec_boolean (name, nick, blurb, initial != 0, flags);
    case PDE_TYPE_INTEGER:
      return g_param_spec_int (
          name, nick, blurb, (gint) info->minimum, (gint) info->maximum, (gint) initial, flags);
    case PDE_TYPE_CHOICE:
      return g_param_spec_enum (name, nick, blurb, get_choice_type (info), (gint) initial, flags);
    case PDE_TYPE_REAL:
      break;
  }
  return g_param_spec_double (name, nick, blurb, info->minimum, info->maximum, initial, flags);
}

void
gst_pd_enhance_install_properties (GObjectClass *klass, const GstPdEnhanceValue *defaults)
{
  g_object_class_install_property (klass, PROP_POST_MESSAGES,
      g_param_spec_boolean ("post-messages", "Post messages",
          "Post each frame's pitch, SNR and speech probability on the bus", TRUE,
          COMMON_FLAGS | GST_PARAM_MUTABLE_PLAYING));
  g_object_class_install_property (klass, PROP_AUDIO_LEVEL_META,
      g_param_spec_boolean ("audio-level-meta", "Audio level meta",
          "Give each output buffer a GstAudioLevelMeta: its level, and whether it holds speech",
          FALSE, COMMON_FLAGS | GST_PARAM_MUTABLE_PLAYING));

  for (pde_param param = 0; pde_param_describe (param); param++) {
    const pde_param_info *info = pde_param_describe (param);
    gdouble initial = find_value (defaults, info->name, info->default_value);
    g_object_class_install_property (
        klass, PROP_FIRST_PARAM + param, make_param_spec (info, initial));
  }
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
