import { resolve } from "node:path";
import { fileError } from "../../core/errors.ts";
import { rootPath } from "../../ffi/location.ts";
import { command } from "../command.ts";
import { onSignals } from "../terminal.ts";

export default command({
  usage: "FILE.ts [ARGUMENTS]",
  operands: [1, Infinity],
  passesOn: true,
  async run([file, ...args]) {
    await Deno.stat(file).catch((cause) => Promise.reject(fileError("run", file, cause)));
    const config = rootPath("deno.json");
    const deno = ["run", "-A", "--no-lock", "--config", config, resolve(file), ...args];
    const child = new Deno.Command(Deno.execPath(), { args: deno }).spawn();
    using _signals = onSignals((signal) => child.kill(signal));
    return (await child.status).code;
  },
});
