// Tests reading files as other trades and programs write them: a surveyor's points, the tables of CAD programs and
// NumPy, a tracker's paths, a lens maker's counts, and event logs that have been through jq.

#include <gmock/gmock.h>

#include <objectaudio/formats/camera_file.hpp>
#include <objectaudio/formats/layout_file.hpp>
#include <objectaudio/formats/rig_file.hpp>
#include <objectaudio/formats/trajectory_file.hpp>
#include <objectaudio/search/event_import.hpp>

#include "support/files.hpp"

namespace oa::test {
namespace {

using testing::AllOf;
using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;

class ForeignFiles : public testing::Test {
 protected:
  /// Reads `text` with one of the library's readers. `warnings` then has those of this file alone.
  template <class Result>
  Result read(Result (*reader)(const std::string&, Warnings&), std::string_view text) {
    warnings.clear();
    return reader(scratch.write("f.txt", text), warnings);
  }
  template <class Result>
  std::string refusal(Result (*reader)(const std::string&, Warnings&), std::string_view text) {
    return error_of([&] { read(reader, text); });
  }
  Vec3 first_microphone_m(std::string_view text) { return read(read_rig, text).microphones.at(0).place_m; }

  Scratch scratch;
  Warnings warnings;
};

TEST_F(ForeignFiles, ATableFromCadOrNumpyIsReadInMetres) {
  for (const char* text :
       {"Name,Position X,Position Y,Position Z\na,-2.5400,25.4000,0.2540\n", "pos_z,pos_y,pos_x\n0.254,25.4,-2.54\n",
        "X-Koordinate in m;Y-Koordinate in m;Z-Koordinate in cm\n-2,54;25,4;25,4\n",
        "x (in),y (in),z (in)\n-100,1000,10\n", "x;y (mm);z\n-2.54;25\u2019400;0.254\n",
        "Made by tape\nname   x      y     z\n  a   -2.54  25.4  0.254  \n",
        "# x y z\n-2.540000e+00 2.540000e+01 2.540000e-01\n", "#  x  y  z\n1  -2.54  25.4  0.254\n"}) {
    EXPECT_LT(distance(first_microphone_m(text), {-2.54, 25.4, 0.254}), 1e-9) << text;
    EXPECT_THAT(warnings, testing::Each(HasSubstr(R"(the column "#" is ignored)"))) << text;
  }
  EXPECT_THAT(refusal(read_rig, "x y z aim\n1 2 3 0\n4 5 90\n"), HasSubstr("line 3: has 3 values under 4 headings"));
  const Microphone microphone =
      read(read_rig, "x;y;aim (gon);delay (\u00B5s);off\n0;0;100;3500;VERDADERO\n").microphones.at(0);
  EXPECT_DOUBLE_EQ(microphone.aim_deg.value_or(0), 90);
  EXPECT_DOUBLE_EQ(microphone.delay_s, 0.0035);
  EXPECT_TRUE(microphone.off);
}

TEST_F(ForeignFiles, ASurveyorsAxesAreReadAndNamed) {
  EXPECT_EQ(first_microphone_m("P,N,E,Z,D\n101,37.25,-56.5,0.75,MIC\n"), (Vec3{-56.5, 37.25, 0.75}));
  EXPECT_EQ(first_microphone_m("Easting;Northing;Elevation\n-56,5;37,25;0,75\n"), (Vec3{-56.5, 37.25, 0.75}));
  EXPECT_THAT(warnings, ElementsAre(HasSubstr(R"("Easting" as x, "Northing" as y, "Elevation" as z)")));
  EXPECT_THAT(refusal(read_rig, "N,Easting,Northing\n1,2,3\n"), HasSubstr(R"("y" twice)"));
  EXPECT_THAT(refusal(read_rig, "Easting,Northing,Height,Elevation\n1,2,3,4\n"), HasSubstr(R"("z" twice)"));
}

TEST_F(ForeignFiles, ATableWithTheUsualColumnsKeepsItsMeaning) {
  EXPECT_EQ(first_microphone_m("Easting,Northing,Elevation,Position Z,x,y\n7,8,9,10,1,2\n"), (Vec3{1, 2, 0}));
  EXPECT_EQ(warnings.size(), 4);
}

TEST_F(ForeignFiles, AFalseOriginGetsAWarning) {
  read(read_rig, "x,y,z\n944,2000,0.8\n1056,2000,0.8\n");
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("over 200 m from the origin")));
  read(read_rig, "x,y,z\n-56,0,100.8\n56,0,100.8\n");
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("over 30 m from the ground")));
  read(read_rig, "x,y,z\n-56,0,0.8\n500,0,40\n");
  EXPECT_THAT(warnings, ElementsAre());
}

TEST_F(ForeignFiles, ALayoutInAnotherConventionGetsAWarning) {
  read(read_layout, "name,azimuth\nC,0\nL,-30\nR,30\n");
  EXPECT_THAT(warnings, ElementsAre(HasSubstr(R"(line 3: "L" stands on the right, at azimuth -30)")));
  read(read_layout, "name,azimuth\nrear right,110\n");
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("stands on the left")));
  read(read_layout, "azimuth\n0.52\n-0.52\n3.14\n");
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("radians")));
  read(read_layout, "name,azimuth\nL,30\nR,330\nstage left,-60\n");
  EXPECT_THAT(warnings, ElementsAre());
}

