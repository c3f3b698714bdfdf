/** Runs a pipeline that ends in a DeckLink output, with a status line, and reports on it. */
import type { Pipeline } from "../core/pipeline.ts";
import type { Time } from "../core/time.ts";
import type { DeckLinkSink } from "../elements/decklink/sink.ts";
import { clockTime, note, onInterrupt, statusLine } from "./terminal.ts";

/** What `--json` prints. */
export interface AirReport {
  readonly frames: number;
  readonly late: number;
  readonly dropped: number;
  readonly repeated: number;
  readonly mode: string | undefined;
  /** The wall-clock time that it took. */
  readonly seconds: number;
  readonly interrupted: boolean;
}

const BAR_CELLS = 16;

function progress(position: Time, length: Time | undefined): string {
  if (!length) return clockTime(position);
  const filled = Math.max(
    0,
    Math.min(BAR_CELLS, Math.round(BAR_CELLS * Number(position) / Number(length))),
  );
  return `${"█".repeat(filled)}${"░".repeat(BAR_CELLS - filled)} ${clockTime(position)}/${
    clockTime(length)
  }`;
}

/** Plays to the end, or to Ctrl-C, after which what is already queued is played out. */
export async function goOnAir(
  air: Pipeline<unknown>,
  output: DeckLinkSink,
  length: () => Time | undefined,
): Promise<AirReport> {
  air.bus.listen((message) => {
    if (message.type === "warning") note(`airchain: ${message.text}`);
    if (message.type === "unknown-type") {
      note(`airchain: a stream is left out, since nothing decodes ${message.caps}`);
    }
  });
  const started = performance.now();
  let interrupted = false;
  {
    using _interrupt = onInterrupt(() => {
      interrupted = true;
      if (air.state === "playing") air.end();
      else air.stop().catch(() => {}); // run() gives the failure
    });
    using _status = statusLine(() => {
      const { timecode = "--:--:--:--", buffered, late, dropped, repeated } = output.stats;
      const counts = `buffer ${buffered}  late ${late}  dropped ${dropped}  held ${repeated}`;
      return `${timecode}  ${progress(air.position ?? 0n, length())}  ${counts}`;
    });
    await air.run();
  }
  const { frames, late, dropped, repeated } = output.stats;
  const seconds = Math.round(performance.now() - started) / 1000;
  return { frames, late, dropped, repeated, mode: output.mode, seconds, interrupted };
}

export function summary({ frames, late, dropped, repeated, mode, seconds }: AirReport): string {
  return `${frames} frames${mode ? ` of ${mode}` : ""} in ${
    seconds.toFixed(1)
  } s: ${late} late, ${dropped} dropped, ${repeated} repeated.`;
}
