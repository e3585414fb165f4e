# shellcheck shell=bash
# Finds out which packages are missing, and installs them on Debian and Ubuntu.

speech_dir=${PDENHANCE_SPEECH_DIR:-/usr/share/codec2/wav}

# Whether what the Debian package $1 provides is here, however it was installed.
provided() {
  case $1 in
    gcc) cc --version ;;
    libc6-dev) cc -E -include stdio.h -x c /dev/null ;;
    ninja-build) ninja --version ;;
    binutils) nm --version ;;
    libgstreamer1.0-dev) pkg-config --atleast-version=1.20 gstreamer-1.0 ;;
    libgstreamer-plugins-base1.0-dev) pkg-config --exists gstreamer-audio-1.0 ;;
    libsndfile1-dev) pkg-config --exists sndfile ;;
    libspeexdsp-dev) pkg-config --exists speexdsp ;;
    gstreamer1.0-tools) gst-launch-1.0 --version ;;
    gstreamer1.0-plugins-base) gst-inspect-1.0 audioresample ;;
    gstreamer1.0-plugins-good) gst-inspect-1.0 wavenc ;;
    gstreamer1.0-plugins-bad) gst-inspect-1.0 dtmfdetect ;;
    gstreamer1.0-libav) gst-inspect-1.0 avdec_aac ;;
    ffmpeg) ffmpeg -version ;;
    codec2-examples) test -f "$speech_dir/mmt1.wav" ;;
    locales) test -f /usr/share/i18n/locales/de_DE ;;
    python3-gi) /usr/bin/python3 -c 'import gi' ;;
    python3-matplotlib) /usr/bin/python3 -c 'import matplotlib' ;;
    gir1.2-gstreamer-1.0) /usr/bin/python3 -c 'import gi; gi.require_version("Gst", "1.0")' ;;
    libclang-rt-dev) compgen -G "$(clang -print-resource-dir)/lib/*/libclang_rt.fuzzer*" ;;
    gcc-aarch64-linux-gnu) aarch64-linux-gnu-gcc --version ;;
    libc6-dev-arm64-cross) test -f /usr/aarch64-linux-gnu/include/stdio.h ;;
    qemu-user) qemu-aarch64 --version ;;
    *) "$1" --version ;;
  esac >/dev/null 2>&1
}

need() {
  local package missing=() as_root=()
  for package; do
    provided "$package" || missing+=("$package")
  done
  ((${#missing[@]})) || return 0

  command -v apt-get >/dev/null ||
    fail "install your system's equivalents of these Debian packages: ${missing[*]}"
  if ((EUID != 0)); then
    command -v sudo >/dev/null || fail "there is no sudo; as root, run: apt-get install ${missing[*]}"
    as_root=(sudo)
  fi
  echo "Installing the missing packages${as_root:+ with sudo}: ${missing[*]}" >&2
  quietly "${as_root[@]}" apt-get update
  quietly "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y --no-install-recommends "${missing[@]}"
}

need_for_building() {
  need gcc libc6-dev meson ninja-build pkg-config python3 libgstreamer1.0-dev \
    libgstreamer-plugins-base1.0-dev libsndfile1-dev gstreamer1.0-tools gstreamer1.0-plugins-base \
    gstreamer1.0-plugins-good "$@"
}
