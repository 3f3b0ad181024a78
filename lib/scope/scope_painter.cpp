#include <fmt/core.h>

#include <objectaudio/dsp/units.hpp>
#include <objectaudio/scope/backdrop.hpp>
#include <objectaudio/scope/scope_painter.hpp>
#include <objectaudio/space/room_cube.hpp>

namespace oa {
namespace {

using Mark = ScopeState::Mark;

constexpr Colour amber{1, 0.79, 0.3};
constexpr Colour sky{0.44, 0.83, 1};
constexpr Colour rose{1, 0.6, 0.84};
constexpr Colour mint{0.5, 0.93, 0.72};
constexpr Colour alarm_colour{1, 0.42, 0.37};
constexpr double strip_height = 40;
constexpr double label_size = 13;

Colour colour_of(std::string_view label, TrackKind kind) {
  if (label == "kick" || label == "whistle") {
    return label == "kick" ? amber : sky;
  }
  return kind == TrackKind::object ? rose : mint;
}

/// Cut between two letters.
std::string shortened(Canvas& canvas, std::string_view text, double most_width) {
  constexpr size_t most_bytes = 96;
  if (text.size() <= most_bytes && canvas.text_width(text, label_size) <= most_width) {
    return std::string(text);
  }
  for (size_t size = std::min(text.size() - 1, most_bytes); size > 0; --size) {
    std::string cut = std::string(text.substr(0, size)) + "…";
    if ((text[size] & 0xC0) != 0x80 && canvas.text_width(cut, label_size) <= most_width) {
      return cut;
    }
  }
  return "…";
}

}  // namespace

class ScopePainter::Picture {
 public:
  Picture(std::optional<Rig> rig, int width_px, int height_px, double backdrop)
      : rig_(std::move(rig)), under_(width_px, height_px), canvas_(width_px, height_px), map_(map_for(0)) {
    under_.rectangle(under_.bounds().inset(2), 14).fill(ink.faded(backdrop));
    if (rig_) {
      draw_venue(*rig_, map_, under_);
    }
  }

  void paint(const ScopeState& state, std::span<std::byte> pixels) {
    canvas_.copy_from(under_);
    labels_.clear();
    map_ = map_for(state.reach_m());
    if (!rig_) {
      draw_floor(state, map_, canvas_);
    }
    listener_centred_ = !rig_ && state.reach_m() == 0;
    ring_ = listener_centred_ ? 0.44 * std::min(map_.box().width, map_.box().height) : 20;
    crowding_ = std::sqrt(std::max(static_cast<double>(state.marks().size()) / 6, 1.0));
    draw_viewpoint(state.viewpoint());
    draw_play(state.sightings());
    for (const Mark& mark : state.marks()) {
      draw_mark(mark, state.viewpoint());
    }
    std::ranges::for_each(state.sightings(), [&](const auto& sighting) { draw_sighting(sighting); });
    draw_labels(state);
    draw_meters(state);
    canvas_.write_bgra(pixels);
  }

 private:
  GroundMap map_for(double reach_m) const {
    Box box = canvas_.bounds().inset(26);
    box.height -= strip_height;
    const double side_m = 2.2 * std::max(reach_m, 1.0);
    return {rig_ ? area_shown_of(*rig_) : Area::centred(side_m, side_m), box};
  }

  /// Whatever has no place in the world lies on a ring round the listener.
  Pixel place_of(const Position& position, const Viewpoint& view) const {
    if (const auto* world = std::get_if<WorldPosition>(&position)) {
      return map_.at(world->place_m);
    }
    Direction direction;
    if (const auto* locked = std::get_if<HeadLocked>(&position)) {
      direction = locked->direction;
      direction.azimuth_deg += view.orientation.yaw_deg;
    } else {
      const auto* room = std::get_if<RoomPosition>(&position);
      direction = room != nullptr ? cube_to_polar(room->cube) : std::get<Direction>(position);
    }
    return step_from(map_.at(view.place_m), direction.azimuth_deg,
                     ring_ * std::cos(radians(direction.elevation_deg)) * std::clamp(direction.distance, 0.0, 1.0));
  }

