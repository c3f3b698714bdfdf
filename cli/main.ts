/** The `airchain` command. Each command is loaded only when it is run. */
import { AirchainError, messageOf } from "../core/errors.ts";
import { suggest } from "../core/suggest.ts";
import { preload } from "../ffi/head-start.ts";
import type { Command } from "./command.ts";
import { printable } from "./terminal.ts";

// FFmpeg loads on another thread, while Deno reads the rest of the modules.
if (["play", "launch", "probe", "capture", "demo"].includes(Deno.args[0])) preload("codec");
const { helpFor, parse, table, usageError } = await import("./command.ts");

const COMMANDS: Readonly<
  Record<string, readonly [summary: string, load: () => Promise<{ default: Command }>]>
> = {
  demo: [
    "Play ten seconds of television to the virtual card, and record it.",
    () => import("./commands/demo.ts"),
  ],
  play: [
    "Play clips on a DeckLink output.",
    () => import("./commands/play.ts"),
  ],
  capture: ["Record a DeckLink input.", () => import("./commands/capture.ts")],
  devices: [
    "List the DeckLink devices, and what they can do.",
    () => import("./commands/devices.ts"),
  ],
  deck: [
    "Control a tape deck, capture from it, or export to it.",
    () => import("./commands/deck.ts"),
  ],
  "virtual-card": [
    "Find the virtual card's driver, or give it faults.",
    () => import("./commands/virtual-card.ts"),
  ],
  doctor: ["Check what this machine can do.", () => import("./commands/doctor.ts")],
  script: ['Run a TypeScript file that imports "airchain".', () => import("./commands/script.ts")],
  compile: ["Make a standalone tool of a script.", () => import("./commands/compile.ts")],
  launch: ["Run a pipeline in gst-launch's syntax.", () => import("./commands/launch.ts")],
  inspect: ["List the elements, or describe one.", () => import("./commands/inspect.ts")],
  probe: ["Describe a media file.", () => import("./commands/probe.ts")],
};

function overview(): string {
  const rows = Object.entries(COMMANDS).map(([name, [summary]]) => [name, summary]);
  return [
    "Usage: airchain COMMAND [ARGUMENTS]",
    "",
    table(rows),
    "",
    '"airchain COMMAND --help" tells more. "airchain setup" installs missing libraries.',
    "In a checkout, ./run is airchain, and also takes test and bench.",
  ].join("\n");
}

async function main([name = "help", ...args]: string[]): Promise<void | number> {
  if (["help", "--help", "-h"].includes(name)) {
    return args.length > 0 ? await main([args[0], "--help"]) : console.log(overview());
  }
  if (!Object.hasOwn(COMMANDS, name)) {
    throw usageError(
      `there is no command "${name}".${suggest(name, Object.keys(COMMANDS))} See "airchain help".`,
    );
  }
  const [summary, load] = COMMANDS[name];
  const { default: command } = await load();
  const { operands, flags } = parse(name, command, args);
  if (flags.help) return console.log(helpFor(name, summary, command));
  return await command.run(operands, flags as Record<string, never>);
}

try {
  Deno.exit(await main(Deno.args) ?? 0);
} catch (error) {
  // Anything but our own error is a bug, and its stack is what a report needs.
  const known = error instanceof AirchainError || !(error instanceof Error);
  console.error(`airchain: ${printable(known ? messageOf(error) : error.stack ?? error.message)}`);
  Deno.exit(error instanceof AirchainError && error.code === "usage" ? 2 : 1);
}
