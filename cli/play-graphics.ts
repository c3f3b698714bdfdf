/** The graphics that `play`'s flags ask for. A command without any never loads them. */
import { type Drawing, restingTokens } from "../graphics/frame.ts";
import { loadImage } from "../graphics/image.ts";
import { usageError } from "./command.ts";

async function placedImage(text: string): Promise<Drawing> {
  const [, path = text, x = 0, y = 0] = /^(.+)@\s*(-?\d+)\s*,\s*(-?\d+)$/s.exec(text) ?? [];
  // "logo@2x.png" is a file's name, but "logo.png@10" is a mistake.
  if (path === text && /\.\w+@[^@/]*$/.test(text) && !await Deno.stat(text).catch(() => false)) {
    throw usageError(
      `--overlay takes a picture and whole pixels, as in logo.png@160,90, not "${text}".`,
    );
  }
  const image = await loadImage(path);
  const draw: Drawing = (ctx) => ctx.drawImage(image, Number(x), Number(y));
  restingTokens.set(draw, () => image);
  return draw;
}

export async function playGraphics(
  images: string[],
  title?: string,
): Promise<Drawing[]> {
  const drawings = await Promise.all(images.map(placedImage));
  if (title !== undefined) {
    const { lowerThird } = await import("../graphics/ready/lower-third.ts");
    drawings.push(lowerThird({ title }));
  }
  return drawings;
}
