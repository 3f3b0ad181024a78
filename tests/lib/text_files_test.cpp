#include <gmock/gmock.h>

#include <objectaudio/formats/event_log.hpp>
#include <objectaudio/formats/pitch_plot.hpp>
#include <objectaudio/formats/rig_file.hpp>
#include <objectaudio/formats/trajectory_file.hpp>

#include "support/files.hpp"

namespace oa::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;

class TextFiles : public testing::Test {
 protected:
  Rig rig(const std::string& name, std::string_view text) { return read_rig(scratch.write(name, text), warnings); }
  std::string rig_error(const std::string& name, std::string_view text) {
    return error_of([&] { rig(name, text); });
  }

  Scratch scratch;
  Warnings warnings;
};

std::string utf16(std::string_view latin1) {
  std::string text = "\xFF\xFE";
  for (const char letter : latin1) {
    text += {letter, '\0'};
  }
  return text;
}

TEST_F(TextFiles, ARigInJson) {
  const Rig read =
      rig("rig.json",
          R"({"pitch": {"length": 40, "width": 20}, "temperature": 5, "viewpoint": {"position": [0, -30, 8], "yaw": 10},
    "microphones": [{"name": "a", "position": [1, 2, 3], "aim": -90, "sensitivity": 0.7},
                    {"name": "b", "position": [0.8, 2, 3], "pattern": 0, "off": true, "behind": "a"}]})");
  EXPECT_EQ(read.area(), (Area{-20, 20, -10, 10}));
  EXPECT_EQ(read.temperature_c, 5);
  EXPECT_EQ(read.viewpoint, (Viewpoint{{0, -30, 8}, {10, 0, 0}}));
  ASSERT_EQ(read.size(), 2);
  EXPECT_NEAR(read.microphones[0].gain_towards({9, 2, 3}), 1, 1e-12);
  EXPECT_NEAR(read.microphones[0].gain_towards({-9, 2, 3}), -0.5, 1e-12);
  EXPECT_EQ(read.microphones[0].sensitivity, 0.7);
  EXPECT_TRUE(read.microphones[1].off);
  EXPECT_EQ(read.microphones[1].behind, 0);
  EXPECT_TRUE(warnings.empty());
  EXPECT_EQ(rig_to_json(rig("again.json", rig_to_json(read))), rig_to_json(read));
}

TEST_F(TextFiles, ARigAsSpreadsheetsSaveIt) {
  for (const std::string& text :
       {std::string("name,x,y,z,aim\nSüd,-1.5,36,0.8,180\n"),
        std::string("\xEF\xBB\xBFsep=;\r\nName;X (m);Y (m);Z (m);Aim\r\n\r\nSüd;-1,5;36;0,8;180\r\n"),
        std::string("Our ground\n\naim\tz\ty\tx\tname\r 180 \t0.8\t36\t-1.5\t\"Süd\""),
        std::string("name,x (cm),y (cm),z (cm),aim\nSüd,-150,3600,80,180"),
        std::string("name,x,y,z,aim\nS\374d,-1.5,36,0.8,180\n"),
        utf16("name,x,y,z,aim\r\nS\374d,-1.5,36,0.8,180\r\n")}) {
    const Rig read = rig("rig.csv", text);
    ASSERT_EQ(read.size(), 1) << text;
    EXPECT_EQ(read.microphones[0].name, "Süd") << text;
    EXPECT_LT(distance(read.microphones[0].place_m, {-1.5, 36, 0.8}), 1e-9) << text;
    EXPECT_EQ(read.microphones[0].aim_deg, 180) << text;
  }
}

TEST_F(TextFiles, ABadRigNamesTheFileAndThePlace) {
  EXPECT_THAT(error_of([&] { read_rig(scratch.path("absent.json"), warnings); }), HasSubstr("absent.json"));
  EXPECT_THAT(rig_error("r.json", "{\n\"microphones\": [\n{]}"), AllOf(HasSubstr("r.json"), HasSubstr("line 3")));
  EXPECT_THAT(rig_error("r.json", R"({"microphones": [{"position": [0, 0, 0]}, {"position": "left"}]})"),
              AllOf(HasSubstr("r.json, microphone 2"), HasSubstr("left")));
  EXPECT_THAT(rig_error("r.json", R"({"temperature": 288, "microphones": []})"),
              AllOf(HasSubstr("288"), HasSubstr("Celsius")));
  EXPECT_THAT(rig_error("r.json", R"({"microphones": [{"position": [0, 0], "behind": "nobody"}]})"),
              HasSubstr("nobody"));
  EXPECT_THAT(rig_error("r.csv", "name,x,y,z,aim\na,1,2,3,0\nb,1,two,3,0\n"),
              AllOf(HasSubstr("r.csv"), HasSubstr("line 3"), HasSubstr("two")));
  EXPECT_THAT(rig_error("r.csv", ""), HasSubstr("r.csv"));
}

TEST_F(TextFiles, AMisspeltKeyGetsTheNearestRightOne) {
  rig("r.json", R"({"temprature": 5, "microphones": [{"position": [0, 0, 0]}]})");
  EXPECT_THAT(warnings, testing::ElementsAre(AllOf(HasSubstr("temprature"), HasSubstr("temperature"))));
}

TEST_F(TextFiles, ATrajectoryForEachChannel) {
  const Trajectory path =
      read_trajectory(scratch.write("t.csv", "time,channel,x,y,z\n0,1,0,0,0\n0,2,5,5,0\n2,1,10,-4,2\n"), warnings);
  EXPECT_EQ(path.at(1, 0.5), Position(WorldPosition{{2.5, -1, 0.5}}));
  EXPECT_EQ(path.at(2, 0.5), Position(WorldPosition{{5, 5, 0}}));
  EXPECT_FALSE(path.at(3, 0.5));
  EXPECT_THAT(error_of([&] { read_trajectory(scratch.write("t.csv", "time,azimuth,elevation\n0,0,95\n"), warnings); }),
              AllOf(HasSubstr("line 2"), HasSubstr("95")));
}

TEST(EventLog, HasTheDocumentedFields) {
  EXPECT_EQ(
      event_to_json({1, "kick", 592560, 3840, 0.93, 4, Location{{-3.1, 20.4, 0.2}, 0.4, Fix::tdoa, 7}}, 48000),
      R"({"type":"kick","time":12.3450,"duration":0.080,"confidence":0.93,"channel":4,"x":-3.10,"y":20.40,"z":0.20,"error":0.40,"fix":"tdoa","microphones":7})");
}

TEST(PitchPlot, NamesStayText) {
  const std::string svg =
      plot_pitch({.name = "<b>Ground</b>", .microphones = {{.name = "</text><script>&"}}}, {}, 48000);
  EXPECT_THAT(svg, AllOf(HasSubstr("&#60;script&#62;&#38;"), testing::Not(HasSubstr("<script")),
                         testing::Not(HasSubstr("<b>"))));
}

}  // namespace
}  // namespace oa::test
