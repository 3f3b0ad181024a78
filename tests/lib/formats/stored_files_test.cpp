// Opens the rigs, cameras, view paths, SDP files and headphone filters that release 1.1 stored in tests/fixtures. Those
// files never change. tests/pipelines/files/test_stored_forms.py opens the streams and the console's states.

#include <gmock/gmock.h>

#include <objectaudio/aes67/sdp_reader.hpp>
#include <objectaudio/formats/camera_file.hpp>
#include <objectaudio/formats/rig_file.hpp>
#include <objectaudio/formats/trajectory_file.hpp>
#include <objectaudio/render/binaural/binaural_filters.hpp>

#include "support/files.hpp"

namespace oa::test {
namespace {

class StoredFiles : public testing::Test {
 protected:
  void TearDown() override { EXPECT_THAT(warnings, testing::IsEmpty()); }
  static std::string path_of(const std::string& name) { return OBJECTAUDIO_FIXTURES "/" + name; }

  Warnings warnings;
};

TEST_F(StoredFiles, ARigHasItsChannelsDelaysGainsRolesAndSurvey) {
  for (const char* name : {"rig-v1-keys.csv", "rig-v1-keys.json"}) {
    const std::vector<Microphone> microphones = read_rig(path_of(name), warnings).microphones;
    ASSERT_EQ(microphones.size(), 5) << name;
    EXPECT_EQ(microphones[0].survey_m, 0.05) << name;
    EXPECT_DOUBLE_EQ(microphones[1].delay_s, 0.0035) << name;
    EXPECT_EQ(microphones[2].gain_db, -2.5) << name;
    EXPECT_TRUE(microphones[3].off) << name;
    EXPECT_EQ(microphones[4].role, MicrophoneRole::crowd) << name;
    EXPECT_EQ(microphones[4].place_m, (Vec3{0, -25, 3})) << name;
  }
  const Rig rig = read_rig(path_of("rig-v1-keys.json"), warnings);
  EXPECT_EQ(rig.survey_m, 0.5);
  EXPECT_EQ(rig.registration_m, 1.5);
}

TEST_F(StoredFiles, CamerasHaveTheirViewpointsAndLenses) {
  for (const char* name : {"cameras-v1.csv", "cameras-v1.json"}) {
    const std::vector<Camera> cameras = read_cameras(path_of(name), warnings);
    ASSERT_EQ(cameras.size(), 2) << name;
    EXPECT_EQ(cameras[0].viewpoint, (Viewpoint{{0, -48, 10}, {5, -12, 1}, 2, 55})) << name;
    EXPECT_EQ(cameras[1].name, "close-up");
    EXPECT_EQ(cameras[1].freed_id, 7) << name;
    // The lens's focal length goes from 1 to 5 half-widths of the picture.
    EXPECT_NEAR(cameras[1].lens.zoomed({}, 500).zoom, 3, 1e-6) << name;
  }
}

TEST_F(StoredFiles, ARecordedViewPathHasItsFieldOfView) {
  const ViewSettings view = read_view_path(path_of("view-path-v1-fov.csv"), warnings).at(0.06);
  EXPECT_EQ(view.zoom, 2);
  EXPECT_EQ(view.fov_deg, 55);
}

TEST_F(StoredFiles, TheSdpOfARedundantSenderHasTwoLegsForEachStream) {
  const std::vector<aes67::StreamDescription> streams = aes67::read_sdp_files(path_of("aes67-v1.sdp"), warnings);
  ASSERT_EQ(streams.size(), 2);
  EXPECT_EQ(streams[0].format_text(), "L16/48000/4");
  EXPECT_EQ(streams[1].format_text(), "L16/48000/2");
  EXPECT_EQ(streams[1].packet_samples, 12);
  ASSERT_EQ(streams[1].legs.size(), 2);
  EXPECT_EQ(streams[1].legs[0].port, 42002);
  EXPECT_EQ(streams[1].legs[1].port, 42012);
  EXPECT_EQ(streams[1].legs[1].payload_type, 98);
  EXPECT_EQ(streams[1].legs[1].media_clock_offset, 0);
}

// The filters have two taps. Those of order 0 count up in steps of 1/32, and those of order 1 count down.
TEST_F(StoredFiles, HeadphoneFiltersHaveTheirTapsInOrder) {
  const std::string file = read_file(path_of("headphones-v1.bin"));
  const Bytes bytes = std::as_bytes(std::span(file));
  const BinauralFilters filters = BinauralFilters::from_stored(bytes);
  EXPECT_EQ(filters.rate_hz, 48000);
  EXPECT_EQ(filters.lead_samples, 1);
  EXPECT_EQ(filters.head_gain, 0.5);
  ASSERT_EQ(filters.orders.size(), 2);
  EXPECT_EQ(filters.orders[0][1][0], 3.0 / 32);
  EXPECT_EQ(filters.orders[1][7][1], -16.0 / 32);
  EXPECT_TRUE(std::ranges::equal(filters.stored(), bytes));
}

}  // namespace
}  // namespace oa::test
