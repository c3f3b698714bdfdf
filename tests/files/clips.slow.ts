// Every fault of a clip, in every container that can have it.
import { FAULTS, testClip, testLive } from "./clips.ts";
import { CONTAINERS } from "./spoil.ts";

const STAMPED = ["mp4", "mkv", "ts", "flv", "webm"];
const ONLY = {
  // ffmpeg can't leave pictures out of MXF without moving the rest.
  "starts without a key frame": CONTAINERS.filter((type) => type !== "mxf"),
  "jumps forward by a second": STAMPED,
  "jumps forward by an hour": STAMPED,
  "jumps back by two seconds": ["mkv", "flv", "webm"],
  "jumps back by five frames": ["mkv", "flv"],
  "is two files joined": ["ts", "mpg", "ogv"],
  "is joined to a file of another rate, size and sound": ["ts"],
  "has a false timestamp in its picture": ["flv"],
  "has a false timestamp in its sound": ["flv"],
  "has a false timestamp that is early": ["flv"],
  "has a false time of showing": ["ts", "mkv"],
  "has a run of false timestamps in its picture": ["flv"],
  "changes size": [...STAMPED, "avi"],
};

for (const fault of Object.keys(FAULTS)) {
  for (const type of ONLY[fault] ?? CONTAINERS) testClip(fault, type);
}

testLive("is two files joined", "ts");
testLive("jumps forward by an hour", "ts");
testLive("has a false time of showing", "ts");
testLive("jumps back by two seconds", "flv");
testLive("has a false timestamp in its sound", "flv");
testLive("has a false timestamp that is early", "flv");
testLive("has a run of false timestamps in its picture", "flv");
