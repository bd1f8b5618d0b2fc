option: CONFIG_GUST_GFX
reserved: true
modules:
  gfx: module
driver: Display
classes: [GFX_CONTEXT]
cached: [GFX, GFX_CONTEXT]
devicetree: gfx
bindings:
  header: glue/gfx.h
  items: ['display_(blanking_off|get_capabilities|read|write|screen_info)']
