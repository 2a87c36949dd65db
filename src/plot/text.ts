/** Text in the Inter typeface, whose outlines are filled here so that no system font is needed. */
import opentype, { type Font, type Glyph, type PathCommand } from "opentype.js";
import { type Canvas, type Colour, INK } from "./canvas.js";
import { BOLD, REGULAR } from "./fonts.generated.js";
import { Shape } from "./shape.js";

export interface TextStyle {
  readonly size: number;
  readonly bold?: boolean;
  readonly colour?: Colour;
  /** Where x is along the text: 0 at its start, 0.5 in its middle and 1 at its end. */
  readonly anchor?: number;
  /** Longer text is cut short with an ellipsis. */
  readonly maxWidth?: number;
}

/** Points each way within a pixel, and straight pieces in a curve. */
const SAMPLES = 5;
const CURVE_PIECES = 6;
/** No picture has room for more characters. */
const MAX_LENGTH = 400;

/** Writes text on a canvas, with y at its baseline. */
export type Write = (text: string, x: number, y: number, style: TextStyle) => void;

export function createWriter(canvas: Canvas): Write {
  const glyphOf = glyphFinder();
  return (text, x, y, { size, bold = false, colour = INK, anchor = 0, maxWidth = canvas.width }) => {
    const characters = [
      ...text
        .slice(0, MAX_LENGTH)
        .normalize()
        .replace(/[\s\p{Cc}]+/gu, " "),
    ];
    const letters = characters.map((character) => glyphOf(character, bold));
    const widthOf = (): number => size * letters.reduce((sum, { advance }) => sum + advance, 0);
    while (letters.length > 1 && widthOf() > maxWidth) letters.splice(-2, 2, glyphOf("…", bold));

    const [width, height] = [Math.ceil(widthOf()) + 2 * size, 2 * size];
    const baseline = Math.round(1.5 * size);
    const shape = new Shape();
    let pen = size;
    for (const { glyph, advance } of letters) {
      addOutline(glyph.getPath(pen * SAMPLES, baseline * SAMPLES, size * SAMPLES).commands, shape);
      pen += size * advance;
    }
    const cover = new Float32Array(width * height);
    shape.fill(width * SAMPLES, height * SAMPLES, 0, (row, from, to) => {
      const start = Math.floor(row / SAMPLES) * width;
      for (let i = from; i < to; i++) cover[start + Math.floor(i / SAMPLES)] += 1 / SAMPLES ** 2;
    });
    canvas.stencil(cover, width, Math.round(x - anchor * widthOf()) - size, Math.round(y) - baseline, colour);
  };
}

/**
 * Finds a character's glyph, and its width as a share of the font's size. The typeface comes as a file for each
 * script, and a character that is in none is drawn in its plain form, or as "?".
 */
function glyphFinder(): (character: string, bold: boolean) => { glyph: Glyph; advance: number } {
  const fonts = new Map<string, Font>();
  const fontOf = (file: string): Font => {
    if (!fonts.has(file)) fonts.set(file, opentype.parse(new Uint8Array(Buffer.from(file, "base64")).buffer));
    return fonts.get(file)!;
  };
  return (character, bold) => {
    const fileOf = (one: string): string | undefined =>
      (bold ? BOLD : REGULAR).find((file) => fontOf(file).charToGlyphIndex(one) > 0);
    const drawn = [character, character.normalize("NFKD")[0]].find(fileOf) ?? "?";
    const font = fontOf(fileOf(drawn)!);
    const glyph = font.charToGlyph(drawn);
    return { glyph, advance: (glyph.advanceWidth ?? 0) / font.unitsPerEm };
  };
}

/** TrueType outlines have only lines and quadratic curves. */
function addOutline(commands: readonly PathCommand[], shape: Shape): void {
  let [x, y] = [0, 0];
  for (const command of commands) {
    if (command.type === "Z") continue;
    if (command.type === "M") shape.endRing();
    for (let piece = 1; command.type === "Q" && piece < CURVE_PIECES; piece++) {
      const t = piece / CURVE_PIECES;
      const [a, b, c] = [(1 - t) ** 2, 2 * t * (1 - t), t * t];
      shape.add(a * x + b * command.x1 + c * command.x, a * y + b * command.y1 + c * command.y);
    }
    ({ x, y } = command);
    shape.add(x, y);
  }
}
