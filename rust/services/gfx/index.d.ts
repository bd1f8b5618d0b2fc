// Drawing on displays.

declare namespace Gust {
  /** Two bytes: RGB565, high byte first. */
  type Color = readonly number[];

  /** The origin is at the top left, and everything is clipped. */
  interface GfxContext {
    readonly width: number;
    readonly height: number;
    drawPixel(x: number, y: number, color: Color): void;
    fillRect(x: number, y: number, width: number, height: number, color: Color): void;
    drawHLine(x: number, y: number, width: number, color: Color, size?: number): void;
    drawVLine(x: number, y: number, height: number, color: Color, size?: number): void;
    /** An outline that thickens inwards. */
    drawRect(
      x: number,
      y: number,
      width: number,
      height: number,
      color: Color,
      size?: number
    ): void;
    drawLine(x0: number, y0: number, x1: number, y1: number, color: Color, size?: number): void;
    /** `y` is the top of a cell of 16 rows. */
    drawChar(x: number, y: number, char: string | number, color: Color, size?: number): void;
    drawString(x: number, y: number, text: string, color: Color, size?: number): void;
    /** Sends what has changed, if drawing is not immediate. */
    flush(): void;
  }

  /** `pixels` has two bytes for each, row by row. */
  type DrawArea = (x: number, y: number, width: number, height: number, pixels: Buffer) => void;
}

declare module 'gfx' {
  /** Draws on a Zephyr display, by default the chosen one. Swap the bytes if the colours are wrong. */
  export function open(
    label?: Gust.NameOf<'gfx'>,
    options?: { swapBytes?: boolean }
  ): Gust.GfxContext;
  /** Draws through the script's own driver. An object in fifth place is `thisArg`. */
  export function init(
    width: number,
    height: number,
    initScreen: () => void,
    draw: Gust.DrawArea,
    drawImmediate?: boolean | object,
    thisArg?: unknown
  ): Gust.GfxContext;
}
