import type { Scenes } from "./mod.ts";

export const IMAGES: Scenes = {
  "drawImage in its three forms": (c, k) => {
    c.drawImage(k.tile, 10, 10);
    c.drawImage(k.tile, 70, 10, 150, 70);
    c.drawImage(k.tile, 10, 5, 25, 30, 20, 90, 100, 60);
    c.drawImage(k.tile, 160, 100, 30, 30);
  },
  "source rectangles that are reversed or reach outside": (c, k) => {
    c.drawImage(k.tile, 40, 40, -30, -30, 100, 100, -90, -90);
    c.drawImage(k.tile, -10, 10, 60, 60, 115, 20, 120, 120);
  },
  "images without smoothing": (c, k) => {
    c.imageSmoothingEnabled = false;
    c.drawImage(k.tile, 8, 8, 24, 16, 0, 0, 240, 160);
  },
  "an image turned and faded": (c, k) => {
    c.translate(120, 80);
    c.rotate(0.6);
    c.scale(-1, 1);
    c.globalAlpha = 0.7;
    c.drawImage(k.tile, -50, -50, 100, 100);
  },
  "an image's shadow": (c, k) => {
    c.shadowColor = "black";
    c.shadowBlur = 6;
    c.shadowOffsetX = c.shadowOffsetY = 20;
    c.drawImage(k.tile, 50, 20, 100, 100);
  },
  "an offscreen canvas, before and after it changes": (c, k) => {
    const other = k.canvas(80, 80);
    const d = other.getContext("2d");
    d.fillStyle = "green";
    d.fillRect(0, 0, 80, 40);
    c.drawImage(other, 20, 40);
    d.fillStyle = "red";
    d.fillRect(20, 20, 40, 60);
    c.drawImage(other, 140, 40);
  },
  "a canvas drawn on itself": (c, k) => {
    c.drawImage(k.tile, 10, 10);
    c.drawImage(c.canvas, 50, 20);
    c.drawImage(c.canvas, 100, 60);
  },
  "getImageData and putImageData": (c, k) => {
    c.fillStyle = "navy";
    c.fillRect(100, 0, 140, 160);
    c.drawImage(k.tile, 0, 0, 80, 80);
    const data = c.getImageData(-10, -10, 80, 80);
    c.globalAlpha = 0.1;
    c.scale(3, 3);
    c.putImageData(data, 130, 5);
    c.putImageData(data, 110, 80, 30, 20, 200, 40);
  },
};
