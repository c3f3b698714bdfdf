import type { Scenes } from "./mod.ts";

const OPERATIONS = [
  ...[
    "source-over",
    "source-in",
    "source-out",
    "source-atop",
    "destination-over",
    "destination-in",
  ],
  ...["destination-out", "destination-atop", "lighter", "copy", "xor", "multiply", "screen"],
  ...["overlay", "darken", "lighten", "color-dodge", "color-burn", "hard-light", "soft-light"],
  ...["difference", "exclusion", "hue", "saturation", "color", "luminosity"],
];

/** The operation is written into the function's source, since a scene can close over nothing. */
function compositeScene(operation: string): Scenes[string] {
  return new Function(
    "c",
    `c.fillStyle = "rgb(220 120 50)";
    c.fillRect(20, 20, 130, 60);
    c.fillStyle = "rgb(60 150 90 / 0.7)";
    c.fillRect(20, 80, 130, 40);
    c.rect(40, 0, 200, 160);
    c.clip();
    c.globalCompositeOperation = "${operation}";
    c.fillStyle = "rgb(70 90 210 / 0.9)";
    c.beginPath();
    c.arc(150, 90, 60, 0, 7);
    c.fill();`,
  ) as Scenes[string];
}

export const PAINTS: Scenes = {
  ...Object.fromEntries(OPERATIONS.map((name) => [`composite ${name}`, compositeScene(name)])),
  "alpha": (c) => {
    c.globalAlpha = 0.6;
    ["red", "#00ff0099", "hsl(240 100% 50% / 80%)"].forEach((colour, i) => {
      c.fillStyle = colour;
      c.fillRect(20 + 50 * i, 20 + 25 * i, 100, 70);
    });
  },
  "linear gradients": (c) => {
    const slanted = c.createLinearGradient(30, 0, 200, 60);
    slanted.addColorStop(1, "blue");
    slanted.addColorStop(0, "red");
    slanted.addColorStop(0.5, "yellow");
    slanted.addColorStop(0.5, "black");
    c.fillStyle = slanted;
    c.fillRect(10, 10, 220, 60);
    const fading = c.createLinearGradient(0, 90, 0, 150);
    fading.addColorStop(0, "white");
    fading.addColorStop(1, "rgb(0 0 255 / 0)");
    c.fillStyle = fading;
    c.fillRect(10, 80, 220, 70);
  },
  "radial gradients": (c) => {
    for (const [x, x0, r0] of [[60, 45, 5], [180, 130, 8]]) {
      const gradient = c.createRadialGradient(x0, 60, r0, x + 5, 85, 35);
      gradient.addColorStop(0, "yellow");
      gradient.addColorStop(1, "darkgreen");
      c.fillStyle = gradient;
      c.fillRect(x - 55, 10, 110, 140);
    }
  },
  "a gradient under a transform, on a stroke": (c) => {
    const gradient = c.createLinearGradient(-40, 0, 40, 0);
    gradient.addColorStop(0, "magenta");
    gradient.addColorStop(1, "cyan");
    c.strokeStyle = gradient;
    c.translate(120, 80);
    c.rotate(0.4);
    c.scale(2, 1);
    c.lineWidth = 16;
    c.globalAlpha = 0.8;
    c.strokeRect(-35, -35, 70, 70);
  },
  "patterns": (c, k) => {
    (["repeat", "repeat-x", "repeat-y", "no-repeat"] as const).forEach((repetition, i) => {
      c.setTransform(1, 0, 0, 1, 20 + 120 * (i % 2), 15 + 80 * (i >> 1));
      c.fillStyle = c.createPattern(k.tile, repetition);
      c.fillRect(-15, -10, 110, 70);
    });
  },
  "a pattern with its own transform": (c, k) => {
    const pattern = c.createPattern(k.tile, "repeat");
    pattern.setTransform({ a: 1.2, b: 0.5, c: -0.5, d: 1.2, e: 7 });
    c.fillStyle = pattern;
    c.globalAlpha = 0.8;
    c.ellipse(120, 80, 100, 65, 0, 0, 7);
    c.fill();
  },
  "hard shadows": (c) => {
    c.shadowColor = "rgb(0 0 120 / 0.7)";
    c.shadowOffsetX = 14;
    c.shadowOffsetY = -9;
    c.fillStyle = "rgb(255 160 0 / 0.7)";
    c.fillRect(20, 30, 70, 100);
    c.scale(2, 2);
    c.lineWidth = 4;
    c.strokeRect(65, 20, 35, 45);
  },
  "soft shadows": (c) => {
    c.shadowColor = "black";
    c.shadowOffsetY = 6;
    c.fillStyle = "tomato";
    [3, 10, 24].forEach((blur, i) => {
      c.shadowBlur = blur;
      c.fillRect(20 + 72 * i, 45, 44, 60);
    });
  },
  "the shadow of a shape that is off the canvas": (c) => {
    c.shadowColor = "darkred";
    c.shadowOffsetX = 1000;
    c.shadowBlur = 3;
    c.fillRect(-960, 40, 150, 80);
  },
};
