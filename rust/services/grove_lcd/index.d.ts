// The Grove RGB LCD.

declare namespace Gust {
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
}

declare module 'grove_lcd' {
  const groveLcd: Gust.GroveLcdModule;
  export = groveLcd;
}
