// Other names of modules. Those with `node:` work only in what the gust command bundles.

declare module 'ble-peripheral' {
  import module = require('bluetooth-peripheral');
  export = module;
}

declare module 'net-config' {
  import module = require('netconfig');
  export = module;
}

declare module 'net_config' {
  import module = require('netconfig');
  export = module;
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

declare module 'node:buffer' {
  import module = require('buffer');
  export = module;
}

declare module 'node:console' {
  import module = require('console');
  export = module;
}

declare module 'node:dgram' {
  import module = require('dgram');
  export = module;
}

declare module 'node:events' {
  import module = require('events');
  export = module;
}

declare module 'node:fs' {
  import module = require('fs');
  export = module;
}

declare module 'node:net' {
  import module = require('net');
  export = module;
}

declare module 'node:timers' {
  import module = require('timers');
  export = module;
}
