/** The `airchain` command, from its sources. tools/package.ts makes the same of bundles. */
import "./head-start.ts";

await import("./all-commands.ts");