TEST_F(ForeignFiles, ATrajectoryMayHaveClockTimesAndLostRows) {
  const auto x_at_45_s = [&](std::string_view text) {
    return std::get<WorldPosition>(read(read_trajectory, text).at(1, 45).value()).place_m.x;
  };
  EXPECT_DOUBLE_EQ(x_at_45_s("time (m:ss),x,y\n0:00,0,0\n1:30,90,0\n"), 45);
  EXPECT_DOUBLE_EQ(x_at_45_s("Timestamp;X;Y\n00:00:44,500;0;0\n00:00:46,500;8;0\n"), 2);
  EXPECT_THAT(warnings, ElementsAre());
  EXPECT_DOUBLE_EQ(x_at_45_s("time,x,y\n0,0,0\n40,NaN,NaN\n45,,\n90,90,0\n"), 45);
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("line 3: has no position")));
  EXPECT_THAT(refusal(read_trajectory, "time,x,y\n0,NaN,3\n"), HasSubstr("not a number"));
  EXPECT_THAT(refusal(read_trajectory, "time,x,y\n00:00:01:12,0,0\n"), HasSubstr("with no frames"));
  read(read_view_path, "time,yaw\n15:00:03,0\n15:00:09,90\n");
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("nothing moves until 15:00:03")));
}

TEST_F(ForeignFiles, ALensCountsInThousandsOrInHexadecimal) {
  Lens expected;
  expected.add(0, 58.5);
  expected.add(16384, 30);
  expected.add(20000, 3);
  for (const char* text : {"zoom;fov\n0;58,5\n16.384;30\n20.000;3\n", "zoom,fov\n0,58.5\n\"16,384\",30\n\"20,000\",3\n",
                           "Zoom Encoder,Horizontal FOV\n0x0000,58.5\n0x4000,30\n0x4E20,3\n"}) {
    EXPECT_EQ(read(read_lens, text), expected) << text;
  }
  EXPECT_THAT(refusal(read_lens, "zoom;fov\n0;58\n1.000;30\n"), HasSubstr("may be 1000 or 1"));
  read(read_cameras, "name,x,y,zoom (mm)\nmain,0,-48,50\n");
  EXPECT_THAT(warnings, ElementsAre(HasSubstr(R"x(the unit in "zoom (mm)" is ignored)x")));
}

TEST_F(ForeignFiles, AnEventLogMayBeIndentedOrAnArray) {
  for (const char* text :
       {"{\n  \"type\": \"kick\",\n  \"time\": 1\n}\n{\n  \"type\": \"whistle\",\n  \"time\": 2\n}",
        "[{\"type\": \"whistle\", \"time\": 2},\n {\"type\": \"kick\", \"time\": 1}]\n",
        R"({"input": "a.oas", "events": [{"type": "kick", "time": 1}, {"type": "whistle", "time": 2}]})",
        "# First half\n{\"type\":\"kick\",\"time\":1}\n// Second half\n{\"type\":\"whistle\",\"time\":2}\n"}) {
    const EventList list = read(read_event_log, text);
    ASSERT_EQ(list.events.size(), 2) << text;
    EXPECT_EQ(list.events[1].type, "whistle");
    EXPECT_EQ(list.events[1].start, 2 * list.rate_hz);
    EXPECT_THAT(warnings, ElementsAre());
  }
  EXPECT_THAT(refusal(read_event_log, "{\n\"type\": \"kick\",\n\"time\": 1\n}\n{\"type\": \"kick\"}\n"),
              AllOf(HasSubstr("line 5"), HasSubstr("\"time\" is missing")));
}

TEST_F(ForeignFiles, ZerosAfterAPowerCutCostOnlyTheLastLine) {
  const std::string log = "{\"type\":\"kick\",\"time\":1}\n{\"type\":\"ki" + std::string(100, '\0');
  EXPECT_EQ(read(read_event_log, log).events.size(), 1);
  EXPECT_THAT(warnings, Contains(HasSubstr("ends in zero bytes")));
  EXPECT_THAT(refusal(read_event_log, log + "x"), HasSubstr("not a text file"));
  EXPECT_THAT(refusal(read_rig, "{\\rtf1\\ansi x,y}"), HasSubstr("rich text"));
}

}  // namespace
}  // namespace oa::test
