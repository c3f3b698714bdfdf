/** Runs any command. Each is loaded only when it is run. */
import { type Loaders, runProgram } from "./program.ts";

await runProgram(
  {
    demo: () => import("./commands/demo.ts"),
    play: () => import("./commands/play.ts"),
    capture: () => import("./commands/capture.ts"),
    devices: () => import("./commands/devices.ts"),
    deck: () => import("./commands/deck.ts"),
    "virtual-card": () => import("./commands/virtual-card.ts"),
    doctor: () => import("./commands/doctor.ts"),
    script: () => import("./commands/script.ts"),
    compile: () => import("./commands/compile.ts"),
    launch: () => import("./commands/launch.ts"),
    inspect: () => import("./commands/inspect.ts"),
    probe: () => import("./commands/probe.ts"),
  } satisfies Loaders,
);
