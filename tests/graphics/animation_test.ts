import { deepEqual, equal, throws } from "node:assert/strict";
import { keyframes } from "airchain/graphics";
import { near } from "./support.ts";

Deno.test("keyframes blend between their times, and hold outside them", () => {
  const value = keyframes([[1, 10], ["3s", 30], [3, 50], ["0:05", 0, "step-end"]]);
  deepEqual([0, 1, 2, 3, 4.9, 5, 99].map(value), [10, 10, 20, 50, 50, 0, 0]);
});

Deno.test("an easing shapes the way to its keyframe", () => {
  const value = keyframes([[0, 0], [1, 1], [2, 2, (t) => t * t]], { easing: "ease" });
  near(value(0.5), 0.8024, 1e-4); // CSS's ease, at half time
  equal(value(1.5), 1.25);
});

Deno.test("a loop starts again after the last keyframe", () => {
  deepEqual([0.5, 2, 4.5].map(keyframes([[0, 0], [2, 8]], { loop: true })), [2, 0, 2]);
});

Deno.test("objects, arrays and colours blend part by part", () => {
  const value = keyframes([
    [0, { at: [0, 10], tint: "red", glow: "white" }],
    [1, { at: [4, 20], tint: "blue", glow: "transparent" }],
  ]);
  deepEqual(value(0.5), { at: [2, 15], tint: "#800080", glow: "rgba(255, 255, 255, 0.5)" });
});

Deno.test("keyframes that can't be blended are refused when they are made", () => {
  throws(() => keyframes([]), /at least one/);
  throws(() => keyframes([[2, 0], [1, 1]]), /no earlier/);
  throws(() => keyframes([[0, 0], [1, "red"]]), /like the one before/);
  throws(() => keyframes([[0, { x: 1 }], [1, { y: 1 }]]), /like the one before/);
  throws(() => keyframes([[0, 0, "bouncy"]]), /"ease-in-out"/);
  throws(() => keyframes([[0, 0]])(5n), /time of an animation/);
});
