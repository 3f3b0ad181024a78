#include <objectaudio/simulate/sounds.hpp>
#include <objectaudio/simulate/weather.hpp>

namespace oa {
namespace {

constexpr double air_density_kg_m3 = 1.2;
constexpr double windshield_diameter_m = 0.1;
constexpr double windshield_area_m2 = 0.03;  ///< Seen from above.
/// An estimate of how a windshield's shell answers a blow.
constexpr double shell_hz = 1200;
constexpr double shell_q = 1.2;
/// Smaller drops are not heard over a crowd. The peak SPL of one this size is an estimate.
constexpr double smallest_drop_mm = 1;
constexpr double smallest_drop_db = 72;

}  // namespace

WindField::WindField(Vec3 mean_m_s, double gust_m_s, uint64_t seed) : mean_m_s_(mean_m_s) {
  // From about the size of a stadium down to a few metres, below which eddies average out along a path.
  constexpr int eddies = 24;
  constexpr double longest_m = 300;
  constexpr double shortest_m = 5;
  if (gust_m_s == 0) {
    return;
  }
  const auto wavelength_m = [](int index) {
    return longest_m * std::pow(shortest_m / longest_m, index / (eddies - 1.0));
  };
  // An eddy's speed goes as the cube root of its size. A quarter of its square is its variance along any one line.
  double variance = 0;
  for (int index = 0; index < eddies; ++index) {
    variance += square(std::cbrt(wavelength_m(index))) / 4;
  }
  Random random(seed);
  for (int index = 0; index < eddies; ++index) {
    const double speed_m_s = gust_m_s * std::cbrt(wavelength_m(index)) / std::sqrt(variance);
    const double wavenumber_rad_m = 2 * pi / wavelength_m(index);
    const double azimuth_deg = random.between(0, 360);
    // Air is not compressed, so it moves along the wave's crests.
    eddies_.push_back({unit_vector({azimuth_deg}) * wavenumber_rad_m, unit_vector({azimuth_deg + 90}) * speed_m_s,
                       random.between(0, 2 * pi), speed_m_s * wavenumber_rad_m});
  }
}

Vec3 WindField::along(Vec3 from_m, Vec3 to_m, double time_s) const {
  const Vec3 upwind_m = (from_m + to_m) * 0.5 - mean_m_s_ * time_s;
  Vec3 wind_m_s = mean_m_s_;
  for (const Eddy& eddy : eddies_) {
    const double half_turn_rad = dot(eddy.wavenumber_rad_m, to_m - from_m) / 2;
    const double path_mean = half_turn_rad == 0 ? 1 : std::sin(half_turn_rad) / half_turn_rad;
    const double phase_rad = dot(eddy.wavenumber_rad_m, upwind_m) + eddy.phase_rad + eddy.turnover_rad_s * time_s;
    wind_m_s = wind_m_s + eddy.velocity_m_s * (path_mean * std::cos(phase_rad));
  }
  return wind_m_s;
}

WindshieldNoise::WindshieldNoise(const Weather& weather, double mean_wind_m_s, int rate_hz, uint64_t seed)
    : random_(seed),
      smoothing_(-std::expm1(-1 / (0.02 * rate_hz))),
      shell_(Biquad::band_pass(shell_hz, rate_hz, shell_q)),
      // The band-pass's response to a unit impulse starts at its bandwidth, in radians a sample.
      drop_gain_(gain_from_db(smallest_drop_db - full_scale_spl_db) * rate_hz * shell_q / (2 * pi * shell_hz)) {
  // Eddies that are smaller than the windshield cancel over its surface, so the spectrum falls above their frequency.
  const double corner_hz = std::clamp(mean_wind_m_s / windshield_diameter_m, 20.0, 400.0);
  rumble_ = Biquad::low_pass(corner_hz, rate_hz);
  const double noise_bandwidth_hz = corner_hz * pi / (2 * std::numbers::sqrt2);
  const double full_scale_pa = 20e-6 * gain_from_db(full_scale_spl_db);
  rumble_gain_ =
      weather.buffeting * air_density_kg_m3 / 2 / full_scale_pa * std::sqrt(rate_hz / (2 * noise_bandwidth_hz));

  if (weather.rain_mm_h > 0) {
    // Marshall and Palmer's law: the number of drops in the air falls exponentially with their diameter.
    constexpr double drops_m3_mm = 8000;
    constexpr double falling_m_s = 4.5;
    drop_spread_mm_ = std::pow(weather.rain_mm_h, 0.21) / 4.1;
    const double drops_m3 = drops_m3_mm * drop_spread_mm_ * std::exp(-smallest_drop_mm / drop_spread_mm_);
    drop_chance_ = drops_m3 * falling_m_s * windshield_area_m2 / rate_hz;
  }
}

void WindshieldNoise::set_wind(double speed_m_s) { wanted_rumble_ = rumble_gain_ * square(speed_m_s); }

double WindshieldNoise::next_drop() {
  if (random_.between(0, 1) >= drop_chance_) {
    return 0;
  }
  // The blow is the drop's momentum. Its mass goes as the cube of its diameter, and its speed as the square root.
  // Drops break up before they pass 5 mm.
  const double diameter_mm = std::min(smallest_drop_mm - drop_spread_mm_ * std::log1p(-random_.between(0, 1)), 5.0);
  return drop_gain_ * std::pow(diameter_mm / smallest_drop_mm, 3.5);
}

double WindshieldNoise::next() {
  present_rumble_ += smoothing_ * (wanted_rumble_ - present_rumble_);
  shell_.flush_tiny_state();
  const double rumble = present_rumble_ * rumble_.process(random_.normal());
  return rumble + shell_.process(next_drop());
}

}  // namespace oa
