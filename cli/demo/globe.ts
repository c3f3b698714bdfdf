/** The demo's moving picture: a turning globe of dots, as behind a news desk. */
import { Canvas } from "../../graphics/canvas/canvas.ts";
import { SpriteBatch } from "../../graphics/sprites.ts";
import type { DrawFunction } from "../../graphics/frame.ts";
import type { CanvasRenderingContext2D } from "../../graphics/canvas/types.ts";

/** Rough coasts, as longitude and latitude in turn. */
// deno-fmt-ignore
const LAND: readonly (readonly number[])[] = [
  // North America, Greenland, South America
  [-166,68, -140,70, -110,68, -88,68, -94,59, -82,53, -78,62, -64,60, -56,52, -66,44, -76,36, -81,31, -80,25, -84,30, -97,28, -96,19, -88,21, -83,11, -77,8, -86,11, -105,19, -117,32, -124,40, -124,49, -137,59, -162,56],
  [-68,77, -40,83, -20,80, -23,70, -43,60, -53,67],
  [-77,8, -62,11, -51,3, -35,-6, -41,-22, -48,-27, -58,-38, -66,-46, -68,-55, -75,-50, -70,-19, -81,-5],
  // Africa, Madagascar
  [-6,36, 10,37, 19,30, 32,31, 43,12, 51,11, 39,-5, 40,-15, 32,-28, 19,-35, 12,-17, 13,-8, 9,4, -8,4, -17,14, -16,24],
  [44,-17, 50,-12, 47,-25, 43,-24],
  // Europe and Asia, Britain, Japan
  [-9,37, -9,43, -1,44, -4,48, 8,54, 21,55, 24,65, 17,61, 13,55, 5,60, 15,69, 28,71, 42,67, 70,72, 105,77, 140,72, 180,68, 178,63, 157,51, 155,60, 137,55, 140,48, 129,35, 120,39, 122,30, 107,21, 109,11, 100,12, 104,1, 97,17, 91,23, 80,15, 78,8, 72,21, 57,26, 49,30, 59,22, 44,12, 34,29, 36,36, 27,37, 22,37, 13,45, 17,39, 8,44, -1,37],
  [-6,50, 2,51, -3,59, -7,57],
  [130,31, 141,35, 145,44, 140,44, 137,37],
  // Sumatra and Java, Borneo, New Guinea, Australia, New Zealand
  [95,5, 104,-1, 115,-9, 104,-7], [109,1, 117,7, 117,-4, 110,-3], [131,-1, 145,-4, 150,-10, 138,-8],
  [114,-22, 131,-11, 139,-17, 142,-11, 153,-26, 147,-39, 132,-32, 115,-35],
  [166,-46, 174,-35, 178,-38, 170,-47],
];

const CITIES = [[0, 51], [-74, 41], [-47, -23], [3, 6], [28, -26], [55, 25], [73, 19], [18, 59]];
const RADIANS = Math.PI / 180;
const CENTRE = { x: 1290, y: 500 };
const RADIUS = 390;
const TILT = 20 * RADIANS;

type Vector = readonly [number, number, number];

function onSphere(longitude: number, latitude: number): Vector {
  const ring = Math.cos(latitude * RADIANS);
  return [
    ring * Math.sin(longitude * RADIANS),
    Math.sin(latitude * RADIANS),
    ring * Math.cos(longitude * RADIANS),
  ];
}

function isInside(coast: readonly number[], x: number, y: number): boolean {
  let inside = false;
  for (let i = 0, j = coast.length - 2; i < coast.length; j = i, i += 2) {
    const [ax, ay, bx, by] = [coast[i], coast[i + 1], coast[j], coast[j + 1]];
    if (ay > y !== by > y && x < ax + (y - ay) * (bx - ax) / (by - ay)) inside = !inside;
  }
  return inside;
}

function landDots(): Vector[] {
  const dots = [];
  for (let latitude = -56; latitude < 82; latitude += 2) {
    const count = Math.round(180 * Math.cos(latitude * RADIANS));
    for (let i = 0; i < count; i++) {
      const longitude = 360 * i / count - 180;
      if (LAND.some((coast) => isInside(coast, longitude, latitude))) {
        dots.push(onSphere(longitude, latitude));
      }
    }
  }
  return dots;
}

