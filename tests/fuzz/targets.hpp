// The list of fuzz targets. A target passes arbitrary bytes to one of the project's parsers, and passes the result to
// the code that would normally receive it. A target refuses its input by throwing an oa::Error. Any other exception is
// a bug.
#pragma once

#include <algorithm>
#include <array>
#include <stdexcept>
#include <string>
#include <string_view>

#include <objectaudio/dsp/pcm/pcm.hpp>
#include <objectaudio/error.hpp>

namespace oa::fuzz {

/// The code that a parsed scene is fed to. Each fuzz input tries only one use, which is far quicker than trying all.
enum class Use : uint8_t {
  loudspeakers,
  ambisonics,
  wave_field,
  parametric,
  view,
  guard,
  mux,
  opus,
  network,
  archive,
  level,
  iamf,
  serial,
  serial_emission,
  atmos,
  emission,
  site
};
inline constexpr int uses = static_cast<int>(Use::site) + 1;

struct Input {
  Bytes bytes;
  Use use = Use::loudspeakers;

  std::string_view text() const { return {reinterpret_cast<const char*>(bytes.data()), bytes.size()}; }
};

void scene(const Input& input);
void slices(const Input& input);
void wav(const Input& input);
void ixml(const Input& input);
void metadata(const Input& input);
void containers(const Input& input);
void wav_end(const Input& input);
void recording(const Input& input);
void roles(const Input& input);
void adm(const Input& input);
void adm_profile(const Input& input);
void sxml(const Input& input);
void scene_comment(const Input& input);
void serial_bursts(const Input& input);
void serial_frames(const Input& input);
void own_chunk(const Input& input);
void kept_metadata(const Input& input);
void scene_archive(const Input& input);
void iamf_stream(const Input& input);
void iamf_in_mp4(const Input& input);
void rig(const Input& input);
void layout(const Input& input);
void paths(const Input& input);
void cameras(const Input& input);
void lens(const Input& input);
void events(const Input& input);
void marks(const Input& input);
void presets(const Input& input);
void channels(const Input& input);
void settings(const Input& input);
void venues(const Input& input);
void osc(const Input& input);
void freed(const Input& input);
void midi(const Input& input);
void console(const Input& input);
void console_state(const Input& input);
void sdp(const Input& input);
void aes67_packets(const Input& input);
void video(const Input& input);
void headphones(const Input& input);
void sofa(const Input& input);

struct Target {
  std::string_view name;  ///< The target's name, which is also the name of its folder in corpus/.
  void (*run)(const Input&);
  bool makes_a_scene = false;
};

inline constexpr std::array targets = {
    Target{"scene", scene, true},
    Target{"slices", slices, true},
    Target{"wav", wav, true},
    Target{"adm", adm, true},
    Target{"own-chunk", own_chunk, true},
    Target{"sxml", sxml, true},
    Target{"scene-comment", scene_comment, true},
    Target{"serial-bursts", serial_bursts, true},
    Target{"serial-frames", serial_frames, true},
    Target{"kept-metadata", kept_metadata},
    Target{"archive", scene_archive},
    Target{"adm-profile", adm_profile},
    Target{"ixml", ixml},
    Target{"metadata", metadata},
    Target{"containers", containers},
    Target{"wav-end", wav_end},
    Target{"recording", recording},
    Target{"roles", roles},
    Target{"iamf", iamf_stream, true},
    Target{"iamf-mp4", iamf_in_mp4},
    Target{"rig", rig},
    Target{"layout", layout},
    Target{"paths", paths},
    Target{"cameras", cameras},
    Target{"lens", lens},
    Target{"events", events},
    Target{"marks", marks},
    Target{"presets", presets},
    Target{"channels", channels},
    Target{"settings", settings},
    Target{"venues", venues},
#ifdef OBJECTAUDIO_HAVE_LIBLO
    Target{"osc", osc},
#endif
    Target{"freed", freed},
    Target{"midi", midi},
    Target{"console", console},
    Target{"console-state", console_state},
    Target{"sdp", sdp},
    Target{"aes67", aes67_packets},
    Target{"video", video},
    Target{"headphones", headphones},
#ifdef OBJECTAUDIO_HAVE_NETCDF
    Target{"sofa", sofa},
#endif
};

/// Reads a file that is held in memory. The bytes must outlive the result.
inline ReadAt reader_of(Bytes file) {
  return [file](uint64_t offset, std::span<std::byte> to) {
    const Bytes rest = file.subspan(std::min<uint64_t>(offset, file.size()));
    const size_t size = std::min(rest.size(), to.size());
    std::copy_n(rest.begin(), size, to.begin());
    return size;
  };
}

inline void require(bool holds, const char* what) {
  if (!holds) {
    throw std::logic_error(what);
  }
}

/// Runs a step that must not refuse its input, because an earlier step has accepted it. Turns an oa::Error into a
/// std::logic_error, which counts as a bug.
template <class Action>
auto must_succeed(Action action) {
  try {
    return action();
  } catch (const Error& error) {
    throw std::logic_error(error.what());
  }
}

}  // namespace oa::fuzz
