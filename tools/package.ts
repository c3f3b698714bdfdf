/**
 * Bundles Airchain into a folder of the root: by default `dist/`, which npm packs. Deno runs no
 * TypeScript from `node_modules`, so a package holds bundles to run, and the sources for their types.
 * `./run` keeps bundles too, since they start sooner.
 */
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { rootPath } from "../ffi/location.ts";

const { exports } = JSON.parse(await Deno.readTextFile(rootPath("package.json"))) as {
  exports: Record<string, { types: string; default: string }>;
};
const [folder = "dist"] = Deno.args;
if (!["dist", ".bundle"].includes(folder)) throw new Error(`"${folder}" is no folder for bundles.`);
const dist = rootPath(folder);
const entries = await Deno.makeTempDir({ prefix: "airchain-package-" });
try {
  await Deno.mkdir(dist, { recursive: true });
  await Deno.remove(dist, { recursive: true });
  // Splitting makes the sub-paths share one copy of each class, and of the registry. The command
  // never meets a script in its process, and starts sooner from chunks that are cut for it alone.
  const groups = [
    [...Object.values(exports), { types: "./cli/tool-start.ts", default: "./dist/tool-start.js" }],
    [{ types: "./cli/main.ts", default: "./dist/cli.js" }],
  ];
  for (const sources of groups) {
    // A bundle is named after its entry point, and must be directly in the folder: see ffi/location.ts.
    const stubs = sources.map(({ types, default: bundle }) => {
      const stub = join(entries, bundle.replace("./dist/", ""));
      Deno.writeTextFileSync(stub, `export * from "${pathToFileURL(rootPath(types))}";\n`);
      return stub;
    });
    const flags = ["--quiet", "--no-lock", "--code-splitting", "--sourcemap=linked"];
    const args = [
      "bundle",
      ...flags,
      "--config",
      rootPath("deno.json"),
      "--outdir",
      dist,
      ...stubs,
    ];
    Deno.exitCode ||= (await new Deno.Command(Deno.execPath(), { args }).spawn().status).code;
  }
} finally {
  await Deno.remove(entries, { recursive: true });
}

// For scripts outside the project that the package is installed in.
const imports = Object.entries(exports).map((
  [path, bundle],
) => [`airchain${path.slice(1)}`, bundle.default.replace("dist/", "")]);
await Deno.writeTextFile(
  join(dist, "imports.json"),
  JSON.stringify({ imports: Object.fromEntries(imports) }),
);
