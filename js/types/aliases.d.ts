// Other names of modules. Those with `node:` work only in what the gust command bundles.

declare module 'node:buffer' {
  import module = require('buffer');
  export = module;
}

declare module 'node:console' {
  import module = require('console');
  export = module;
}

declare module 'node:events' {
  import module = require('events');
  export = module;
}

declare module 'node:timers' {
  import module = require('timers');
  export = module;
}
