// The window under Xvfb, and the sound card through SDL's disk driver. Each runs in a child, since
// SDL reads its settings from the environment.
import { deepEqual, equal, match, ok } from "node:assert/strict";
import { display, script } from "../support/desktop.ts";
import { near } from "../support/pipelines.ts";
import { eventually, scratch, startAirchain, words } from "../support/programs.ts";

Deno.test("the window shows the picture, fits it when resized, and sends pointer and keys upstream", async () => {
  using file = scratch();
  await using screen = await display();
  await using app = await script(
    file,
    screen.env,
    `
    import { defineElement } from "airchain";
    defineElement({ name: "listen", description: "", inputs: { sink: "ANY" }, outputs: { src: "ANY" } }, (self) => ({
      stream: (input) => input,
      event({ type, action, x, y, key }) {
        if (action?.endsWith("down")) console.log(action, key ?? [x, y].map(Math.round).join());
        if (key === "q") self.send({ type: "end" });
      },
    }));
    await launch("videotestsrc pattern=smpte100 ! listen ! videocrop left=40 ! autovideosink title=bars").run();`,
  );
  await eventually(async () => await screen.pixel(450, 240) === "0,0,8", "the blue bar");
  const window = (await screen.xdotool`search --name bars`).trim();
  await screen.xdotool`windowmove ${window} 0 0 windowsize ${window} 640 480`;
  // 280×240 becomes 560×480, between bars of 40.
  await eventually(async () => await screen.pixel(100, 400) === "8,8,0", "the yellow bar");
  deepEqual([await screen.pixel(20, 400), await screen.pixel(45, 400)], ["0,0,0", "8,8,8"]);
  await screen.xdotool`windowfocus ${window} mousemove 240 100 click 1 key Left key q`;
  const { code, stdout, stderr } = await app.result;
  deepEqual([code, stdout], [0, "pointer-down 140,50\nkey-down ArrowLeft\nkey-down q\n"], stderr);
});

Deno.test("a paused pipeline draws into a part of a window that it is given", async () => {
  using file = scratch();
  await using screen = await display();
  await using _host = await script(
    file,
    screen.env,
    `await launch("videotestsrc pattern=green ! video/x-raw,width=640,height=480 ! autovideosink title=host").pause();`,
  );
  await eventually(async () => await screen.pixel(280, 160) === "0,8,0", "the host's window");
  const handle = (await screen.xdotool`search --name host`).trim();
  await using _guest = await script(
    file,
    screen.env,
    `
    const air = launch("videotestsrc pattern=red ! autovideosink name=view");
    air.get("view").setWindowHandle(${handle});
    air.get("view").setRenderRectangle({ x: 200, y: 100, width: 160, height: 120 });
    await air.pause();`,
  );
  await eventually(async () => await screen.pixel(280, 160) === "8,0,0", "the red picture");
  deepEqual([await screen.pixel(190, 160), await screen.pixel(280, 230)], ["0,8,0", "0,8,0"]);
});

Deno.test("with no display, the error says so", async () => {
  const { code, stderr } = await startAirchain(words`launch videotestsrc ! autovideosink`, {
    env: { DISPLAY: "", WAYLAND_DISPLAY: "" },
  }).result;
  equal(code, 1);
  match(stderr, /airchain: can't open a window: .*Check DISPLAY\.\n$/);
});

Deno.test("the sound card gets every sample in order, lends its clock, and lists its devices", async () => {
  using file = scratch();
  // With this delay the driver takes sound no faster than a card would, however busy the machine is.
  const env = {
    SDL_AUDIODRIVER: "disk",
    SDL_DISKAUDIOFILE: file("heard"),
    SDL_DISKAUDIODELAY: "10",
  };
  await using app = await script(
    file,
    env,
    `
    const air = launch("audiotestsrc wave=saw freq=1 volume=1 num-buffers=8 ! audio/x-raw,rate=48000,channels=1 ! autoaudiosink name=card");
    console.log((await air.get("card").probeValues("device")).length > 0);
    air.bus.listen(({ clock }) => clock && console.log(clock));
    await air.run();`,
  );
  const { code, stdout, stderr } = await app.result;
  deepEqual([code, stdout], [0, "true\ncard\n"], stderr);
  const heard = new Float32Array((await Deno.readFile(file("heard"))).buffer).filter((sample) =>
    sample !== 0
  );
  equal(heard.length, 8 * 1024 - 1);
  heard.forEach((sample, i) => near(sample, (i + 1) / 24000, 1e-6));
  ok(heard.at(-1) > 0.34);
});
