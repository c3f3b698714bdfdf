/**
 * The one place that knows where Airchain's own files are.
 *
 * The code that holds this module is always one folder below the root: `ffi/` in a checkout or in a
 * compiled tool, and the folder of any bundle, such as a package's `dist/`. So a bundle needs only
 * to be written there. No other module asks `import.meta` for a path, and pages are imported as text.
 */
import { AirchainError } from "../core/errors.ts";

/** The path of a file of the checkout, the package or the tool. */
export function rootPath(name: string): string {
  // This runs before all else, and importing node:path would put 20 ms before it.
  const separator = Deno.build.os === "windows" ? "\\" : "/";
  const { dirname } = import.meta;
  if (dirname !== undefined) {
    return dirname.slice(0, dirname.lastIndexOf(separator) + 1) + name.replaceAll("/", separator);
  }
  throw new AirchainError(
    "library",
    `native libraries can't be loaded from ${
      new URL(import.meta.url).origin
    }. Install Airchain on this machine.`,
  );
}

/** Whether this is a package that npm installed, which has JavaScript in `dist/` and no `./run`. */
export function isInstalled(): boolean {
  return new URL(".", import.meta.url).pathname.endsWith("/dist/");
}

/** The path of something that the native build made, given relative to its `lib` folder. */
export function builtPath(name: string): string {
  return rootPath(`build/lib/${name}`);
}

/** The path of one family of the shim. */
export function familyPath(family: string): string {
  if (Deno.build.os === "windows") return builtPath(`airchain_${family}.dll`);
  return builtPath(`libairchain_${family}.${Deno.build.os === "darwin" ? "dylib" : "so"}`);
}
