#pragma once

#include <memory>
#include <span>
#include <string_view>

#include <cairo.h>

/// What the scope draws with.

namespace oa {

struct Pixel {
  double x = 0;
  double y = 0;
};

struct Box {
  double left = 0;
  double top = 0;
  double width = 0;
  double height = 0;

  Pixel centre() const { return {left + width / 2, top + height / 2}; }
  Box inset(double margin) const { return {left + margin, top + margin, width - 2 * margin, height - 2 * margin}; }
  bool overlaps(const Box& other) const {
    return left < other.left + other.width && other.left < left + width && top < other.top + other.height &&
           other.top < top + height;
  }
};

struct Colour {
  double red = 0;
  double green = 0;
  double blue = 0;
  double alpha = 1;

  Colour faded(double share) const { return {red, green, blue, alpha * share}; }
};

/// A Cairo image, in units of which 960 by 540 fit into it. The shapes add to the path that `fill` or `stroke` uses up.
class Canvas {
 public:
  /// Throws SettingsError if Cairo cannot make one of that size.
  Canvas(int width_px, int height_px);

  Box bounds() const { return bounds_; }
  void copy_from(const Canvas& other);
  /// With the colours no longer multiplied by alpha, as video has them.
  void write_bgra(std::span<std::byte> pixels) const;

  Canvas& rectangle(const Box& box, double corner_radius = 0);
  Canvas& circle(Pixel centre, double radius);
  /// Angles are azimuths: 0 is up, and positive is to the left.
  Canvas& arc(Pixel centre, double radius, double middle_deg, double width_deg);
  Canvas& line(Pixel from, Pixel to);
  Canvas& polygon(std::initializer_list<Pixel> corners);
  void fill(Colour colour);
  void stroke(Colour colour, double width, bool dashed = false);
  /// A sector that fades from its centre outwards.
  void glow(Pixel centre, double radius, Colour colour, double middle_deg = 0, double width_deg = 360);

  /// Any bytes will do, and none has a meaning.
  double text_width(std::string_view text, double size);
  /// It starts at the point, and is centred on its height.
  void text(std::string_view text, Pixel start, double size, Colour colour);

 private:
  struct Destroy {
    void operator()(cairo_surface_t* surface) const { cairo_surface_destroy(surface); }
    void operator()(cairo_t* context) const { cairo_destroy(context); }
    void operator()(cairo_pattern_t* pattern) const { cairo_pattern_destroy(pattern); }
  };

  cairo_t* context() const { return context_.get(); }

  std::unique_ptr<cairo_surface_t, Destroy> surface_;
  std::unique_ptr<cairo_t, Destroy> context_;
  Box bounds_;
};

/// From a point, towards an azimuth.
Pixel step_from(Pixel start, double azimuth_deg, double length);

}  // namespace oa
