// The files that Gust ships for scripts to require.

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

/** Prints `PASS` or `FAIL` for each check, and never throws. */
declare module 'Assert.js' {
  const assert: {
    (value: unknown, description?: string): void;
    equal(one: unknown, other: unknown, description?: string): void;
    throws(action: () => unknown, description?: string): void;
    /** Prints the totals. */
    result(): void;
    pass: number;
    total: number;
  };
  export = assert;
}

declare module 'Assert' {
  import module = require('Assert.js');
  export = module;
}

declare module 'BMP280' {
  import module = require('BMP280.js');
  export = module;
}

declare module 'GroveLCD' {
  import module = require('GroveLCD.js');
  export = module;
}

declare module 'ST7735' {
  import module = require('ST7735.js');
  export = module;
}