  void draw_viewpoint(const Viewpoint& view) {
    constexpr double lens_deg = 70;
    const Pixel at = map_.at(view.place_m);
    const double yaw_deg = wrap_degrees(view.orientation.yaw_deg);
    const double seen_deg = 2 * degrees(std::atan(std::tan(radians(lens_deg / 2)) / view.zoom));
    canvas_.glow(at, listener_centred_ ? ring_ : 150, chalk.faded(0.35), yaw_deg, seen_deg);
    canvas_.circle(at, ring_).stroke(chalk.faded(0.25), 1);
    if (listener_centred_) {
      for (int hour = 0; hour < 12; ++hour) {
        canvas_.line(step_from(at, 30 * hour, ring_ - 5), step_from(at, 30 * hour, ring_ + 5));
      }
      canvas_.circle(at, ring_ * std::cos(radians(45))).stroke(chalk.faded(0.12), 1);
    }
    canvas_
        .polygon({step_from(at, yaw_deg, 11), step_from(at, yaw_deg + 140, 10), step_from(at, yaw_deg, -3),
                  step_from(at, yaw_deg - 140, 10)})
        .fill(chalk);
  }

  static double strength_of(const ScopeState::Sighting& sighting) {
    return std::clamp(2 - 2 * sighting.age_s / ScopeState::event_shown_s, 0.0, 1.0);
  }

  /// From each kick to the next.
  void draw_play(std::span<const ScopeState::Sighting> sightings) {
    const ScopeState::Sighting* last = nullptr;
    for (const ScopeState::Sighting& sighting : sightings) {
      if (sighting.event.type != "kick") {
        continue;
      }
      if (last != nullptr) {
        canvas_.line(map_.at(last->event.location->place_m), map_.at(sighting.event.location->place_m))
            .stroke(amber.faded(0.6 * strength_of(*last)), 1.5);
      }
      last = &sighting;
    }
  }

  void draw_mark(const Mark& mark, const Viewpoint& view) {
    const double fullness = mark.fullness();
    const Colour colour = colour_of(mark.label, mark.kind);
    const bool placed = std::holds_alternative<WorldPosition>(mark.position);
    if (mark.kind != TrackKind::object) {
      const Pixel centre = placed ? place_of(mark.position, view) : map_.at(view.place_m);
      canvas_.circle(centre, placed ? 20 : ring_)
          .stroke(colour.faded(0.5 * fullness), (listener_centred_ ? 14 : 6) * fullness);
      return;
    }
    const Pixel at = place_of(mark.position, view);
    const double size = placed || listener_centred_ ? 1 : 0.4;
    canvas_.glow(at, size * (8 + 56 * fullness / crowding_), colour.faded(std::min(1.6 * fullness, 0.8)));
    if (mark.alive) {
      canvas_.circle(at, 2.5 + 3 * size * fullness).fill(colour);
    }
  }

  void draw_sighting(const ScopeState::Sighting& sighting) {
    constexpr double ripple_s = 0.7;
    const Location& location = *sighting.event.location;
    const Pixel at = map_.at(location.place_m);
    const double strength = strength_of(sighting);
    const Colour colour = colour_of(sighting.event.type, TrackKind::object).faded(strength);
    const double error = std::clamp(location.error_m * map_.units_per_m(), 0.0, map_.box().height / 2);
    canvas_.circle(at, error).fill(colour.faded(0.12));
    canvas_.circle(at, error).stroke(colour.faded(0.9), 1.2, true);
    if (const double way = sighting.age_s / ripple_s; way < 1) {
      canvas_.circle(at, 6 + 40 * std::sqrt(way)).stroke(colour.faded(1 - way), 2.5);
    }
    if (sighting.event.type == "whistle") {
      canvas_.polygon({step_from(at, 0, 7), step_from(at, 120, 7), step_from(at, 240, 7)}).fill(colour);
    } else {
      canvas_.circle(at, 4).fill(colour);
    }
  }

