#include <Eigen/Core>

#include <objectaudio/acoustics/venue_matcher.hpp>
#include <objectaudio/dsp/random.hpp>
#include <objectaudio/dsp/statistics.hpp>

namespace oa {
namespace {

using Features = Eigen::Vector<double, 3 * decay_bands_hz.size()>;

/// The model's three parameters in each band. With `random`, as another recording might have given them.
Features features_of(const RoomProfile& profile, Random* random, double rooms_apart = 0) {
  const auto noise = [&](double deviation) { return random != nullptr ? deviation * random->normal() : 0; };
  const double shared = noise(0.07 + rooms_apart);
  const double middle_s = profile.rt60_s().value_or(1);
  Features features;
  for (size_t band = 0; band < profile.bands.size(); ++band) {
    const BandDecay decay = profile.bands[band].value_or(BandDecay{{0, middle_s, middle_s}, middle_s, middle_s, 0.3});
    const auto first = static_cast<Eigen::Index>(3 * band);
    features[first] = decay.curve.early_share + noise(0.25);
    features[first + 1] = 0.3 * (std::log(decay.curve.early_s) + noise(1));
    features[first + 2] = 6 * (std::log(decay.curve.late_s) + shared + noise(decay.doubt + rooms_apart / 4));
  }
  return features;
}

template <int Inputs, int Outputs>
struct Layer {
  explicit Layer(Random& random) {
    for (double& weight : weights.reshaped()) {
      weight = 2 * random.normal() / std::sqrt(Inputs);
    }
    for (double& bias : biases) {
      bias = random.normal();
    }
  }

  Eigen::Vector<double, Outputs> sums(const Eigen::Vector<double, Inputs>& given) {
    input = given;
    return weights * input + biases;
  }
  Eigen::Vector<double, Outputs> fire(const Eigen::Vector<double, Inputs>& given) {
    return sums(given).unaryExpr(&logistic);
  }

  /// Steps against the error of its sums, and gives the error of the sums that made its input.
  Eigen::Vector<double, Inputs> learn(const Eigen::Vector<double, Outputs>& error, double rate) {
    Eigen::Vector<double, Inputs> earlier = (weights.transpose() * error).array() * input.array() * (1 - input.array());
    weights -= rate * error * input.transpose();
    biases -= rate * error;
    return earlier;
  }

  Eigen::Matrix<double, Outputs, Inputs> weights;
  Eigen::Vector<double, Outputs> biases;
  Eigen::Vector<double, Inputs> input;
};

}  // namespace

double network_log_odds(const RoomProfile& profile, const std::string& venue, std::span<const Enrolment> venues) {
  constexpr int examples = 40000;
  constexpr double unknown_rooms_apart = 0.4;
  std::vector<const RoomProfile*> own;
  for (const Enrolment& enrolment : venues) {
    if (enrolment.venue == venue) {
      own.push_back(&enrolment.profile);
    }
  }
  Random random(1);
  Layer<Features::RowsAtCompileTime, 12> first(random);
  Layer<12, 6> second(random);
  Layer<6, 1> last(random);
  const Features centre = features_of(*own.front(), nullptr);
  const auto log_odds = [&](const Features& features) {
    return last.sums(second.fire(first.fire(features - centre)))[0];
  };
  for (int example = 0; example < examples; ++example) {
    // One in four is the venue's. The rest are other venues', and rooms that no one has enrolled.
    const bool is_own = example % 4 == 0;
    const Enrolment& other = venues[random.bits() % venues.size()];
    const Features features = is_own ? features_of(*own[random.bits() % own.size()], &random)
                                     : features_of(other.profile, &random,
                                                   example % 4 == 1 || other.venue == venue ? unknown_rooms_apart : 0);
    const double rate = 0.1 * (1 - static_cast<double>(example) / examples);
    first.learn(
        second.learn(last.learn(Eigen::Vector<double, 1>(logistic(log_odds(features)) - (is_own ? 1 : 0)), rate), rate),
        rate);
  }
  return log_odds(features_of(profile, nullptr));
}

}  // namespace oa
