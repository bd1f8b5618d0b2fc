// What the library has, and TypeScript's own `lib` files do not declare.

interface ErrorConstructor {
  /**
   * Gives `target` a `stack`. If `callee` is running, its latest call and those inside it are left
   * out.
   */
  captureStackTrace(target: object, callee?: Function): void;
}

interface RegExpConstructor {
  /** A pattern that matches exactly this text. */
  escape(text: string): string;
}
