#include "element.h"

#include "errors.h"

#include <math.h>
#include <stdlib.h>

static gchar *
find_own_folder (const gchar *program)
{
  g_autofree gchar *path = realpath ("/proc/self/exe", NULL);
  if (!path) {
    g_autofree gchar *found = g_find_program_in_path (program);
    path = realpath (found ? found : program, NULL);
  }
  return g_path_get_dirname (path ? path : program);
}

static gchar *
find_plugin (const gchar *program)
{
  g_autofree gchar *own_folder = find_own_folder (program);
  /* In the build folder; in the prefix, wherever that is now; where it was installed. */
  const gchar *const folders[] = {".", PLUGIN_DIR_FROM_BIN, PLUGIN_DIR};
  for (gsize i = 0; i < G_N_ELEMENTS (folders); i++) {
    g_autofree gchar *folder = g_canonicalize_filename (folders[i], own_folder);
    g_autofree gchar *path = g_build_filename (folder, PLUGIN_FILE, NULL);
    if (g_file_test (path, G_FILE_TEST_EXISTS))
      return g_steal_pointer (&path);
  }
  return NULL;
}

GstElement *
element_new (const gchar *program, GError **error)
{
  g_autofree gchar *path = find_plugin (program);
  if (path) {
    GstPlugin *plugin = gst_plugin_load_file (path, error);
    if (!plugin)
      return NULL;
    gst_object_unref (plugin);
  }
  GstElement *element = gst_element_factory_make ("pdenhance", NULL);
  if (!element) {
    g_set_error (error, TOOL_ERROR, 0, "cannot find %s in %s or on GST_PLUGIN_PATH", PLUGIN_FILE,
        PLUGIN_DIR);
    return NULL;
  }
  return gst_object_ref_sink (element);
}

static gchar *
describe_values (GParamSpec *spec)
{
  if (G_IS_PARAM_SPEC_DOUBLE (spec)) {
    gchar low[G_ASCII_DTOSTR_BUF_SIZE];
    gchar high[G_ASCII_DTOSTR_BUF_SIZE];
    return g_strdup_printf ("a number from %s to %s",
        g_ascii_formatd (low, sizeof low, "%g", G_PARAM_SPEC_DOUBLE (spec)->minimum),
        g_ascii_formatd (high, sizeof high, "%g", G_PARAM_SPEC_DOUBLE (spec)->maximum));
  }
  if (G_IS_PARAM_SPEC_INT (spec))
    return g_strdup_printf ("a whole number from %d to %d", G_PARAM_SPEC_INT (spec)->minimum,
        G_PARAM_SPEC_INT (spec)->maximum);
  if (!G_IS_PARAM_SPEC_ENUM (spec))
    return g_strdup ("true or false");

  const GEnumClass *choices = G_PARAM_SPEC_ENUM (spec)->enum_class;
  GString *text = g_string_new ("one of");
  for (guint i = 0; i < choices->n_values; i++)
    g_string_append_printf (text, "%s %s", i ? "," : "", choices->values[i].value_nick);
  return g_string_free (text, FALSE);
}

static gboolean
parse_value (GParamSpec *spec, const gchar *text, GValue *value)
{
  if (*text == '\0')
    return FALSE;
  if (G_IS_PARAM_SPEC_ENUM (spec)) {
    /* gst_value_deserialize() would go on to read an unknown name as something else. */
    GEnumValue *choice = g_enum_get_value_by_nick (G_PARAM_SPEC_ENUM (spec)->enum_class, text);
    if (choice)
      g_value_set_enum (value, choice->value);
    return choice != NULL;
  }
  if (!gst_value_deserialize (value, text))
    return FALSE;
  if (G_VALUE_HOLDS_DOUBLE (value) && isnan (g_value_get_double (value)))
    return FALSE;
  return !g_param_value_validate (spec, value);
}

gboolean
element_set (GstElement *element, const gchar *name, const gchar *text, GError **error)
{
  GParamSpec *spec = g_object_class_find_property (G_OBJECT_GET_CLASS (element), name);
  if (!spec || spec->owner_type != G_OBJECT_TYPE (element))
    return FAIL (error, "unknown property \"%s\"; --help lists them", name);

  g_auto (GValue) value = G_VALUE_INIT;
  g_value_init (&value, spec->value_type);
  if (!parse_value (spec, text, &value)) {
    g_autofree gchar *allowed = describe_values (spec);
    return FAIL (error, "%s must be %s, not \"%s\"", spec->name, allowed, text);
  }
  g_object_set_property (G_OBJECT (element), name, &value);
  return TRUE;
}

gchar *
element_describe_properties (GstElement *element)
{
  GString *text = g_string_new ("Properties for --set:\n");
  guint count;
  g_autofree GParamSpec **specs =
      g_object_class_list_properties (G_OBJECT_GET_CLASS (element), &count);
  for (guint i = 0; i < count; i++) {
    if (specs[i]->owner_type != G_OBJECT_TYPE (element))
      continue;
    g_autofree gchar *allowed = describe_values (specs[i]);
    g_string_append_printf (text, "  %-26s%s\n", specs[i]->name, allowed);
  }
  return g_string_free (text, FALSE);
}
