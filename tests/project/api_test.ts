import { deepEqual, fail, match } from "node:assert/strict";
import { compare, currentApi, savedApi } from "../../tools/api/main.ts";

Deno.test("the public API is what its snapshot says", async () => {
  const { broken, added } = compare(await savedApi(), await currentApi());
  if (broken || added) fail(`\n${broken}${added}`);
});

Deno.test("a change to the API is told from an addition, and each comes with what to do", () => {
  const [kept, was, is] = ["command play --loop", "command play --fast", "command play --fast N"];
  const { broken, added } = compare([kept, was], [kept, is]);
  match(broken, /Put them back.*\n- command play --fast\n$/);
  match(added, /"\.\/run api".*\n\+ command play --fast N\n$/);
  deepEqual(compare([kept], [kept]), { broken: "", added: "" });
});
