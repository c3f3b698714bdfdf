// The Ogg Vorbis player of GStreamer's manual, whole.
//   ./run script scripts/ogg-player.ts FILE.ogg
import { launch } from "airchain";

const player = launch("filesrc name=file location=- ! oggdemux ! vorbisdec ! autoaudiosink");
player.get("file").set({ location: Deno.args[0] });
player.bus.listen((message) => message.type === "tags" && console.log(message.tags));
await player.run();
