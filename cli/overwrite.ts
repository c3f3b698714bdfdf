import { usageError } from "./command.ts";

/** Recording over an input would destroy it while it plays. */
export async function checkNotInput(
  flag: string,
  record: string | undefined,
  inputs: string[],
): Promise<void> {
  const identity = (path: string): Promise<string | undefined> =>
    Deno.stat(path).then(
      async ({ dev, ino }) => ino ? `${dev}:${ino}` : await Deno.realPath(path),
      () => undefined,
    );
  if (record === undefined) return;
  const target = await identity(record);
  if (target === undefined || !(await Promise.all(inputs.map(identity))).includes(target)) return;
  throw usageError(
    `${flag} would write over "${record}", which is being played. Choose another name.`,
  );
}
