import { check } from "../complain.ts";
import { Memo } from "../memo.ts";
import { CuedGraphic, type Graphic } from "./graphic.ts";
import { checkReadout, paintReadout, type ReadoutOptions } from "./readout.ts";
import { THEME } from "./theme.ts";

/** Options for {@linkcode clock}. */
export interface ClockOptions extends ReadoutOptions {
  /** The time at its first frame, or at this update. Default: the system's, which it then keeps to. */
  readonly startTime?: Date;
  /** An IANA zone, such as `"Asia/Tokyo"`. Default: the system's. */
  readonly timeZone?: string;
  /** Whether it shows seconds. Default: true. */
  readonly showSeconds?: boolean;
  /** Whether it counts to 12, with AM and PM. Default: false. */
  readonly hour12?: boolean;
}

type Options = Required<Omit<ClockOptions, "startTime" | "timeZone">> & ClockOptions;

/** How fast a clock may be eased towards the system's. A card's crystal is 20 times better. */
const SLEW = 0.001;
/** Further behind the system than this, in seconds, the pipeline was paused, and the clock jumps. */
const MOST_BEHIND = 2;

/** `Intl` would do this too, but takes tens of milliseconds to start. */
function timeOfDay(seconds: number, { timeZone, showSeconds, hour12 }: Options): string {
  const instant = Temporal.Instant.fromEpochMilliseconds(1000 * seconds);
  const { hour, minute, second } = instant.toZonedDateTimeISO(
    timeZone ?? Temporal.Now.timeZoneId(),
  );
  const two = (value: number): string => String(value).padStart(2, "0");
  const rest = `:${two(minute)}${showSeconds ? `:${two(second)}` : ""}`;
  return hour12 ? `${hour % 12 || 12}${rest} ${hour < 12 ? "AM" : "PM"}` : two(hour) + rest;
}

function isZone(options: Options): boolean {
  try {
    return Boolean(timeOfDay(0, options));
  } catch {
    return false;
  }
}

/** The time of day, in a corner. It runs by frame time, so it ticks evenly whatever the load. */
export function clock(options: ClockOptions = {}): Graphic<ClockOptions> {
  const texts = new Memo<string>(2);
  let system: { readonly time: number; readonly age: number } | undefined;
  const systemTime = (age: number): number => {
    const now = Date.now() / 1000;
    const step = system ? age - system.age : 0;
    const counted = system ? system.time + step : now;
    const nudge = Math.min(SLEW * step, Math.max(-SLEW * step, now - counted));
    system = { time: now - counted > MOST_BEHIND ? now : counted + nudge, age };
    return system.time;
  };
  return new CuedGraphic<ClockOptions, Options>({
    name: "clock",
    defaults: {
      ...THEME,
      label: "",
      corner: "top-left",
      startTime: undefined,
      timeZone: undefined,
      showSeconds: true,
      hour12: false,
    },
    seconds: [0.5, 0.4],
    check(options) {
      const { startTime, timeZone } = options;
      checkReadout("clock", options);
      check(
        startTime === undefined || (startTime instanceof Date && !isNaN(+startTime)),
        "clock's startTime",
        startTime,
        "a valid Date",
      );
      check(isZone(options), "clock's timeZone", timeZone, 'an IANA zone, such as "Europe/Paris"');
    },
    paint(ctx, moment) {
      const { options, age, updated } = moment;
      const time = options.startTime
        ? +options.startTime / 1000 + age - (updated.startTime ?? 0)
        : systemTime(age);
      const second = Math.floor(time + 1e-5);
      const key = [second, options.timeZone, options.showSeconds, options.hour12].join();
      paintReadout(ctx, moment, texts.get(key, () => timeOfDay(second, options)));
    },
  }, options);
}
