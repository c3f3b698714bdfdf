// The scenes that Wine 8 can't draw: the part of it that falls short, and what it logs, if anything.

const each = (names: string[], stub: string, says?: RegExp) =>
  Object.fromEntries(names.map((name) => [name, { stub, says }]));

/** Wine logs the number of the mode that it was asked for, so that much is checked. */
const composite = (name: string, mode: number) =>
  each(
    [name],
    "d2d_device_context_DrawImage, which ignores the composite mode",
    new RegExp(`DrawImage Unhandled composite mode 0x${mode}\\.`),
  );

export const SKIPPED: Record<string, { stub: string; says?: RegExp }> = {
  // The numbers are those of D2D1_COMPOSITE_MODE.
  ...composite("composite destination-over", 1),
  ...composite("composite source-in", 2),
  ...composite("composite destination-in", 3),
  ...composite("composite source-out", 4),
  ...composite("composite destination-out", 5),
  ...composite("composite source-atop", 6),
  ...composite("composite destination-atop", 7),
  ...composite("composite xor", 8),
  ...composite("composite lighter", 9),
  ...composite("clearing under a clip and a transform", 5),
  ...composite("copying through a curved clip", 9),
  ...each(
    [
      ...["multiply", "screen", "overlay", "darken", "lighten", "color-dodge", "color-burn"],
      ...["hard-light", "soft-light", "difference", "exclusion", "hue", "saturation", "color"],
      "luminosity",
    ].map((mode) => `composite ${mode}`),
    "d2d_effect_create, which has no Blend effect",
    /Effect id \{81c5b77b-13f8-4cdd-ad20-c890547ac65d\} not found/,
  ),
  ...each(
    [
      ...["rectangles", "a transform in the middle of a path", "caps", "dashes"],
      "joins and the miter limit",
    ],
    "d2d_device_context_DrawGeometry, which ignores the stroke style",
    /DrawGeometry Ignoring stroke style/,
  ),
  ...each(
    ["a gradient under a transform, on a stroke"],
    "DrawGeometry, which paints twice where a stroke overlaps itself",
  ),
  ...each(["curves", "SVG curves"], "AddBeziers, which makes one quadratic of a cubic"),
  ...each(["linear gradients"], "gradient brushes, which don't premultiply their stops"),
  ...each(
    ["weights and slants", "families and units"],
    "GetGlyphPlacements, which applies no kerning",
  ),
  ...each(["Devanagari"], "GetGlyphs, which has no Indic shaping"),
  ...each(["emoji"], "GetSystemFontCollection, which leaves out fonts that hold only pictures"),
};
