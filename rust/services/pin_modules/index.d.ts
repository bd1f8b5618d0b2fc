// The pin names of zephyr.js's boards.

declare namespace Gust {
  type Below<Count extends number, Found extends number[] = []> = Found['length'] extends Count
    ? Found[number]
    : Below<Count, [...Found, Found['length']]>;

  /** Each name stands for itself. */
  type PinModule<Names extends string> = { readonly [Name in Names]: Name };
}

declare module 'arduino101_pins' {
  const pins: Gust.PinModule<
    | `IO${Gust.Below<14>}`
    | `LED${0 | 1 | 2}`
    | `${'A' | 'AD'}${Gust.Below<6>}`
    | `PWM${Gust.Below<4>}`
  >;
  export = pins;
}

declare module 'k64f_pins' {
  const pins: Gust.PinModule<
    | `D${Gust.Below<16>}`
    | `LED${0 | 1 | 2 | 'R' | 'G' | 'B'}`
    | `SW${2 | 3}`
    | `A${Gust.Below<8>}`
    | `PWM${Exclude<Gust.Below<12>, 4>}`
  >;
  export = pins;
}
