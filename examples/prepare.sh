# shellcheck shell=bash
# Sourced by the scripts that build: installs what is missing on Debian, and builds.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=${OBJECTAUDIO_BUILD:-$root/build}

# shellcheck disable=SC2034 # The scripts that source this choose among them.
product_packages=(
  dpkg-dev g++ meson ninja-build pkg-config libgstreamer1.0-dev libgstreamer-plugins-base1.0-dev gstreamer1.0-tools
  gstreamer1.0-plugins-base gstreamer1.0-plugins-good libcli11-dev libebur128-dev libeigen3-dev libfftw3-dev libfmt-dev
  libhwy-dev libmysofa-dev libqhull-dev libsoxr-dev libxxhash-dev libyaml-dev nlohmann-json3-dev
  fonts-dejavu-core libcairo2-dev liblo-dev libopus-dev libpugixml-dev zlib1g-dev librtmidi-dev libsoup-3.0-dev
)
# For H.264, MPEG-TS, SRT and SDP.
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
  # Left to choose, apt would remove JACK 2 to make room for JACK 1's headers.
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
  # One unreachable source need not stop the others from serving.
  "${as_root[@]}" apt-get update -qq || true
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends --no-remove \
    "${missing[@]}" > /dev/null
}

# Takes Meson options.
configure() {
  if [[ -f $build/build.ninja ]]; then
    (($# == 0)) || meson setup --reconfigure "$build" "$root" "$@" > /dev/null
  else
    # From nothing, a folder compiles faster in one piece.
    meson setup "$build" "$root" -Dunity=on -Dunity_size=100 "$@"
  fi
}
