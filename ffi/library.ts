/** The one place that loads native libraries. */
import { AirchainError, messageOf } from "../core/errors.ts";
import { noteRest } from "../core/rest.ts";
import { AC_OK, StatusStruct } from "./generated/base.ts";
import { familyPath, isInstalled } from "./location.ts";

/** One C function, as the binding generator describes it. */
interface NativeSymbol {
  readonly name: string;
  readonly parameters: readonly (Deno.NativeType | "string")[];
  readonly result: Deno.NativeResultType | "string";
  /** It runs off the JavaScript thread, and gives a promise. */
  readonly slow?: boolean;
  /** It takes a last `ac_status*`. */
  readonly fallible?: boolean;
}

/** The generated table behind the functions `Calls`. */
export type Symbols<Calls> = { readonly [Name in keyof Calls]: NativeSymbol };

/** A failure that native code reported. Callers restate it with what only they know. */
export class NativeError extends AirchainError {
  /** One of the `AC_ERROR_…` constants. */
  readonly status: number;

  constructor(status: number, message: string) {
    super("native", message);
    this.status = status;
  }
}

type Call = (...args: unknown[]) => unknown;

const encoder = new TextEncoder();
const spareStatuses: Uint8Array[] = [];

export function toCString(text: string): Uint8Array<ArrayBuffer> {
  if (text.includes("\0")) {
    throw new AirchainError("usage", `${JSON.stringify(text)} has a NUL character. Remove it.`);
  }
  return encoder.encode(`${text}\0`);
}

function wrap(call: Call, symbol: NativeSymbol): Call {
  const strings = symbol.parameters.flatMap((type, index) => type === "string" ? [index] : []);
  const isPlain = strings.length === 0 && !symbol.fallible && symbol.result !== "string";
  if (isPlain && !symbol.slow) return call;

  // Taking `args` keeps the buffers among them alive until a slow call ends.
  const finish = (result: unknown, args: unknown[]): unknown => {
    if (symbol.fallible) {
      const status = args.at(-1) as Uint8Array;
      if (status[0] !== AC_OK) {
        const { code, message } = StatusStruct.decode(status);
        throw new NativeError(code, message);
      }
      spareStatuses.push(status);
    }
    if (symbol.result !== "string" || result === null) return result;
    return Deno.UnsafePointerView.getCString(result as Deno.PointerObject);
  };
  return (...args) => {
    for (const index of strings) args[index] = toCString(args[index] as string);
    if (symbol.fallible) args.push(spareStatuses.pop() ?? StatusStruct.allocate());
    const result = call(...args);
    return result instanceof Promise
      ? result.then((value) => (noteRest(), finish(value, args)))
      : finish(result, args);
  };
}

/** `LOAD_WITH_ALTERED_SEARCH_PATH`: look for dependencies beside the DLL, and then as usual. */
export const WINDOWS_LOAD_FLAGS = 8;

/**
 * Windows looks for a DLL's dependencies beside `deno.exe`, unless it is told otherwise, which Deno
 * can't do. So the DLL is loaded here first, and Deno finds it in memory. It is never unloaded,
 * since its threads outlive a worker. A failure is left for Deno to meet and to describe.
 */
function loadWithDependencies(path: string): void {
  const system = Deno.dlopen("kernel32.dll", {
    LoadLibraryExW: { parameters: ["buffer", "pointer", "u32"], result: "pointer" },
  });
  const wide = Uint16Array.from(`${path}\0`.split(""), (unit) => unit.charCodeAt(0));
  system.symbols.LoadLibraryExW(wide, null, WINDOWS_LOAD_FLAGS);
  system.close();
}

/** Functions of glibc, unless this is another system or the script may not load all that it likes. */
function glibc<const Table extends Deno.ForeignLibraryInterface>(
  symbols: Table,
): Deno.DynamicLibrary<Table>["symbols"] | undefined {
  if (Deno.build.os !== "linux") return undefined;
  if (Deno.permissions.querySync({ name: "ffi" }).state !== "granted") return undefined;
  return Deno.dlopen("libc.so.6", symbols).symbols;
}

/**
 * Starts a compiled tool again in this process, with a variable that glibc reads only at the start.
 * If that is set already, or can't be, this returns. Nothing of the script may have run yet.
 */
export function restartWith(name: string, value: string): void {
  const libc = areEmbedded() && glibc({
    getenv: { parameters: ["buffer"], result: "pointer" },
    getauxval: { parameters: ["u64"], result: "u64" },
    setenv: { parameters: ["buffer", "buffer", "i32"], result: "i32" },
    execv: { parameters: ["pointer", "buffer"], result: "i32" },
  });
  if (!libc) return;
  // glibc takes the variable from a program with raised privileges, which would restart for ever.
  const AT_SECURE = 23n;
  if (libc.getenv(toCString(name)) !== null || libc.getauxval(AT_SECURE) !== 0n) return;
  if (libc.setenv(toCString(name), toCString(value), 1) !== 0) return;
  const words = [Deno.execPath(), ...Deno.args].map(toCString);
  const addresses = words.map((word) => Deno.UnsafePointer.value(Deno.UnsafePointer.of(word)));
  libc.execv(Deno.UnsafePointer.of(words[0]), BigUint64Array.of(...addresses, 0n));
}

