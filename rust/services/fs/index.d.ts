// Files, on one volume whose root is `/`. They need CONFIG_GUST_FS.

declare module 'fs' {
  type Encoding = Gust.Encoding;
  export type Flag = 'r' | 'r+' | 'w' | 'w+' | 'a' | 'a+';
  export type WriteOptions = Encoding | { encoding?: Encoding; flag?: Flag };

  export interface FileError extends Gust.CodedError {
    path?: string;
  }

  /** The results are there only if `error` is `null`. */
  export type Callback<Results extends unknown[] = []> = (
    error: FileError | null,
    ...results: Results
  ) => void;

  export interface Stats {
    size: number;
    isFile(): boolean;
    isDirectory(): boolean;
  }

  /** The volume has `bsize * bavail` bytes free. `type`, `files` and `ffree` are 0. */
  export interface StatsFs {
    type: number;
    bsize: number;
    blocks: number;
    bfree: number;
    bavail: number;
    files: number;
    ffree: number;
  }

  export function openSync(path: string, flag?: Flag): number;
  /** What was written is durable only after this. */
  export function closeSync(fd: number): void;
  /** Gives the count of bytes, which is 0 at the end. A `position` moves the cursor too. */
  export function readSync(
    fd: number,
    buffer: Uint8Array,
    offset?: number,
    length?: number,
    position?: number | null
  ): number;
  export function writeSync(
    fd: number,
    text: string,
    position?: number | null,
    encoding?: Encoding
  ): number;
  /** Unlike Node's, this writes at the start of the file unless `position` is `null`, for the cursor. */
  export function writeSync(
    fd: number,
    data: Gust.Data,
    offset?: number,
    length?: number,
    position?: number | null
  ): number;
  /** Gives `undefined` if there is no such file. */
  export function readFileSync(
    path: string,
    encoding: Encoding | { encoding: Encoding }
  ): string | undefined;
  export function readFileSync(
    path: string,
    options?: { encoding?: null } | null
  ): Buffer | undefined;
  export function writeFileSync(path: string, data: Gust.Data, options?: WriteOptions): void;
  export function appendFileSync(path: string, data: Gust.Data, options?: WriteOptions): void;
  export function existsSync(path: string): boolean;
  export function renameSync(from: string, to: string): void;
  export function statSync(path: string, options: { throwIfNoEntry: true }): Stats;
  export function statSync(path: string, options?: { throwIfNoEntry?: boolean }): Stats | undefined;
  export function statfsSync(path?: string): StatsFs;
  export function readdirSync(path: string): string[];
  /** It is no error if the folder exists. */
  export function mkdirSync(path: string, options?: { recursive?: boolean }): void;
  export function truncateSync(file: string | number, length?: number): void;
  /** Removes a file or an empty folder, and passes over anything else. */
  export function unlinkSync(path: string): void;
  /** The same as `unlinkSync`. */
  export function rmdirSync(path: string): void;

  /** Optional arguments may be left out before the callback. */
  type Then<Optional extends unknown[], Last> = Optional extends [...infer Fewer, unknown]
    ? [...Optional, callback: Last] | Then<Fewer, Last>
    : [callback: Last];
  type Range = [offset: number, length: number, position: number | null];

  export function open(path: string, ...rest: Then<[flag: Flag], Callback<[fd: number]>>): void;
  export function close(fd: number, callback: Callback): void;
  export function read(
    fd: number,
    buffer: Buffer,
    ...rest: Then<Range, Callback<[count: number, buffer: Buffer]>>
  ): void;
  export function write(
    fd: number,
    text: string,
    ...rest: Then<
      [position: number | null, encoding: Encoding],
      Callback<[count: number, text: string]>
    >
  ): void;
  export function write(
    fd: number,
    data: Gust.Data,
    ...rest: Then<Range, Callback<[count: number, buffer: Buffer]>>
  ): void;
  export function readFile(
    path: string,
    encoding: Encoding | { encoding: Encoding },
    callback: Callback<[text: string]>
  ): void;
  export function readFile(path: string, callback: Callback<[data: Buffer]>): void;
  export function writeFile(
    path: string,
    data: Gust.Data,
    ...rest: Then<[options: WriteOptions], Callback>
  ): void;
  export function appendFile(
    path: string,
    data: Gust.Data,
    ...rest: Then<[options: WriteOptions], Callback>
  ): void;
  export function rename(from: string, to: string, callback: Callback): void;
  export function stat(path: string, callback: Callback<[stats: Stats]>): void;
  export function statfs(path: string, callback: Callback<[stats: StatsFs]>): void;
  export function readdir(path: string, callback: Callback<[names: string[]]>): void;
  export function mkdir(
    path: string,
    ...rest: Then<[options: { recursive?: boolean }], Callback>
  ): void;
  export function truncate(file: string | number, ...rest: Then<[length: number], Callback>): void;
  export function unlink(path: string, callback: Callback): void;
  export function rmdir(path: string, callback: Callback): void;
  export {};
}

declare module 'node:fs' {
  import module = require('fs');
  export = module;
}

/** As `stopJS()`, and then runs that file of the volume. Needs `CONFIG_GUST_FS`. */
declare function runJS(path: string): void;
