# shellcheck shell=bash
# What the project's scripts share.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

fail() {
  echo "$0: $*" >&2
  exit 1
}

# shellcheck source=scripts/packages.sh
source "$root/scripts/packages.sh"

# Runs a command, and shows its output only if it fails.
quietly() {
  local output
  output=$("$@" 2>&1 </dev/null) || {
    echo "$output" >&2
    return 1
  }
}

# configure FOLDER [MESON OPTION...]: FOLDER is relative to the project.
configure() {
  local folder=$root/$1 again=()
  shift
  if [[ -f $folder/build.ninja ]]; then
    (($#)) || return 0
    again=(--reconfigure)
  fi
  quietly meson setup "${again[@]}" "$folder" "$root" "-Dspeech_dir=$speech_dir" "$@"
}

# Builds the plugin and the tool in build/.
build_product() {
  [[ -x $root/build/gst/pdenhance ]] || echo "Building in $root/build" >&2
  configure build
  quietly ninja -C "$root/build" gst/pdenhance gst/libgstpdenhance.so
}

# Makes .venv with the Python of .python-version, in place of one made with another.
make_venv() {
  local version
  version=$(<"$root/.python-version")
  [[ -x $root/.venv/bin/pip && $("$root/.venv/bin/python" -V 2>&1) == "Python $version."* ]] && return
  # From the root, where pyenv reads that file too.
  (cd "$root" && quietly "python$version" -m venv --clear .venv) ||
    fail "the pinned packages need python$version on the PATH, with its venv module and headers"
}

# Installs the pinned packages of the file $1 in .venv, and puts that first on the PATH.
use_venv() {
  need gcc libc6-dev
  make_venv
  local stamp
  stamp=$root/.venv/installed-$(cat "$root/$1" "$root/scripts/constraints.txt" | cksum | tr ' ' -)
  if [[ ! -f $stamp ]]; then
    echo "Installing the Python packages of $1 in .venv" >&2
    quietly "$root/.venv/bin/pip" install -r "$root/$1" -c "$root/scripts/constraints.txt"
    touch "$stamp"
  fi
  PATH=$root/.venv/bin:$PATH
}