/** Whether libraries are inside the executable. Elsewhere a tool unpacks all of itself at once. */
function areEmbedded(): boolean {
  return Deno.build.standalone && Deno.build.os === "linux";
}

let isToolReady = false;

function prepareTool(): void {
  if (isToolReady) return;
  // Deno extracts only the library that is opened, under a name of its own, so none finds the
  // pixel library beside it. But the system takes one that is in memory, by its SONAME.
  Deno.dlopen(familyPath("pixels"), {});
  isToolReady = true;
}

/**
 * The path by which native code can load the library at `path`, which exports `symbol`. In a
 * compiled tool that is wherever Deno extracts it, which only the system's loader will tell.
 */
export function systemPath(path: string, symbol: string): string {
  if (!areEmbedded()) return path;
  prepareTool();
  const address = Deno.dlopen(path, { at: { name: symbol, type: "pointer" } }).symbols.at;
  const info = new BigUint64Array(4); // a Dl_info, which starts with the file's name
  Deno.dlopen("libdl.so.2", { dladdr: { parameters: ["pointer", "buffer"], result: "i32" } })
    .symbols.dladdr(address, info);
  return Deno.UnsafePointerView.getCString(Deno.UnsafePointer.create(info[0])!);
}

function remedyFor(cause: unknown, packages: string): string {
  if (cause instanceof Deno.errors.NotCapable) return "Give the script --allow-ffi.";
  if (Deno.build.standalone) {
    return `It needs ${packages}. Install that, or compile the tool with --portable.`;
  }
  if (Deno.build.os === "windows") {
    return 'It or a DLL that it needs is missing: "deno task build" makes them, as docs/windows.md says.';
  }
  const setup = isInstalled() ? "airchain setup" : "./run setup";
  return `It needs ${packages}: "${setup}" installs and builds what is missing.`;
}

function foreign(symbol: NativeSymbol): Deno.ForeignFunction {
  return {
    name: symbol.name,
    parameters: [...symbol.parameters, ...(symbol.fallible ? ["buffer" as const] : [])]
      .map((type) => type === "string" ? "buffer" : type),
    result: symbol.result === "string" ? "pointer" : symbol.result,
    nonblocking: symbol.slow ?? false,
  };
}

// Deno compiles for 0.4 ms to bind a function. A call through its address takes microseconds more,
// and many are called only a few times.
const CALLS_BEFORE_BINDING = 32;

function open<Calls>(path: string, symbols: Symbols<Calls>, packages: string): Calls {
  const explained = <Result>(load: () => Result): Result => {
    try {
      return load();
    } catch (cause) {
      const remedy = remedyFor(cause, packages);
      const reason = messageOf(cause).replace(/^Could not open library: /, "");
      throw new AirchainError("library", `can't load ${path} (${reason}). ${remedy}`, { cause });
    }
  };
  const bind = (entries: [string, NativeSymbol][]): Record<string, Call> => {
    const table = Object.fromEntries(entries.map(([key, symbol]) => [key, foreign(symbol)]));
    const loaded = explained(() => Deno.dlopen(path, table).symbols) as Record<string, Call>;
    return Object.fromEntries(entries.map(([key, symbol]) => [key, wrap(loaded[key], symbol)]));
  };
  if (Deno.build.os === "windows") explained(() => loadWithDependencies(path));
  if (areEmbedded()) explained(prepareTool);
  const entries = Object.entries<NativeSymbol>(symbols);
  // A compiled tool extracts the library anew for each opening.
  if (Deno.build.standalone) return bind(entries) as Calls;
  bind([]);
  const byAddress = (symbol: NativeSymbol): Call => {
    const table = { at: { name: symbol.name, type: "pointer" } } as const;
    const { at } = explained(() => Deno.dlopen(path, table).symbols);
    const pointer = new Deno.UnsafeFnPointer(at as Deno.PointerObject<never>, foreign(symbol));
    return wrap((...args) => (pointer.call as Call)(...args), symbol);
  };
  const calls: Record<string, Call> = Object.fromEntries(entries.map(([key, symbol]) => {
    let call: Call | undefined;
    let count = 0;
    // A caller may keep this, so it goes on working once it is replaced.
    const standIn: Call = (...args) => {
      if (++count === CALLS_BEFORE_BINDING) {
        call = bind([[key, symbol]])[key];
        if (calls[key] === standIn) calls[key] = call;
      }
      return (call ??= byAddress(symbol))(...args);
    };
    return [key, standIn];
  }));
  return calls as Calls;
}

/**
 * Gives a function that loads a library on its first call, and keeps it for the life of the
 * process. `packages` names the system packages behind it, for the error when it won't load.
 */
export function lazyLibrary<Calls>(
  path: () => string,
  symbols: Symbols<Calls>,
  packages: string,
): () => Calls {
  let calls: Calls | undefined;
  return () => calls ??= open(path(), symbols, packages);
}

/** What a family that is already loaded exports as a Node-API module. */
export function nodeApiExport(family: string): unknown {
  const path = systemPath(familyPath(family), "napi_register_module_v1");
  const module = { exports: {} };
  // Importing node:process would cost every script 40 ms. The global loads it on first use.
  globalThis.process.dlopen(module, path);
  return module.exports;
}