/** Where a point is on the screen, and how far it faces the viewer. */
function project([x, y, z]: Vector, turn: number): Vector {
  const [across, toward] = [
    x * Math.cos(turn) + z * Math.sin(turn),
    z * Math.cos(turn) - x * Math.sin(turn),
  ];
  const up = y * Math.cos(TILT) - toward * Math.sin(TILT);
  return [
    CENTRE.x + RADIUS * across,
    CENTRE.y - RADIUS * up,
    y * Math.sin(TILT) + toward * Math.cos(TILT),
  ];
}

function disc(ctx: CanvasRenderingContext2D, x: number, y: number, radius: number): void {
  ctx.beginPath();
  ctx.arc(x, y, radius, 0, 2 * Math.PI);
  ctx.fill();
}

/** A signal that flies from one city to another, and rings where it lands. */
function drawLink(
  ctx: CanvasRenderingContext2D,
  from: Vector,
  to: Vector,
  progress: number,
  turn: number,
): void {
  ctx.beginPath();
  for (let step = 0; step <= 24; step++) {
    const along = Math.max(0, Math.min(1, 1.6 * progress - 0.6 * step / 24));
    const between = from.map((value, axis) => value + (to[axis] - value) * along);
    const height = (1 + 0.16 * Math.sin(Math.PI * along)) / Math.hypot(...between);
    const [x, y] = project([between[0] * height, between[1] * height, between[2] * height], turn);
    ctx.lineTo(x, y);
  }
  const [x, y, facing] = project(to, turn);
  ctx.globalAlpha = Math.max(0, Math.min(1, 6 * Math.min(facing, project(from, turn)[2]) + 0.5));
  ctx.stroke();
  disc(ctx, x, y, 6);
  const ring = Math.max(0, (progress - 0.62) / 0.38);
  ctx.globalAlpha *= ring > 0 ? 0.6 * (1 - ring) : 0;
  disc(ctx, x, y, 6 + 34 * ring);
}

/** What doesn't move, and so is painted once. In 1080 units of height. */
export const backdrop: DrawFunction = (ctx, { width, height }) => {
  const fill = (from: Vector, to: Vector, stops: [number, string][]): void => {
    const gradient = ctx.createRadialGradient(...from, ...to);
    for (const [offset, colour] of stops) gradient.addColorStop(offset, colour);
    ctx.fillStyle = gradient;
  };
  const { x, y } = CENTRE;
  fill([x, y, RADIUS], [x, y, 1500], [[0, "#2f8fe0"], [0.04, "#1559a8"], [0.3, "#0b2f6b"], [
    1,
    "#040b1f",
  ]]);
  ctx.fillRect(0, 0, width, height);
  fill([x - 150, y - 170, 20], [x, y, RADIUS], [[0, "#1b62b5"], [0.8, "#082656"], [1, "#0f4690"]]);
  disc(ctx, x, y, RADIUS);

  ctx.fillStyle = "white";
  ctx.font = "800 132px Inter, sans-serif";
  ctx.fillText("AIRCHAIN", 90, 440);
  ctx.font = "300 132px Inter, sans-serif";
  ctx.fillText("NEWS", 90, 570);
  ctx.fillStyle = "#d81e3a";
  ctx.fillRect(98, 610, 140, 10);
};

export function globe(): DrawFunction {
  const dots = landDots();
  const spot = new Canvas(12, 12).getContext("2d");
  spot.fillStyle = "#bfe4ff";
  disc(spot, 6, 6, 4.8);
  const sprites = new SpriteBatch(spot.canvas);
  const cities = CITIES.map(([longitude, latitude]) => onSphere(longitude, latitude));
  return (ctx, { seconds }) => {
    const turn = (4 * seconds - 25) * RADIANS;
    sprites.clear();
    for (const dot of dots) {
      const [x, y, facing] = project(dot, turn);
      const size = 5 + 6 * facing;
      if (facing > 0) {
        sprites.add({
          x: x - size / 2,
          y: y - size / 2,
          width: size,
          height: size,
          opacity: Math.min(1, 0.2 + facing),
        });
      }
    }
    sprites.draw(ctx);
    ctx.fillStyle = ctx.strokeStyle = "#ffc94d";
    ctx.lineWidth = 3;
    for (const [index, city] of cities.entries()) {
      drawLink(
        ctx,
        cities[(index + 3) % cities.length],
        city,
        (seconds / 2.5 + 0.37 * index) % 1,
        turn,
      );
    }
  };
}
