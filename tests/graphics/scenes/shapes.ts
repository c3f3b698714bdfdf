import type { Scenes } from "./mod.ts";

export const SHAPES: Scenes = {
  "rectangles": (c) => {
    c.fillStyle = "teal";
    c.fillRect(10, 10, 100, 60);
    c.fillRect(230, 150, -80.5, -50.25);
    c.lineWidth = 6;
    c.strokeRect(130, 15, 80, 50);
    c.strokeRect(20, 120, 90, 0);
    c.clearRect(30, 30, 40, 20);
  },
  "state stack": (c) => {
    c.fillStyle = "crimson";
    c.save();
    c.fillStyle = "navy";
    c.translate(100, 20);
    c.save();
    c.globalAlpha = 0.5;
    c.scale(2, 2);
    c.fillRect(0, 30, 50, 30);
    c.restore();
    c.fillRect(0, 0, 50, 40);
    for (let i = 0; i < 3; i++) c.restore();
    c.fillRect(10, 10, 60, 60);
  },
  "transforms": (c) => {
    c.translate(60, 50);
    c.rotate(0.5);
    c.fillRect(-30, -20, 60, 40);
    c.setTransform(1, 0.3, -0.4, 1, 160, 10);
    c.fillRect(0, 0, 60, 40);
    c.setTransform(c.getTransform().translate(-10, 70).scale(-1, 0.5));
    c.fillRect(0, 0, 60, 60);
    c.resetTransform();
    c.transform(2, 0, 0, 1, 160, 120);
    c.fillRect(0, 0, 30, 30);
  },
  "a transform in the middle of a path": (c) => {
    c.translate(120, 80);
    for (let i = 0; i < 10; i++) {
      c.lineTo(0, i % 2 ? 30 : 70);
      c.rotate(Math.PI / 5);
    }
    c.closePath();
    c.resetTransform();
    c.scale(4, 1);
    c.lineJoin = "round";
    c.lineWidth = 3;
    c.stroke();
  },
  "curves": (c) => {
    c.moveTo(10, 140);
    c.quadraticCurveTo(60, -80, 110, 140);
    c.bezierCurveTo(300, 0, 50, 0, 230, 140);
    c.fillStyle = "orange";
    c.fill();
    c.lineWidth = 4;
    c.stroke();
  },
  "arcs": (c) => {
    const spans = [[0, 2], [2, 0], [-1, 9], [0, 2 * Math.PI]];
    spans.forEach(([from, to], i) => {
      for (const row of [0, 1]) {
        c.beginPath();
        c.moveTo(30 + 60 * i, 40 + 80 * row);
        c.arc(30 + 60 * i, 40 + 80 * row, 26, from, to, row === 1);
        c.fill();
      }
    });
  },
  "ellipses": (c) => {
    c.ellipse(70, 80, 60, 25, 0.8, 0, 7);
    c.fill();
    c.beginPath();
    c.ellipse(180, 80, 30, 60, -0.3, 1, 2.5, true);
    c.lineWidth = 8;
    c.stroke();
  },
  "arcTo": (c) => {
    c.moveTo(10, 150);
    c.arcTo(40, 10, 120, 100, 25);
    c.arcTo(120, 150, 200, 20, 30);
    c.arcTo(200, 20, 230, 140, 0);
    c.arcTo(230, 140, 230, 140, 10);
    c.lineWidth = 5;
    c.stroke();
  },
  "rounded rectangles": (c) => {
    c.roundRect(10, 10, 100, 60, 18);
    c.roundRect(130, 10, 100, 60, [30, 0, { x: 50, y: 20 }]);
    c.roundRect(10, 90, 100, 60, 500);
    c.roundRect(230, 150, -100, -60, [40, 5, 15, 0]);
    c.fillStyle = "skyblue";
    c.fill();
    c.lineWidth = 3;
    c.stroke();
  },
  "fill rules": (c) => {
    for (const [x, rule] of [[60, "nonzero"], [180, "evenodd"]] as const) {
      c.beginPath();
      for (let i = 0; i < 5; i++) {
        c.lineTo(x + 58 * Math.sin(i * 2.513), 80 - 58 * Math.cos(i * 2.513));
      }
      c.fill(rule);
    }
  },
  "drawing on after closePath": (c) => {
    c.moveTo(20, 20);
    c.lineTo(100, 20);
    c.lineTo(100, 80);
    c.closePath();
    c.lineTo(40, 140);
    c.rect(140, 30, 60, 40);
    c.lineTo(220, 140);
    c.lineTo(NaN, 5);
    c.lineWidth = 5;
    c.stroke();
  },
  "SVG lines": (c, k) => {
    c.fill(new k.Path2D("M10 10h80v50H50L10 40zm110 0 60 0 30,60-90-1e1Z M10,90l.5.5 80-.5V150z"));
  },
  "SVG curves": (c, k) => {
    c.lineWidth = 4;
    c.stroke(new k.Path2D("M10 40C30 0 50 0 70 40S110 80 130 40s40-40 60 0c5 20 20 20 40 0"));
    c.stroke(new k.Path2D("M10 120Q35 70 60 120T110 120t50 0q20-50 40 0S220 150 230 100"));
  },
  "SVG arcs": (c, k) => {
    c.lineWidth = 3;
    for (const flags of ["00", "01", "1 0 ", "1,1,"]) {
      c.stroke(new k.Path2D(`M55 65a40 25 30 ${flags}30 25`));
    }
    c.fill(new k.Path2D("M150 40A1 2 0 0 0 220 60z"));
  },
  "Path2D copies": (c, k) => {
    const flag = new k.Path2D("M0 0h40l-10 15 10 15h-40z");
    const all = new k.Path2D(flag);
    all.addPath(flag, { a: 2, d: 2, e: 60, f: 20 });
    flag.arc(20, 60, 15, 0, 7);
    c.translate(15, 15);
    c.fill(all);
    c.translate(160, 40);
    c.fill(flag, "evenodd");
  },
  "caps": (c) => {
    c.lineWidth = 24;
    (["butt", "round", "square"] as const).forEach((cap, i) => {
      c.lineCap = cap;
      c.beginPath();
      c.moveTo(40, 25 + 48 * i);
      c.lineTo(200, 35 + 48 * i);
      c.stroke();
    });
  },
  "joins and the miter limit": (c, k) => {
    c.lineWidth = 14;
    (["miter", "round", "bevel", "miter"] as const).forEach((join, i) => {
      c.lineJoin = join;
      c.miterLimit = i < 3 ? 10 : 2;
      c.stroke(new k.Path2D(`M${12 + 58 * i} 140l20-90 20 90`));
    });
  },
  "dashes": (c, k) => {
    c.lineWidth = 6;
    c.setLineDash([20, 8, 4]);
    c.stroke(new k.Path2D("M10 15h220"));
    c.lineDashOffset = -13;
    c.strokeRect(20, 40, 80, 100);
    c.setLineDash([0, 14]);
    c.lineCap = "round";
    c.stroke(new k.Path2D("M120 140L170 40l50 100"));
  },
  "clips within clips": (c, k) => {
    c.save();
    c.arc(90, 80, 70, 0, 7);
    c.clip();
    c.fillStyle = "gold";
    c.fillRect(0, 0, 240, 100);
    c.clip(new k.Path2D("M60 0h180v160h-180zM80 50h40v60h-40z"), "evenodd");
    c.fillStyle = "purple";
    c.fillRect(0, 40, 240, 120);
    c.restore();
    c.fillRect(190, 20, 30, 120);
  },
  "clearing under a clip and a transform": (c, k) => {
    c.fillRect(10, 10, 220, 140);
    c.clip(new k.Path2D("M0 0h150v160h-150z"));
    c.globalAlpha = 0.2;
    c.rotate(0.3);
    c.clearRect(60, 10, 200, 50);
  },
  "shapes far larger than the canvas": (c) => {
    c.fillStyle = "teal";
    c.fillRect(-1e7, 20, 2e7, 30);
    c.moveTo(-1e6, -5e5 + 60);
    c.lineTo(1e6, 5e5 + 60);
    c.lineTo(-1e6, 5e5);
    c.fillStyle = "maroon";
    c.fill();
  },
};