  /// It goes on the side that has room, and is left out if another is in the way.
  void draw_label(std::string_view label, Pixel at, Colour colour) {
    constexpr size_t most_labels = 16;
    if (label.empty() || labels_.size() == most_labels) {
      return;
    }
    const std::string text = shortened(canvas_, label, 190);
    const double width = canvas_.text_width(text, label_size) + 14;
    for (const double left : {at.x + 12, at.x - 12 - width}) {
      const Box box{left, at.y - 11, width, 22};
      if (left > 4 && left + width < canvas_.bounds().width - 4 &&
          std::ranges::none_of(labels_, [&](const Box& other) { return other.overlaps(box); })) {
        labels_.push_back(box);
        canvas_.rectangle(box, 6).fill(ink.faded(0.75 * colour.alpha));
        canvas_.text(text, {left + 7, at.y}, label_size, colour);
        return;
      }
    }
  }

  bool is_labelled_in_place(const Mark& mark) const {
    return mark.kind == TrackKind::object &&
           (listener_centred_ || std::holds_alternative<WorldPosition>(mark.position));
  }

  void draw_labels(const ScopeState& state) {
    const auto sightings = state.sightings();
    std::for_each(sightings.rbegin(), sightings.rend(), [&](const ScopeState::Sighting& sighting) {
      const Location& location = *sighting.event.location;
      // Below a metre, the circle is hidden by the mark, and the figure would only flicker past.
      draw_label(location.error_m < 1 ? sighting.event.type
                                      : fmt::format("{} ±{:.0f} m", sighting.event.type, location.error_m),
                 map_.at(location.place_m),
                 colour_of(sighting.event.type, TrackKind::object).faded(strength_of(sighting)));
    });
    for (const Mark& mark : state.marks()) {
      const bool of_event =
          std::ranges::any_of(sightings, [&](const auto& seen) { return seen.event.track_id == mark.id; });
      if (mark.alive && !of_event && is_labelled_in_place(mark)) {
        draw_label(mark.label, place_of(mark.position, state.viewpoint()), chalk);
      }
    }
  }

  /// For the tracks that have no label on the map.
  void draw_meters(const ScopeState& state) {
    constexpr double meter_width = 150;
    constexpr double spacing = 22;
    const Box strip = canvas_.bounds().inset(24);
    double left = strip.left;
    const double top = strip.top + strip.height - 4;
    for (const Mark& mark : state.marks()) {
      if (!mark.alive || is_labelled_in_place(mark) || left + meter_width > strip.left + strip.width) {
        continue;
      }
      canvas_.text(shortened(canvas_, mark.label.empty() ? mark.group : mark.label, meter_width), {left, top - 12},
                   label_size, chalk);
      canvas_.rectangle({left, top, meter_width, 6}, 3).fill(chalk.faded(0.18));
      canvas_.rectangle({left, top, 6 + (meter_width - 6) * mark.fullness(), 6}, 3)
          .fill(mark.level_db > 0 ? alarm_colour : colour_of(mark.label, mark.kind));
      left += meter_width + spacing;
    }
  }

  std::optional<Rig> rig_;
  Canvas under_;  ///< What never changes.
  Canvas canvas_;
  GroundMap map_;
  bool listener_centred_ = false;
  double ring_ = 0;
  double crowding_ = 1;  ///< Many glows would merge into one, so they shrink by this.
  std::vector<Box> labels_;
};

ScopePainter::ScopePainter(std::optional<Rig> rig, int width_px, int height_px, double backdrop)
    : picture_(std::make_unique<Picture>(std::move(rig), width_px, height_px, backdrop)) {}

ScopePainter::~ScopePainter() = default;

void ScopePainter::paint(const ScopeState& state, std::span<std::byte> pixels) { picture_->paint(state, pixels); }

}  // namespace oa
