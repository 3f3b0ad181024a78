// `objectaudio convert`: converts between scenes, ADM, Ambisonics and channel-based WAV files. convert/conversion.cpp
// converts one file, and convert/batch.cpp converts many.
// To add an option, extend `ConvertOptions` in convert.hpp and `add_convert_command` here.

#include "cli/commands/convert.hpp"

#include <filesystem>
#include <map>

#include <fmt/format.h>

#include <objectaudio/dsp/audio_view.hpp>
#include <objectaudio/scene/codec/packet_header.hpp>
#include <objectaudio/space/ambisonics.hpp>
#include <objectaudio/text/text.hpp>

#include "cli/commands/commands.hpp"
#include "cli/commands/convert/batch.hpp"
#include "cli/commands/convert/conversion.hpp"
#include "cli/support/terminal.hpp"
#include "cli/support/wav_recorder.hpp"

namespace oa::cli {
namespace {

Report run_convert(const ConvertOptions& options) {
  std::error_code ignored;
  if (options.inputs.size() > 1 || std::filesystem::is_directory(options.inputs.front(), ignored) ||
      std::filesystem::is_directory(options.output, ignored) || options.output.ends_with('/')) {
    return convert_batch(options);
  }
  ConvertOptions single = options;
  single.input = options.inputs.front();
  Progress progress("Converting");
  const std::string kind =
      convert_file(single, [&](double done_s, double total_s) { progress.update(done_s, total_s); });
  const std::map<std::string, const char*> names = {{"oas", "a scene"},    {"adm", "ADM"},           {"ambix", "AmbiX"},
                                                    {"amb", "FuMa"},       {"channels", "channels"}, {"iamf", "IAMF"},
                                                    {"mp4", "IAMF in MP4"}};
  return {fmt::format("Wrote {}, as {}.", printable(options.output), names.at(kind)),
          {{"input", single.input}, {"output", options.output}, {"as", kind}}};
}

}  // namespace

void add_convert_command(CommandLine& command_line) {
  const auto [command, options] = command_line.add(
      "convert", "Convert between scenes, ADM, IAMF, Ambisonics and channels, a file or whole folders", run_convert);
  command.footer(
      R"(Several inputs, or a folder, go into a folder with the same tree. A file counts as done, and is skipped, if its output is at least as new. One that fails does not stop the rest.
  objectaudio convert match.oas -o match-adm.wav
  objectaudio convert match.oas --from 10:00 --to 12:30 --layout 5.1 -o clip.wav
  objectaudio convert mixes.oas --language de --loudness -o german.oas
  objectaudio convert mixes.oas --profile atmos -o master.wav
  objectaudio convert show.oas --video picture.mp4 -o show.mp4
  objectaudio convert season/ -o scenes/ --encoding opus --jobs 4)");
  as_input(command.add_option("input", options.inputs, "Files or folders, or - for a scene on the standard input"))
      ->required()
      ->default_str("");
  as_file(command.add_option(
              "-o,--output", options.output,
              "A .oas, .wav, .amb, .iamf or .mp4 file, or - for the standard output; for several inputs, a folder"))
      ->required();
  as_choice(
      command.add_option("--as", options.kind,
                         "What to make; unless set, what the name says, and oas in a folder. A .wav of a scene is adm"),
      {"oas", "adm", "ambix", "amb", "channels", "iamf", "mp4"});
  as_layout(command.add_option("--layout", options.layout, "Render to this, as render does"),
            {"binaural", "transaural"});
  as_number(command.add_option("--order", options.order,
                               "Of IAMF's world, 3 unless set. Of Ambisonics; unless set, the input's, or else 3"),
            "NUMBER", 1, max_ambisonic_order);
  as_choice(command.add_option("--encoding", options.encoding,
                               "How the audio is stored; unless set, f32, or as in the input from WAV to WAV of the "
                               "same kind. ADM is s24, unless it is an unchanged ADM file"),
            {"f32", "s24", "s16", "opus"});
  add_container_option(command, options.container);
  as_choice(command.add_option("--profile", options.profile,
                               "Write ADM as a Dolby Atmos master, or for emission by ITU-R BS.2168"),
            {"atmos", "emission"});
  as_choice(command.add_option("--codec", options.codec, "Of IAMF; unless set, opus"), {"opus", "flac", "pcm"});
  as_file(
      command.add_option("--video", options.video, "Of an MP4: a file with H.264, VP9 or AV1 video, which is copied"));
  as_number(command.add_option("--bitrate", options.bitrate, "Of Opus, in bits per second for each channel"), "BIT/S",
            6000, 256000);
  as_number(command.add_option("--rate", options.rate_hz, "The sample rate; unless set, the input's"), "HZ",
            min_rate_hz, max_rate_hz);
  add_time_range(command, options, options);
  add_delivery_options(command, options);
  as_number(command.add_option("--slots", options.slots,
                               "Of ADM: channels for the tracks that are born later; unless set, as many as they need"),
            "NUMBER", 0, max_tracks);
  as_number(command.add_option("-j,--jobs", options.jobs, "How many files to convert at once"), "NUMBER", 1, 256);
  command.add_flag("--force", options.force, "In a folder, convert again what is done");
  add_input_options(command, options);
}

}  // namespace oa::cli
