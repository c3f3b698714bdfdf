// Drives native/windows/puppet under Wine. Every path that it is given has letters outside ASCII.
import { cpSync } from "node:fs";
import { join } from "node:path";
import { WINDOWS_LOAD_FLAGS } from "../../ffi/library.ts";

const BUILD = Deno.env.get("AIRCHAIN_WINDOWS_BUILD");
if (!BUILD) throw new Error('run these tests with "./run test:windows"');

const FOLDER = join(BUILD, "..", "Régie 放送 📡");
await Deno.remove(FOLDER, { recursive: true }).catch(() => {});
cpSync(join(BUILD, "lib"), FOLDER, { recursive: true, filter: (path) => !path.endsWith(".a") });

/** A file in that folder, as Linux and as Windows name it. */
export function file(name: string, bytes?: Uint8Array) {
  const path = join(FOLDER, name);
  if (bytes) Deno.writeFileSync(path, bytes);
  return { path, read: () => Deno.readFileSync(path), toString: () => windowsPath(path) };
}

export const windowsPath = (path: string) => `Z:${path.replaceAll("/", "\\")}`;

export const DLLS = {
  canvas: file("airchain_canvas.dll"),
  pixels: file("airchain_pixels.dll"),
  decklink: file("airchain_decklink.dll"),
  card: file("virtual-card/DeckLinkAPI.dll"),
};

const PATIENCE_MILLISECONDS = 180_000;

export class Puppet {
  /** What Wine said during the last command. */
  log = "";
  #child;
  #writer;
  #reader;
  #unread = "";

  constructor(env = {}) {
    this.#child = new Deno.Command("sh", {
      args: ["-c", 'exec wine "$0" 2>&1', join(BUILD, "bin/puppet.exe")],
      env: {
        WINEDEBUG: "warn+d2d",
        AIRCHAIN_VIRTUAL_DRIVER: "",
        AIRCHAIN_VIRTUAL_RACK: "",
        ...env,
      },
      stdin: "piped",
      stdout: "piped",
    }).spawn();
    this.#writer = this.#child.stdin.getWriter();
    this.#reader = this.#child.stdout.pipeThrough(new TextDecoderStream()).getReader();
  }

  /** One that has loaded these DLLs. */
  static async with(dlls, env = {}) {
    const puppet = new Puppet(env);
    try {
      await puppet.ask("ready");
    } catch (error) {
      // Wine's own start failed, before any of our code ran: see tools/test-windows.sh.
      if (!error.message.includes("failed to map the shared user data")) throw error;
      await puppet.#child.status;
      return await Puppet.with(dlls, env);
    }
    for (const dll of dlls) await puppet.ask("load", dll, WINDOWS_LOAD_FLAGS);
    return puppet;
  }

  /** Gives a command's result, or throws the failure with its `ac_code`. */
  async ask(...words) {
    await this.#writer.write(new TextEncoder().encode(`${words.join("\t")}\n`));
    const timer = setTimeout(() => this.#child.kill("SIGKILL"), PATIENCE_MILLISECONDS);
    let found;
    try {
      while (!(found = /\n= (.*)\r?\n/.exec(this.#unread))) {
        const { value, done } = await this.#reader.read();
        if (done) throw new Error(`the program ended during "${words[0]}":\n${this.#unread}`);
        this.#unread += value;
      }
    } finally {
      clearTimeout(timer);
    }
    this.log = this.#unread.slice(0, found.index);
    this.#unread = this.#unread.slice(found.index + found[0].length);
    const { result, code, message } = JSON.parse(found[1]);
    if (code) throw Object.assign(new Error(message), { code });
    return result;
  }

  async kill() {
    this.#child.kill("SIGKILL");
    await this.#child.status;
  }

  /** Throws unless it exits cleanly, or was killed. */
  async [Symbol.asyncDispose]() {
    await this.#writer.close().catch(() => {});
    const { code, signal } = await this.#child.status;
    await this.#reader.cancel();
    if (code !== 0 && signal !== "SIGKILL") throw new Error(`the program exited with ${code}`);
  }
}

/** Direct3D and the system's fonts take seconds to start, so the canvas's tests share one. */
export const painter = await Puppet.with([DLLS.canvas]);

/** What Direct2D makes of a saved list, when it is painted in that many bands at once. */
export async function paintedOnWindows(saved: Uint8Array, bands = 1) {
  await painter.ask("replay", file("scène.list", saved), file("scène.bgra"), bands);
  return file("scène.bgra").read();
}
