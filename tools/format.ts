/** Generated text as `deno fmt` would leave it. */
export async function format(source: string, extension: "ts" | "md"): Promise<string> {
  const child = new Deno.Command(Deno.execPath(), {
    args: ["fmt", "--ext", extension, "-"],
    cwd: new URL("..", import.meta.url),
    stdin: "piped",
    stdout: "piped",
  }).spawn();
  const [, { success, stdout }] = await Promise.all([
    new Blob([source]).stream().pipeTo(child.stdin),
    child.output(),
  ]);
  if (!success) throw new Error("deno fmt refused the generated text");
  return new TextDecoder().decode(stdout);
}
