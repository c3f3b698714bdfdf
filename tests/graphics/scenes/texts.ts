import type { Scenes } from "./mod.ts";

export const TEXTS: Scenes = {
  "weights and slants": (c) => {
    ["", "bold", "italic", "italic 900"].forEach((style, i) => {
      c.font = `${style} 32px Inter`;
      c.fillText("AVATAR fig", 10, 35 + 38 * i);
    });
  },
  "families and units": (c) => {
    ['24pt "DejaVu Serif"', "2rem/3 'DejaVu Sans Mono'", 'bold 0.4in "DejaVu Sans", serif'].forEach(
      (font, i) => {
        c.font = font;
        c.fillText("Wave 123", 10, 40 + 50 * i);
      },
    );
  },
  "alignment": (c) => {
    c.font = "bold 28px Inter";
    (["left", "center", "right", "start", "end"] as const).forEach((align, i) => {
      c.textAlign = align;
      c.direction = i > 2 ? "rtl" : "ltr";
      c.fillText("Align", 120, 28 + 30 * i);
    });
  },
  "baselines": (c) => {
    c.font = "bold 40px Inter";
    (["top", "hanging", "middle", "alphabetic", "ideographic", "bottom"] as const).forEach(
      (line, i) => {
        c.textBaseline = line;
        c.fillText("E", 10 + 38 * i, 80);
      },
    );
  },
  "outlined text": (c) => {
    c.font = 'bold 90px "DejaVu Sans"';
    c.lineWidth = 5;
    c.lineJoin = "round";
    c.strokeText("Air", 30, 110);
    c.fillStyle = "gold";
    c.fillText("Air", 30, 110);
  },
  "maxWidth": (c) => {
    c.font = "bold 44px Inter";
    c.fillText("Squeezed text", 10, 50, 200);
    c.textAlign = "right";
    c.fillText("Fits", 230, 120, 200);
  },
  "spacing and kerning": (c) => {
    c.font = "bold 30px Inter";
    c.letterSpacing = "6px";
    c.fillText("Wide set", 10, 40);
    c.letterSpacing = "0px";
    c.wordSpacing = "1em";
    c.fillText("a b c d", 10, 90);
    c.fontKerning = "none";
    c.fillText("AVAVAVAV", 10, 140);
  },
  "text turned, with a gradient and a shadow": (c) => {
    const gradient = c.createLinearGradient(0, 0, 180, 0);
    gradient.addColorStop(0, "red");
    gradient.addColorStop(1, "blue");
    c.fillStyle = gradient;
    c.shadowColor = "black";
    c.shadowBlur = 4;
    c.shadowOffsetY = 8;
    c.font = "bold 60px Inter";
    c.translate(30, 130);
    c.rotate(-0.4);
    c.fillText("News", 0, 0);
  },
  "tiny text, magnified": (c) => {
    c.scale(30, 30);
    c.font = "bold 3px Inter";
    c.fillText("Hi", 1, 4);
  },
  "Arabic": (c) => {
    c.font = 'bold 50px "Noto Sans Arabic"';
    c.fillText("السلام", 20, 60);
    c.fillText("أخبار", 20, 130);
  },
  "Hebrew among Latin": (c) => {
    c.font = 'bold 32px "DejaVu Sans"';
    c.fillText("a שלום 12!", 10, 60);
    c.direction = "rtl";
    c.fillText("a שלום 12!", 230, 120);
  },
  "Devanagari": (c) => {
    c.font = 'bold 56px "Noto Sans Devanagari"';
    c.fillText("हिन्दी क्षत्रि", 10, 100);
  },
  "Chinese and Japanese, by fallback": (c) => {
    c.font = '52px Inter, "WenQuanYi Micro Hei"';
    c.fillText("A新闻の", 10, 100);
  },
  "emoji": (c) => {
    c.font = '64px "Noto Color Emoji"';
    c.fillText("🇫🇷", 20, 100);
    c.fillText("👩🏽‍🚀", 130, 100);
  },
};
