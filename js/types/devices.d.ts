// Displays, the pattern engine, WebUSB, and the drivers that Gust ships.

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

  type Constants<Names extends string> = Readonly<Record<Names, number>>;
  type LcdFunction = `FS_${'8BIT_MODE' | 'ROWS_1' | 'ROWS_2' | 'DOT_SIZE_BIG' | 'DOT_SIZE_LITTLE'}`;
  type LcdState = `DS_${'DISPLAY' | 'CURSOR' | 'BLINK'}_${'ON' | 'OFF'}`;
  type LcdInput = `IS_${'SHIFT_INCREMENT' | 'SHIFT_DECREMENT' | 'ENTRY_LEFT' | 'ENTRY_RIGHT'}`;

  interface GroveLcdModule extends Constants<
    `GLCD_${LcdFunction | LcdState | LcdInput}` | `GROVE_RGB_${'WHITE' | 'RED' | 'GREEN' | 'BLUE'}`
  > {
    init(): GroveLcd;
  }

  interface GroveLcd {
    /** At the cursor, without wrapping. */
    print(text: string): void;
    clear(): void;
    setCursorPos(col: number, row: number): void;
    /** Of the backlight, each from 0 to 255. */
    setColor(red: number, green: number, blue: number): void;
    /** A `GROVE_RGB_` constant. */
    selectColor(index: number): void;
    /** `GLCD_FS_` constants. */
    setFunction(bits: number): void;
    getFunction(): number;
    /** `GLCD_DS_` constants. */
    setDisplayState(bits: number): void;
    getDisplayState(): number;
    /** `GLCD_IS_` constants. */
    setInputState(bits: number): void;
    getInputState(): number;
  }

  interface Neuron {
    category: number;
    context: number;
    /** It fires for a pattern whose distance is below this. */
    AIF: number;
    minIF: number;
    vector: number[];
  }

  /** A pattern is up to 128 bytes. */
  interface Pme extends Constants<
    | 'RBF_MODE'
    | 'KNN_MODE'
    | 'L1_DISTANCE'
    | 'LSUP_DISTANCE'
    | 'NO_MATCH'
    | 'MIN_CONTEXT'
    | 'MAX_CONTEXT'
    | 'MAX_VECTOR_SIZE'
    | 'FIRST_NEURON_ID'
    | 'LAST_NEURON_ID'
    | 'MAX_NEURONS'
  > {
    /** Drops the neurons, and puts back the first settings. */
    begin(): void;
    /** Drops only the neurons. */
    forget(): void;
    configure(
      context: number,
      classifierMode: number,
      distanceMode: number,
      minInfluence: number,
      maxInfluence: number
    ): void;
    learn(pattern: readonly number[], category: number): void;
    /** A category, or `NO_MATCH`. */
    classify(pattern: readonly number[]): number;
    /** Only checks the pattern, and needs `KNN_MODE`. */
    writeVector(pattern: readonly number[]): void;
    /** From 1 to 128. */
    readNeuron(id: number): Neuron;
    saveNeurons(): Neuron[];
    restoreNeurons(neurons: readonly Neuron[]): void;
    getCommittedCount(): number;
    getGlobalContext(): number;
    getClassifierMode(): number;
    setClassifierMode(mode: number): void;
    getDistanceMode(): number;
    setDistanceMode(mode: number): void;
  }

  interface WebUsb extends EventEmitter<{ read: [packet: Buffer] }> {
    /** The page that browsers offer. */
    setURL(url: string): void;
    /** Throws a `RangeError`, and queues nothing, if too much would wait for the host. */
    write(data: Bytes): void;
  }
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

declare module 'grove_lcd' {
  const groveLcd: Gust.GroveLcdModule;
  export = groveLcd;
}

declare module 'pme' {
  const pme: Gust.Pme;
  export = pme;
}

declare module 'webusb' {
  const webusb: Gust.WebUsb;
  export = webusb;
}

declare module 'BMP280.js' {
  export const i2cDevice: Gust.I2cBus;
  export const bmp280Addrs: Gust.Constants<
    | 'ADDRESS'
    | `REGISTER_${`DIG_T${1 | 2 | 3}` | 'CHIPID' | 'CONTROL' | 'CONFIG' | 'TEMPDATA'}`
    | 'NORMAL_MODE'
    | 'PRESS_OVER'
    | 'TEMP_OVER'
    | 'STANDBY'
    | 'FILTER'
    | 'SPI_3W_DISABLE'
  >;
  /** Loads the calibration. */
  export function readCoefficients(): void;
  /** In °C. */
  export function readTemperature(): number;
}

declare module 'GroveLCD.js' {
  export const i2cDevice: Gust.I2cBus;
  export const glcdAddrs: Gust.Constants<
    | 'DISPLAY_ADDR'
    | 'BACKLIGHT_ADDR'
    | `CMD_${'SCREEN_CLEAR' | 'CURSOR_RETURN' | 'INPUT_SET' | 'DISPLAY_SWITCH' | 'CURSOR_SHIFT'}`
    | `CMD_${'FUNCTION_SET' | 'SET_CGRAM_ADDR' | 'SET_DDRAM_ADDR'}`
    | 'CS_DISPLAY_SHIFT'
    | 'CS_RIGHT_SHIFT'
    | Gust.LcdFunction
    | Gust.LcdState
    | `REG_MODE${1 | 2}`
    | `REGISTER_${'R' | 'G' | 'B' | 'POWER'}`
  >;
  export function clear(): void;
  export function clear(col: number, row: number, count: number): void;
  export function resetCursor(col?: number, row?: number): void;
  export function writeText(text: string, col?: number, row?: number): void;
  export function setColor(color: { red?: number; green?: number; blue?: number }): void;
}

declare module 'ST7735.js' {
  export const width: number;
  export const height: number;
  export const maxPixels: number;
  /** By their names in the data sheet. */
  export const cmdAddrs: Readonly<Record<string, number[]>>;
  export const spiBus: Gust.SpiBus;
  export const dcPin: Gust.GpioPin;
  export const csPin: Gust.GpioPin;
  export const rstPin: Gust.GpioPin;
  export function initScreen(): void;
  export const drawCB: Gust.DrawArea;
  /** Both corners are included. */
  export function setAddrWindow(x0: number, y0: number, x1: number, y1: number): void;
  export function writeCommand(bytes: Gust.Bytes): void;
  export function writeData(bytes: Gust.Bytes): void;
}
