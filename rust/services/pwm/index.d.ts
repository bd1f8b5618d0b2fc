// PWM outputs.

declare namespace Gust {
  /** Any two give the third. */
  interface PwmTiming {
    /** In milliseconds. */
    period?: number;
    /** In milliseconds. */
    pulseWidth?: number;
    /** In percent. */
    dutyCycle?: number;
  }

  type PwmOptions =
    | NameOf<'pwm'>
    | ((PinOptions<'pwm'> | { channel: NameOf<'pwm'> }) &
        PwmTiming & { reversePolarity?: boolean });

  interface PwmPin extends PinHandle, Readonly<PwmTiming> {
    readonly reversePolarity: boolean;
    write(timing: PwmTiming): void;
    setMilliseconds(period: number, pulseWidth: number): void;
    /** In cycles of the controller's clock. */
    setCycles(period: number, pulseWidth: number): void;
    stop(): void;
  }
}

declare module 'pwm' {
  /** Nothing is driven until there is a timing. */
  export function open(pin: Gust.PwmOptions): Gust.PwmPin;
}
