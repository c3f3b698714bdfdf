/**
 * Broadcast graphics on top of the canvas: labels, borders, sprites, animation and ready graphics.
 *
 * @module
 */
export * from "../graphics/mod.ts";
export { canvasSource, type CanvasSourceOptions } from "./video/canvas-source.ts";
