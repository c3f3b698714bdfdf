// Running Deno in the copy of the checkout that tools/test-sanitizers.sh made for a sanitizer.
import { deepEqual, equal, match, ok } from "node:assert/strict";
import { join } from "node:path";
import { ROOT, scratch, start } from "../support/programs.ts";

const checkoutOf = (sanitizer) => join(ROOT, ".cache/sanitizers", sanitizer, "checkout");

/** Gives Deno's result, and every report that it or a child of it made. */
async function sanitized(sanitizer, args) {
  using logs = scratch();
  const cwd = checkoutOf(sanitizer);
  // In files, a report is not lost in a child whose failure a test expects.
  // GCC 12's runtimes misread the thread-local storage of a loaded library now and then, and crash.
  const shared = `log_path=${logs("report")}:halt_on_error=1:exitcode=66:intercept_tls_get_addr=0`;
  const env = {
    NO_COLOR: "1",
    // The leak checker can't see the pointers that V8 holds. The tests count live objects instead.
    ASAN_OPTIONS: `${shared}:detect_leaks=0:quarantine_size_mb=64:malloc_context_size=12`,
    UBSAN_OPTIONS: `${shared}:print_stacktrace=1`,
    // native/sanitizers/copies.cpp says why other libraries are ignored.
    TSAN_OPTIONS: `${shared}:atexit_sleep_ms=0:ignore_noninstrumented_modules=1:` +
      `suppressions=${cwd}/tests/sanitizers/not-ours.txt`,
    AIRCHAIN_FUZZ_PATIENCE: "30",
  };
  const { code, stdout, stderr } = await start(join(cwd, "run"), ["deno", ...args], { cwd, env })
    .result;
  const reports = [...Deno.readDirSync(logs())].map(({ name }) =>
    Deno.readTextFileSync(logs(name))
  );
  // GCC's UndefinedBehaviorSanitizer writes to standard error when it shares a process with another.
  if (/runtime error:/.test(stderr)) reports.push(stderr);
  return { code, output: stdout + stderr, reports };
}

/** A test that Deno, with these arguments, succeeds and gives the sanitizer nothing to report. */
export function isClean(sanitizer, what, args) {
  Deno.test(`${sanitizer}: ${what} has no finding`, async () => {
    const { code, output, reports } = await sanitized(sanitizer, args);
    ok(reports.length === 0, reports.join("\n"));
    equal(code, 0, output);
    match(output, /[1-9]\d* (passed|accepted)/);
  });
}

export function areClean(sanitizer, files) {
  for (const file of files) {
    isClean(sanitizer, file, ["test", "-A", "--no-check", `tests/${file}_test.ts`]);
  }
}

/** A test that one of planted.ts's faults is reported, inside our code, and fails the process. */
export function catches(sanitizer, fault, report) {
  Deno.test(`${sanitizer}: a planted ${fault} is caught`, async () => {
    const args = ["run", "-A", "--no-check", "tests/sanitizers/planted.ts", fault];
    const { code, output, reports } = await sanitized(sanitizer, args);
    match(reports.join("\n"), report, `${output}${reports}`);
    match(reports.join("\n"), /native\/pixels\//);
    ok(code !== 0);
  });
}

/** A test that every library calls each of the sanitizers' checks. */
export function isInstrumented(sanitizer, prefixes) {
  Deno.test(`${sanitizer}: every library is instrumented`, () => {
    const folder = join(checkoutOf(sanitizer), "build/lib");
    const names = [...Deno.readDirSync(folder)].map(({ name }) => name)
      .filter((name) => name.startsWith("libairchain_"));
    ok(names.length >= 7);
    const lacking = [...names, "virtual-card/libDeckLinkAPI.so"].filter((name) => {
      const text = new TextDecoder("latin1").decode(Deno.readFileSync(join(folder, name)));
      return !prefixes.every((prefix) => text.includes(prefix));
    });
    deepEqual(lacking, []);
  });
}
