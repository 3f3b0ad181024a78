#include <objectaudio/capture/peak_picker.hpp>
#include <objectaudio/dsp/units.hpp>

namespace oa {
namespace {

constexpr double bearing_blur_deg = 9;
constexpr double deletion_deg = 22;
constexpr double least_evidence = 0.5;
/// With this much, a bin is surely a source's.
constexpr float sure_support = 0.7F;
constexpr int most_misses = 2;

float cosine_to(const Bearing& bearing, Vec3 way) {
  return static_cast<float>(dot(way, {bearing.direction[0], bearing.direction[1], bearing.direction[2]}));
}

/// By Cramer's rule, for a symmetric matrix.
Vec3 solved(const std::array<Vec3, 3>& rows, Vec3 right) {
  const double volume = dot(rows[0], cross(rows[1], rows[2]));
  return Vec3{dot(right, cross(rows[1], rows[2])), dot(right, cross(rows[2], rows[0])),
              dot(right, cross(rows[0], rows[1]))} *
         (1 / volume);
}

}  // namespace

PeakPicker::PeakPicker(const Stage& stage, int cells)
    : stage_(stage), map_(stage), agreement_(witnesses, cells), support_(cells) {
  sightings_.reserve(most_peaks);
}

double PeakPicker::weigh(Vec3 place_m, double blur_deg, BearingFinder& bearings) {
  const auto sharpness = static_cast<float>(1 / square(radians(blur_deg)));
  std::ranges::fill(support_, 0);
  silence(agreement_.view());
  for (int rank = 0; const int microphone : near_) {
    const Vec3 way = normalised(place_m - stage_.places_m[microphone]);
    const std::span<float> agreement = agreement_[rank++];
    for (const Bearing& bearing : bearings.of(microphone)) {
      // Near enough to a Gaussian, and nothing beyond three deviations.
      if (const float room = 1 - sharpness * (1 - cosine_to(bearing, way)) / 4.5F; room > 0 && !bearing.taken) {
        support_[bearing.cell] += agreement[bearing.cell] = bearing.weight * square(square(room));
      }
    }
  }
  double evidence = 0;
  for (size_t cell = 0; cell < support_.size(); ++cell) {
    float strongest = 0;
    for (int rank = 0; support_[cell] > 0 && rank < std::ssize(near_); ++rank) {
      strongest = std::max(strongest, agreement_[rank][cell]);
    }
    evidence += std::sqrt(strongest * std::max(support_[cell] - strongest, 0.0F));
  }
  return evidence;
}

Sighting PeakPicker::refine(Vec3 place_m, BearingFinder& bearings) {
  // Bearings in neighbouring bins and frames are not independent, and a room bends them all alike.
  constexpr double independent_share = 0.1;
  Sighting sighting{place_m};
  near_ = stage_.nearest(place_m, near_storage_);
  for (const double blurs : {2.0, 1.5, 1.2, 1.0, 1.0}) {
    sighting.evidence = weigh(sighting.place_m, blurs * bearing_blur_deg, bearings);
    const double doubt = 1 / square(2 * stage_.spacing_m);
    sighting.sharpness = {{{doubt, 0, 0}, {0, doubt, 0}, {0, 0, doubt}}};
    Vec3 pull;
    for (int rank = 0; const int microphone : near_) {
      const std::span<const float> agreement = agreement_[rank++];
      Vec3 sum;
      for (const Bearing& bearing : bearings.of(microphone)) {
        // It counts for more if another microphone has the same bin from there.
        const double weight =
            agreement[bearing.cell] * (0.1 + std::min(support_[bearing.cell] - agreement[bearing.cell], 1.0F));
        sum = sum + Vec3{bearing.direction[0], bearing.direction[1], bearing.direction[2]} * weight;
      }
      const Vec3 ray_m = sighting.place_m - stage_.places_m[microphone];
      const Vec3 way = normalised(ray_m);
      const double count = independent_share * length(sum);
      const double weight =
          count / (1 + count / 4) / (square(radians(bearing_blur_deg)) * dot(ray_m, ray_m) + square(0.02));
      pull = pull + (normalised(sum) - way * dot(normalised(sum), way)) * (weight * length(ray_m));
      sighting.sharpness[0] = sighting.sharpness[0] + (Vec3{1, 0, 0} - way * way.x) * weight;
      sighting.sharpness[1] = sighting.sharpness[1] + (Vec3{0, 1, 0} - way * way.y) * weight;
      sighting.sharpness[2] = sighting.sharpness[2] + (Vec3{0, 0, 1} - way * way.z) * weight;
    }
    const Vec3 step_m = solved(sighting.sharpness, pull);
    sighting.place_m = sighting.place_m + step_m * std::min(1.0, map_.step_m() / (length(step_m) + 1e-9));
  }
  return sighting;
}

void PeakPicker::take_bearings(Vec3 place_m, BearingFinder& bearings) {
  const auto edge = static_cast<float>(std::cos(radians(deletion_deg)));
  const auto wide_edge = static_cast<float>(std::cos(radians(3 * deletion_deg)));
  for (int microphone = 0; microphone < stage_.size(); ++microphone) {
    const Vec3 way = normalised(place_m - stage_.places_m[microphone]);
    for (Bearing& bearing : bearings.of(microphone)) {
      // A bin that is this source's is so everywhere, however the reflections bend it. One that is not may be a quieter
      // source's in the same direction.
      const float support = support_[bearing.cell];
      if (!bearing.taken && support > 0 && cosine_to(bearing, way) > (support > sure_support ? wide_edge : edge)) {
        bearing.taken = true;
        map_.add(microphone, bearing, -1);
      }
    }
  }
}

std::span<const Sighting> PeakPicker::pick(BearingFinder& bearings) {
  map_.clear();
  for (int microphone = 0; microphone < stage_.size(); ++microphone) {
    for (const Bearing& bearing : bearings.of(microphone)) {
      map_.add(microphone, bearing);
    }
  }
  sightings_.clear();
  for (int misses = 0; misses <= most_misses && sightings_.size() < most_peaks;) {
    const std::optional<Vec3> peak_m = map_.highest();
    if (!peak_m) {
      break;
    }
    const Sighting sighting = refine(*peak_m, bearings);
    map_.pass_over(*peak_m);
    if (sighting.evidence >= least_evidence) {
      take_bearings(sighting.place_m, bearings);
    }
    if (sighting.evidence >= least_evidence && stage_.holds(sighting.place_m, map_.step_m() / 2)) {
      sightings_.push_back(sighting);
    } else {
      ++misses;
    }
  }
  return sightings_;
}

}  // namespace oa
