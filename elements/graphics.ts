/**
 * Broadcast graphics on top of the canvas: labels, borders, sprites, animation and ready graphics.
 *
 * @module
 */
export * from "../graphics/mod.ts";
export { canvasSrc, type CanvasSrcOptions } from "./video/canvas-source.ts";
