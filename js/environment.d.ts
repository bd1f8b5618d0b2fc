// What the runtime passes to each file of js/lib, and of the js/ folders of the core and the services.
// A file says what its own `$native` holds.

declare const $native: any;
declare const module: { exports: any };
declare let exports: any;
declare function require(name: string): any;

declare module 'board';
declare module 'buffer';
declare module 'console';
declare module 'events';
declare module 'aio';
declare module 'performance';
declare module 'timers';
declare module 'gpio';
declare module 'i2c';
declare module 'spi';
