// The GainCalculator that encodes tracks into Ambisonics, in the AmbiX convention (ACN order, SN3D normalisation). A
// point source is encoded as a plane wave, and an object with an extent as the mean of the plane waves that it covers,
// so an object's gain to the W channel is always 1. A bed's LFE channel goes to W only.
// A divergent object is the weighted mean of its three sources. Channel lock and zones need loudspeakers, and are
// ignored.

#pragma once

#include <objectaudio/render/core/field_view.hpp>
#include <objectaudio/render/core/gain_calculator.hpp>
#include <objectaudio/render/extent/spreader.hpp>

namespace oa {

class AmbisonicGains : public GainCalculator {
 public:
  /// Where to put an input field whose order is lower than the output's.
  enum class LowerOrders : uint8_t {
    mixed_in,  ///< The field is added to the first channels of the output.
    apart,     ///< Each lower order gets extra outputs of its own, so that it can have its own decoder.
  };

  explicit AmbisonicGains(int order, LowerOrders lower_orders = LowerOrders::mixed_in);

  /// The index of the first output for fields of the given order. With `LowerOrders::apart`, the full order's channels
  /// come first, then those of each lower order down to 0. Otherwise the index is always 0.
  int first_output_of(int order) const;

  int outputs() const override { return outputs_; }
  void calculate(const TrackInfo& track, const Placement& placement, const Listener& listener,
                 std::span<float> gains) override;

 private:
  void encode(const ApparentSource& sound, std::span<float> gains);
  void encode_modified(const TrackInfo& track, const Placement& placement, const Listener& listener,
                       std::span<float> gains);

  FieldFormat format_;
  LowerOrders lower_orders_;
  int outputs_;
  Spreader spreader_;
  FieldView fields_;
  std::vector<float> point_gains_;
  std::vector<float> spread_gains_;
  std::vector<float> source_gains_;
};

}  // namespace oa
