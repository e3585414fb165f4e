/* GStreamer reads preset files only from its own prefix. These work wherever the plugin is: in
 * another prefix, in a build folder, or linked into a program. */
#include "gstpdenhancepresets.h"

#include "gstpdenhanceprops.h"

typedef struct
{
  const gchar *name;
  const gchar *comment;
  GstPdEnhanceValue values[6];
} Preset;

/* Each leaves the other properties alone, as a launch line loads it after setting them. */
static const Preset presets[] = {
    {"call", "Low latency, and no messages", {{"low-latency", TRUE}, {"post-messages", FALSE}}},
    {"paper", "Method 4 of Chen and Hohmann, as published",
        {{"method", PDE_METHOD_CLASSIC}, {"min-gain-db", -15}, {"speech-guard", FALSE},
            {"low-latency", FALSE}, {"speech-smoothing", 0.96}}},
    {"recording", "The best sound",
        {{"method", PDE_METHOD_NEURAL}, {"min-gain-db", PDE_WIDE_MIN_GAIN_DB},
            {"speech-guard", TRUE}, {"low-latency", FALSE}}},
};

/* GStreamer's own implementation. */
static GstPresetInterface files;

/* NULL also if a file has a preset of this name, so that a user can replace ours. */
static const Preset *
find_built_in (GstPreset *element, const gchar *name)
{
  g_auto (GStrv) saved = files.get_preset_names (element);
  if (saved && g_strv_contains ((const gchar *const *) saved, name))
    return NULL;
  for (gsize i = 0; i < G_N_ELEMENTS (presets); i++)
    if (g_str_equal (presets[i].name, name))
      return &presets[i];
  return NULL;
}

static gchar **
get_preset_names (GstPreset *element)
{
  GPtrArray *names = g_ptr_array_new ();
  for (gsize i = 0; i < G_N_ELEMENTS (presets); i++)
    if (find_built_in (element, presets[i].name))
      g_ptr_array_add (names, g_strdup (presets[i].name));
  g_auto (GStrv) saved = files.get_preset_names (element);
  for (gchar **name = saved; name && *name; name++)
    g_ptr_array_add (names, g_strdup (*name));
  g_ptr_array_add (names, NULL);
  return (gchar **) g_ptr_array_free (names, FALSE);
}

static gboolean
load_preset (GstPreset *element, const gchar *name)
{
  const Preset *preset = find_built_in (element, name);
  if (!preset)
    return files.load_preset (element, name);

  for (const GstPdEnhanceValue *setting = preset->values; setting->name; setting++) {
    GParamSpec *spec = g_object_class_find_property (G_OBJECT_GET_CLASS (element), setting->name);
    g_auto (GValue) value = G_VALUE_INIT;
    gst_pd_enhance_value_set (g_value_init (&value, spec->value_type), setting->number);
    g_object_set_property (G_OBJECT (element), setting->name, &value);
  }
  return TRUE;
}

static gboolean
get_meta (GstPreset *element, const gchar *name, const gchar *tag, gchar **value)
{
  const Preset *preset = find_built_in (element, name);
  if (!preset)
    return files.get_meta (element, name, tag, value);
  *value = g_str_equal (tag, "comment") ? g_strdup (preset->comment) : NULL;
  return TRUE;
}

void
gst_pd_enhance_presets_init (gpointer interface, gpointer data G_GNUC_UNUSED)
{
  GstPresetInterface *methods = interface;
  files = *methods;
  methods->get_preset_names = get_preset_names;
  methods->load_preset = load_preset;
  methods->get_meta = get_meta;
}
