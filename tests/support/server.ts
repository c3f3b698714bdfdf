/** Serves a folder on loopback. Under /plain/ it ignores ranges, and under /flaky/ it cuts each answer short. */
export function serve(file) {
  const requests = [];
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, async (request) => {
    const [, mode, name] = /^(?:\/(plain|flaky))?\/(.*)/.exec(new URL(request.url).pathname);
    const from = Number(/bytes=(\d+)-/.exec(request.headers.get("range"))?.[1] ?? 0);
    requests.push(`${name}@${from}`);
    const bytes = await Deno.readFile(file(name)).catch(() => undefined);
    if (!bytes) return new Response("no", { status: 404 });
    if (mode === "plain") return new Response(bytes);
    const part = bytes.subarray(from, mode === "flaky" ? from + 3000 : undefined);
    return new Response(part, {
      status: 206,
      headers: { "content-range": `bytes ${from}-${from + part.length - 1}/${bytes.length}` },
    });
  });
  const { port } = server.addr;
  return {
    requests,
    port,
    url: (name) => `http://127.0.0.1:${port}/${name}`,
    [Symbol.asyncDispose]: () => server.shutdown(),
  };
}

/** A loopback port that nothing is using. */
export function freePort() {
  using listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  return listener.addr.port;
}
