import { encode } from "fast-png";

/** Red, green and blue from 0 to 255. */
export type Colour = readonly [number, number, number];

export const PAPER: Colour = [255, 255, 255];
export const INK: Colour = [28, 32, 38];
export const FAINT_INK: Colour = [88, 96, 106];

/** An opaque picture. Whatever is drawn beyond its sides is dropped. */
export class Canvas {
  readonly width: number;
  readonly height: number;
  readonly pixels: Uint8ClampedArray;

  constructor(width: number, height: number) {
    this.width = width;
    this.height = height;
    this.pixels = new Uint8ClampedArray(3 * width * height).fill(255);
  }

  blend(x: number, y: number, colour: Colour, opacity: number): void {
    if (x < 0 || x >= this.width || y < 0 || y >= this.height) return;
    for (let k = 0, at = 3 * (y * this.width + x); k < 3; k++, at++) {
      this.pixels[at] += opacity * (colour[k] - this.pixels[at]);
    }
  }

  fillBox(left: number, top: number, width: number, height: number, colour: Colour): void {
    for (let y = top; y < top + height; y++) {
      for (let x = left; x < left + width; x++) this.blend(x, y, colour, 1);
    }
  }

  /** Paints through a stencil whose rows are `width` long, and whose values run from 0 to 1. */
  stencil(cover: Float32Array, width: number, left: number, top: number, colour: Colour): void {
    cover.forEach((share, at) => {
      if (share > 0) this.blend(left + (at % width), top + Math.floor(at / width), colour, share);
    });
  }

  /** Copies in a picture that fits. */
  paste(other: Canvas, left: number, top: number): void {
    for (let y = 0, length = 3 * other.width; y < other.height; y++) {
      this.pixels.set(
        other.pixels.subarray(y * length, (y + 1) * length),
        3 * ((top + y) * this.width + left),
      );
    }
  }

  toPng(): Uint8Array {
    return encode(
      { width: this.width, height: this.height, data: this.pixels, channels: 3 },
      { zlib: { level: 6 } },
    );
  }
}
