# shellcheck shell=bash
# Sourced by the scripts that build the project. It lists the Debian packages that they need, and defines
# install_missing, which installs packages, and configure, which sets up the Meson build folder.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=${OBJECTAUDIO_BUILD:-$root/build}

# What the C++ library needs, without GStreamer and the optional features. Meson asks dpkg-dev for the libdir.
library_packages=(
  dpkg-dev g++ meson ninja-build pkg-config libeigen3-dev libfftw3-dev libfmt-dev libhwy-dev libpugixml-dev libqhull-dev
  libsoxr-dev libxxhash-dev libyaml-dev nlohmann-json3-dev zlib1g-dev
)
# shellcheck disable=SC2034 # The scripts that source this choose among them.
product_packages=(
  "${library_packages[@]}"
  libgstreamer1.0-dev libgstreamer-plugins-base1.0-dev gstreamer1.0-tools gstreamer1.0-plugins-base
  gstreamer1.0-plugins-good libcli11-dev
  fonts-dejavu-core libcairo2-dev libfaad-dev libflac-dev liblo-dev libmysofa-dev libnetcdf-dev libogg-dev
  libopus-dev librtmidi-dev libsndfile1-dev libsoup-3.0-dev
  gobject-introspection libgirepository1.0-dev
  clang-16 lld-16 wasi-libc libc++-16-dev-wasm32 libclang-rt-16-dev-wasm32
)
# GStreamer's plugins for H.264, MPEG-TS, SRT and SDP.
video_packages=(gstreamer1.0-libav gstreamer1.0-plugins-bad gstreamer1.0-plugins-ugly)
# shellcheck disable=SC2034
test_packages=(
  gstreamer1.0-plugins-base-apps libgmock-dev libgtest-dev python3-h5py python3-netcdf4 python3-numpy python3-pytest
  python3-soundfile chromium chromium-driver python3-selenium groff-base locales
  ffmpeg mediainfo python3-scipy python3-xxhash python3-yaml python3-gi gir1.2-gstreamer-1.0 "${video_packages[@]}"
)

is_installed() { [[ $(dpkg-query -W -f '${db:Status-Status}' "$1" 2> /dev/null) == installed* ]]; }

install_missing() {
  if ! command -v apt-get > /dev/null; then
    echo "This is not Debian, so nothing is installed. The build needs what these packages hold: $*"
    return
  fi
  local package missing=() as_root=()
  for package in "$@"; do
    is_installed "$package" || missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  # librtmidi-dev needs JACK's headers. If JACK 2 is installed, ask for its headers by name, or apt would remove JACK 2
  # to install those of JACK 1.
  if [[ " ${missing[*]} " == *" librtmidi-dev "* ]] && is_installed libjack-jackd2-0; then
    missing+=(libjack-jackd2-dev)
  fi
  echo "Installing: ${missing[*]}"
  if ((EUID != 0)); then
    if ! command -v sudo > /dev/null; then
      echo "There is no sudo here. As root, run: apt-get install ${missing[*]}" >&2
      return 1
    fi
    as_root=(sudo)
  fi
  # A failed update is ignored: if one package source is unreachable, the others may still have the packages.
  "${as_root[@]}" apt-get update -qq || true
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends --no-remove \
    "${missing[@]}" > /dev/null
}

# Runs a command, and shows its output only if it fails. Meson writes its errors to standard output.
quietly() {
  local printed
  printed=$("$@" 2>&1) || { echo "$printed" >&2; return 1; }
}

# Sets up the build folder, or reconfigures an existing one. The arguments are Meson options.
configure() {
  if [[ -f $build/build.ninja ]]; then
    # The demo starts without GStreamer, and may have been stopped there.
    quietly meson setup --reconfigure "$build" "$root" -Dgstreamer=true "$@"
  else
    # A unity build compiles each source folder as one file, which makes a first build faster.
    meson setup "$build" "$root" -Dunity=on -Dunity_size=100 "$@"
  fi
}
