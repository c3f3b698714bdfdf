import { Caps } from "./caps.ts";
import { disagreement } from "./conversion.ts";
import type { Element } from "./element.ts";
import { AirchainError } from "./errors.ts";
import { InputPad } from "./input-pad.ts";
import { OutputPad } from "./output-pad.ts";
import { capsOfTemplates, fitsTemplate, templatesOf } from "./templates.ts";

/** A pad, or an element with any pad that fits, or an element with the name of a pad. */
export type LinkEnd<Pad> = Pad | Element | readonly [element: Element, pad: string];

/** A pad that is there or can be requested, and the media that it might carry. */
interface Candidate<Pad> {
  readonly caps: Caps;
  take(): Pad;
}

function split<Pad extends InputPad | OutputPad>(end: LinkEnd<Pad>): readonly [Element, string?] {
  if (end instanceof InputPad || end instanceof OutputPad) return [end.element, end.name];
  return Array.isArray(end) ? [end[0], end[1]] : [end as Element];
}

function label(end: LinkEnd<InputPad | OutputPad>): string {
  const [element, pad] = split(end);
  const side = [...element.inputs, ...element.outputs];
  return pad === undefined
    ? (side.length === 1 ? `${element.name}.${side[0].name}` : element.name)
    : `${element.name}.${pad}`;
}

function requestable<Pad>(
  [element, name]: readonly [Element, string?],
  side: "inputs" | "outputs",
  take: (name: string) => Pad,
): Candidate<Pad>[] {
  return templatesOf(element.declaration[side])
    .filter((t) => t.presence === "request" && fitsTemplate(name ?? t.name, t))
    .map((t) => ({ caps: t.caps, take: () => take(name ?? t.name) }));
}

/** What might leave a pad. An element that keeps caps gives no more than it is given. */
function mightGive(element: Element, caps: Caps, depth = 0): Caps {
  const feeds = element.inputs.map((pad) => pad.peer);
  if (caps !== Caps.ANY || element.isPlain || !element.keepsCaps || depth > 64) return caps;
  if (feeds.length === 0 || feeds.includes(undefined)) return caps;
  return feeds.map((pad) => mightGive(pad!.element, pad!.template, depth + 1))
    .reduce((a, b) => a.union(b));
}

function outputsOf(end: LinkEnd<OutputPad>): Candidate<OutputPad>[] {
  const [element, name] = split(end);
  const pads = [...element.namedOutputs].filter(([own]) => own === (name ?? own));
  return [
    ...pads.filter(([, pad]) => !pad.peer)
      .map(([, pad]) => ({
        caps: pad.caps ?? mightGive(pad.element, pad.template),
        take: () => pad,
      })),
    ...(name && pads.length
      ? []
      : requestable([element, name], "outputs", (n) => element.output(n)))
      .map(({ caps, take }) => ({ caps: mightGive(element, caps), take })),
  ];
}

function inputsOf(end: LinkEnd<InputPad>): Candidate<InputPad>[] {
  const [element, name] = split(end);
  const pads = [...element.namedInputs].filter(([own]) => own === (name ?? own));
  return [
    ...pads.filter(([, pad]) => !pad.peer).map(([, pad]) => {
      const deep = pad.accepts();
      return { caps: deep.isEmpty ? pad.template : deep, take: () => pad };
    }),
    ...(name && pads.length ? [] : requestable([element, name], "inputs", (n) => element.input(n))),
  ];
}

/** Converters can change any field, but not the media type. */
function shareMediaType(a: Caps, b: Caps): boolean {
  if (a === Caps.ANY || b === Caps.ANY) return true;
  return a.structures.some(({ name }) => b.structures.some((other) => other.name === name));
}

function feeds(from: Element, to: Element, seen = new Set<Element>()): boolean {
  if (from === to) return true;
  if (seen.has(from)) return false;
  seen.add(from);
  return from.outputs.some(({ peer }) => peer && feeds(peer.element, to, seen));
}

function tryLink(from: LinkEnd<OutputPad>, to: LinkEnd<InputPad>): OutputPad | undefined {
  for (const output of outputsOf(from)) {
    const input = inputsOf(to).find(({ caps }) => shareMediaType(output.caps, caps));
    if (!input) continue;
    const [source, sink] = [output.take(), input.take()];
    if (feeds(sink.element, source.element)) {
      throw new AirchainError("usage", `can't link ${source} to ${sink}: that would make a loop.`);
    }
    source.attach(sink);
    return source;
  }
}

function failure(from: LinkEnd<OutputPad>, to: LinkEnd<InputPad>): AirchainError {
  const all = (list: Candidate<unknown>[]): Caps =>
    list.reduce((a, { caps }) => a.union(caps), Caps.EMPTY);
  const [element] = split(from);
  const given = element.mayAddPads
    ? capsOfTemplates(element.declaration.outputs)
    : all(outputsOf(from));
  const taken = all(inputsOf(to));
  const reason = taken.isEmpty
    ? `${label(to)} has no free input`
    : given.isEmpty
    ? `${label(from)} has no free output for it`
    : disagreement(given, taken);
  return new AirchainError("negotiation", `can't link ${label(from)} to ${label(to)}: ${reason}.`);
}

/**
 * Links an output to an input. Given elements, it picks the first pads that fit, and requests pads
 * where it must. If the output is a `sometimes` pad, the link is made when that appears, and the
 * pipeline fails if it never does.
 */
export function link(from: LinkEnd<OutputPad>, to: LinkEnd<InputPad>): void {
  if (tryLink(from, to)) return;
  const [element, name] = split(from);
  const awaited = element.mayAddPads &&
    templatesOf(element.declaration.outputs).some((t) =>
      fitsTemplate(name ?? t.name, t) &&
      inputsOf(to).some(({ caps }) => shareMediaType(t.caps, caps))
    );
  if (!awaited) throw failure(from, to);
  // The pad goes when the pipeline stops, and is linked again when it comes back.
  let linked: OutputPad | undefined;
  element.onPad((pad) => {
    if (linked && element.outputs.includes(linked)) return;
    linked = tryLink(from, to);
    if (!linked && !pad) throw failure(from, to);
  });
}
