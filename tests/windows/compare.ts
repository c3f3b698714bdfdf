// Compares Direct2D's pictures with Cairo's. Wine doesn't antialias shapes, so edges are forgiven
// as far as the next pixel, and no farther.

/** How far `a` strays outside the range of `b`'s 3×3 pixels about it, for each pixel. */
function strays(a: Uint8Array, b: Uint8Array, width: number) {
  const height = a.length / 4 / width;
  const levels = new Uint8Array(width * height);
  for (let i = 0; i < a.length; i++) {
    if (a[i] === b[i]) continue;
    const [x, y] = [(i >> 2) % width, Math.floor((i >> 2) / width)];
    let [low, high] = [255, 0];
    for (let row = Math.max(y - 1, 0); row <= Math.min(y + 1, height - 1); row++) {
      for (let column = Math.max(x - 1, 0); column <= Math.min(x + 1, width - 1); column++) {
        const level = b[4 * (row * width + column) + i % 4];
        [low, high] = [Math.min(low, level), Math.max(high, level)];
      }
    }
    levels[i >> 2] = Math.max(levels[i >> 2], low - a[i], a[i] - high);
  }
  return levels;
}

/**
 * `mean` is the mean difference of all channels, in levels of 255. `stray` counts the pixels of
 * either picture that are over 96 levels outside the range of the other's 3×3 pixels there.
 * `flat` is the largest difference at a pixel about which both pictures are smooth for 5×5.
 */
export function compare(a: Uint8Array, b: Uint8Array, width: number) {
  const [there, back] = [strays(a, b, width), strays(b, a, width)];
  const stray = there.filter((level, i) => Math.max(level, back[i]) > 96).length;
  let [sum, flat] = [0, 0];
  const smooth = (bytes, at) => {
    for (let y = -2; y <= 2; y++) {
      for (let x = -2; x <= 2; x++) {
        if (Math.abs(bytes[at + 4 * (y * width + x)] - bytes[at]) > 16) return false;
      }
    }
    return true;
  };
  for (let i = 0; i < a.length; i++) {
    const error = Math.abs(a[i] - b[i]);
    sum += error;
    if (error > flat && smooth(a, i) && smooth(b, i)) flat = error;
  }
  return { mean: sum / a.length, stray, flat };
}
