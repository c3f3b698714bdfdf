// Scenes beyond the web's canvas, and ones that keep to what Wine can draw.
import { Label, markup, NineSlice, SpriteBatch } from "airchain/graphics";
import type { Scenes } from "../graphics/scenes/mod.ts";

export const MORE: Scenes = {
  "weights, slants and families, without kerning": (c) => {
    c.fontKerning = "none";
    ["26px Inter", "italic 900 26px Inter", "26px 'DejaVu Serif'", "bold 26px 'DejaVu Sans Mono'"]
      .forEach((font, i) => Object.assign(c, { font }).fillText("AVATAR Wave", 10, 35 + 38 * i));
  },
  "a label with styles": (c) => {
    new Label(markup`\bBold\b \iand\i \uunder\u \cffc400gold\n, and then enough to wrap`, {
      font: "24px Inter",
      width: 220,
      padding: 10,
      background: ["#2b5fa8", "#14305c"],
    }).draw(c, 10, 10);
  },
  "labels cut short": (c) => {
    const box = { font: "bold 26px Inter", width: 220, color: "black", codes: false };
    new Label("Storm closes the harbour", { ...box, ellipsis: "end" }).draw(c, 10, 10);
    new Label("D:\\media\\news\\open.mov", { ...box, ellipsis: "path" }).draw(c, 10, 60);
    new Label("Shrunk until it fits in", { ...box, shrink: true }).draw(c, 10, 110);
  },
  "nine-slice borders": (c, k) => {
    new NineSlice(k.tile, { slice: 8, width: 16 }).draw(c, 10, 10, 100, 140);
    new NineSlice(k.tile, { slice: 8, repeat: "round" }).draw(c, 120, 10, 110, 140);
  },
  "sprites one by one": (c, k) => {
    const batch = new SpriteBatch(k.tile, { columns: 2, rows: 1 });
    for (let i = 0; i < 8; i++) {
      const place = { x: 14 + 56 * (i % 4), y: 15 + 75 * (i >> 2), width: 36, height: 56 };
      const tint = i % 3 ? `hsl(${50 * i} 90% 70%)` : "white";
      batch.add({ ...place, cell: i % 2, tint, opacity: 1 - i / 16, rotation: i > 3 ? i : 0 });
    }
    c.globalAlpha = 0.9;
    batch.draw(c);
  },
  "masks within a clip": (c, k) => {
    c.clip(new k.Path2D("M0 80L120 0 240 80 120 160z"));
    c.mask(k.tile, 20, 0, 200, 160);
    c.fillStyle = "navy";
    c.fillRect(0, 0, 240, 90);
    c.rotate(0.2);
    c.mask(k.tile, 60, 40, 100, 100, "luminance");
    c.fillStyle = "red";
    c.fillRect(0, 0, 240, 160);
  },
  "a shadow through a clip": (c, k) => {
    c.clip(new k.Path2D("M0 0h240L60 160H0z"));
    Object.assign(c, { shadowColor: "green", shadowBlur: 12, shadowOffsetX: 40.5 });
    c.fillRect(40, 30, 70, 90);
  },
  "clearing and copying whole pixels": (c, k) => {
    c.fillStyle = "teal";
    c.fillRect(10, 10, 220, 140);
    c.clearRect(30, 30, 40, 90);
    c.clip(new k.Path2D("M100 20h100v100h-100z"));
    Object.assign(c, { globalCompositeOperation: "copy", fillStyle: "rgb(255 0 0 / 0.5)" });
    c.fillRect(130, 50, 100, 40);
  },
  "copying through a curved clip": (c, k) => {
    c.fillRect(10, 10, 220, 140);
    c.clip(new k.Path2D("M40 140Q120-80 200 140z"));
    Object.assign(c, { globalCompositeOperation: "copy", fillStyle: "red" });
    c.fillRect(120, 0, 120, 160);
  },
  "a radial gradient that shrinks, under a transform": (c) => {
    const gradient = c.createRadialGradient(60, 80, 60, 45, 65, 15);
    ["navy", "red", "yellow"].forEach((colour, i) => gradient.addColorStop(i / 2, colour));
    c.fillStyle = gradient;
    c.scale(2, 1);
    c.fillRect(5, 10, 110, 140);
  },
  "opaque linear gradients, faded and transformed": (c) => {
    const gradient = c.createLinearGradient(-70, 0, 70, 30);
    ["red", "yellow", "blue"].forEach((colour, i) => gradient.addColorStop(i / 2, colour));
    Object.assign(c, { fillStyle: gradient, strokeStyle: gradient, lineWidth: 20 });
    c.setTransform(1.2, 0.1, -0.1, 1.2, 125, 25);
    c.moveTo(-85, 0);
    c.lineTo(85, 0);
    c.stroke();
    c.globalAlpha = 0.6;
    c.fillRect(-80, 25, 160, 75);
  },
  "quadratic curves": (c, k) => {
    c.fill(new k.Path2D("M10 140Q60-80 110 140zM130 20Q260 40 220 140L140 120z"));
  },
  "plain strokes under an uneven scale": (c, k) => {
    c.scale(3, 1);
    c.lineWidth = 8;
    c.strokeStyle = "maroon";
    c.stroke(new k.Path2D("M10 10V150M20 20H75M25 50L70 140"));
  },
  "text without antialiasing, and larger than a kept glyph": (c) => {
    c.font = "bold 300px 'DejaVu Sans'";
    c.fillText("E", -10, 180);
    Object.assign(c, { antialias: false, font: "bold 60px 'DejaVu Sans'", fillStyle: "red" });
    c.fillText("Os", 130, 140);
  },
};
