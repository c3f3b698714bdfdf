// The manual's systemd unit, with the tool that the manual compiles for it.
import { equal, match } from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { eventually, ffmpeg, ROOT, scratch } from "../support/programs.ts";
import { compile, isolated, makeClip, MANUAL, startIsolated, write } from "./support.ts";

Deno.test("the manual's service is a valid unit, whose command plays and ends on its signal", async () => {
  using folder = scratch();
  const unit = /```ini\n([^]*?)```/.exec(MANUAL)[1];
  const setting = (name) => new RegExp(`^${name}=(.*)`, "m").exec(unit)[1];
  write(folder, {
    "channel.service": unit,
    "srv/playout/today.csv": "file\nnews.mp4\n",
    "opt/.keep": "",
    "state/.keep": "",
  });
  await makeClip(folder("srv/playout/news.mp4"));
  await ffmpeg`-f lavfi -i color=red:s=64x64 -frames 1 ${folder("srv/playout/logo.png")}`;
  const [script, ...flags] = /airchain compile (scripts[^]*?)\n```/.exec(MANUAL)[1].split(
    /[\s\\]+/,
  );
  const made = await compile(folder("opt"), [ROOT + script, ...flags]);
  equal(made.code, 0, made.stderr);

  const mounts = "mount --bind -o ro ../opt /opt; mount --bind -o ro ../srv /srv;";
  const options = { cwd: folder("state") };
  const verified = await isolated(
    `${mounts} systemd-analyze verify ../channel.service`,
    [],
    options,
  );
  equal(verified.stderr, "");

  const command = setting("ExecStart").replace("decklink:0", "virtual:0");
  const { child, result } = startIsolated(`${mounts} exec ${command}`, [], options);
  let ended = false;
  result.then(() => ended = true);
  const log = folder("state/as-run.csv");
  await eventually(
    () => ended || (existsSync(log) && readFileSync(log, "utf8").includes("played")),
    "an item to play",
  ).finally(() => ended || child.kill(setting("KillSignal")));
  const { code, stdout, stderr } = await result;
  equal(code, 0, stderr);
  match(stdout, /The monitor is at[^]*On air: news/);
});
