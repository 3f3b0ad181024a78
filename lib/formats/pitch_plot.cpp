#include <array>
#include <map>

#include <fmt/core.h>

#include <objectaudio/dsp/units.hpp>
#include <objectaudio/formats/pitch_plot.hpp>
#include <objectaudio/formats/svg.hpp>

namespace oa {
namespace {

constexpr double title_px = 36;

Area shown_of(const Rig& rig) {
  const Area bounds = rig.bounds();
  const Area area = rig.area();
  return Area{std::min(bounds.left_m, area.left_m), std::max(bounds.right_m, area.right_m),
              std::min(bounds.near_m, area.near_m), std::max(bounds.far_m, area.far_m)}
      .grown(0.5);
}

class Plot {
 public:
  explicit Plot(const Rig& rig)
      : rig_(rig),
        shown_(shown_of(rig)),
        px_per_m_((Svg::width_px - 2 * Svg::margin_px) / std::max(shown_.length_m(), shown_.width_m())),
        svg_(rig.name, height_px()) {}

  std::string draw(std::span<const Event> events, int rate_hz) {
    draw_ground();
    for (int index = 0; index < rig_.size(); ++index) {
      draw_microphone(index);
    }
    for (const Event& event : events) {
      if (event.location) {
        draw_event(event, *event.location, rate_hz);
      }
    }
    draw_key(height_px() - 20);
    return svg_.finish();
  }

 private:
  double height_px() const { return y_px(shown_.near_m) + Svg::margin_px + 16; }
  double x_px(double x_m) const { return Svg::width_px / 2 + (x_m - (shown_.left_m + shown_.right_m) / 2) * px_per_m_; }
  double y_px(double y_m) const { return title_px + Svg::margin_px + (shown_.far_m - y_m) * px_per_m_; }

  void draw_ground() {
    const Area area = rig_.area();
    svg_.add(R"(<rect x="{:.1f}" y="{:.1f}" width="{:.1f}" height="{:.1f}" fill="#1f4a32" stroke="#8fb39c"/>)",
             x_px(area.left_m), y_px(area.far_m), area.length_m() * px_per_m_, area.width_m() * px_per_m_);
    if (rig_.pitch) {
      svg_.add(
          R"(<path d="M{0:.1f} {1:.1f}V{2:.1f}" stroke="#8fb39c"/><circle cx="{0:.1f}" cy="{3:.1f}" r="2.5" fill="#8fb39c"/>)",
          x_px(0), y_px(area.far_m), y_px(area.near_m), y_px(0));
    }
  }

  void draw_microphone(int index) {
    const Microphone& microphone = rig_.microphones[index];
    svg_.add(R"svg(<g transform="translate({:.1f} {:.1f})" opacity="{}"><title>{}</title>)svg",
             x_px(microphone.place_m.x), y_px(microphone.place_m.y), microphone.off ? 0.35 : 1,
             escape_xml(microphone.name));
    if (microphone.aim_deg) {
      svg_.add(R"svg(<path d="M-6 -8L0 -22L6 -8Z" transform="rotate({:.1f})"/>)svg", -*microphone.aim_deg);
    }
    svg_.add(R"(<circle r="10"/><text y="4" font-size="11" text-anchor="middle" fill="#14191c">{}</text></g>)",
             index + 1);
  }

  /// Types differ in shape as well as colour.
  void draw_mark(std::string_view type, double x, double y) {
    if (type == "kick") {
      svg_.add(R"(<circle cx="{:.1f}" cy="{:.1f}" r="4.5" fill="#ffc94d"/>)", x, y);
    } else if (type == "whistle") {
      svg_.add(R"(<path d="M{:.1f} {:.1f}l6.5 11h-13Z" fill="#6fd3ff"/>)", x, y - 7);
    } else {
      svg_.add(R"(<rect x="{:.1f}" y="{:.1f}" width="8" height="8" fill="#ff9ad5"/>)", x - 4, y - 4);
    }
  }

  void draw_event(const Event& event, const Location& at, int rate_hz) {
    ++counts_[event.type];
    svg_.add("<g><title>{} at {:.2f} s: x {:.1f} m, y {:.1f} m, within {:.1f} m</title>", escape_xml(event.type),
             to_seconds(event.start, rate_hz), at.place_m.x, at.place_m.y, at.error_m);
    svg_.add(R"(<circle cx="{:.1f}" cy="{:.1f}" r="{:.1f}" fill="none" stroke="#dfe6e2" stroke-opacity="0.4"/>)",
             x_px(at.place_m.x), y_px(at.place_m.y), at.error_m * px_per_m_);
    draw_mark(event.type, x_px(at.place_m.x), y_px(at.place_m.y));
    svg_.add("</g>");
  }

  void draw_key(double y) {
    double x = Svg::margin_px;
    for (const auto& [type, count] : counts_) {
      draw_mark(type, x + 6, y - 4);
      svg_.add(R"(<text x="{:.0f}" y="{:.0f}">{}: {}</text>)", x + 18, y, escape_xml(type), count);
      x += 130;
    }
    const double bar_m = std::pow(10, std::floor(std::log10(200 / px_per_m_)));
    const double right = Svg::width_px - Svg::margin_px;
    svg_.add(R"(<path d="M{:.1f} {:.0f}v6H{:.1f}v-6" fill="none" stroke="#dfe6e2"/>)", right - bar_m * px_per_m_, y - 8,
             right);
    svg_.add(R"(<text x="{:.1f}" y="{:.0f}" text-anchor="end">{:g} m</text>)", right - bar_m * px_per_m_ - 8, y, bar_m);
  }

  const Rig& rig_;
  Area shown_;
  double px_per_m_;
  std::map<std::string, int> counts_;
  Svg svg_;
};

}  // namespace

std::string plot_pitch(const Rig& rig, std::span<const Event> events, int rate_hz) {
  return Plot(rig).draw(events, rate_hz);
}

}  // namespace oa
