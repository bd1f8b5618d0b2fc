declare module 'pump' {
  /** Pumps that much water, and then calls back. Throws while busy, or past the day's limit. */
  export function dose(millilitres: number, done: () => void): void;
  /** The millilitres that may still be pumped today. */
  export function left(): number;
}
