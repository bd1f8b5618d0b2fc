# SPDX-License-Identifier: Apache-2.0

# Turns Kconfig options into Cargo features, and into the files of js/ to build in.

set(GUST_FEATURES)
set(GUST_OWN_SCRIPTS)

# gust_module(<option> [FEATURE <feature>] [SCRIPTS <path under js/>...])
macro(gust_module option)
  cmake_parse_arguments(MODULE "" "FEATURE" "SCRIPTS" ${ARGN})
  if(CONFIG_${option})
    list(APPEND GUST_FEATURES ${MODULE_FEATURE})
    list(TRANSFORM MODULE_SCRIPTS PREPEND ${GUST_DIR}/js/)
    list(APPEND GUST_OWN_SCRIPTS ${MODULE_SCRIPTS})
  endif()
endmacro()

gust_module(GUST SCRIPTS
  runtime/board.js runtime/console.js runtime/errors.js runtime/events.js
  runtime/inspect.js runtime/jobs.js runtime/loader.js)
gust_module(GUST_AIO FEATURE aio SCRIPTS runtime/aio.js)
gust_module(GUST_ASSERT_JS SCRIPTS lib/Assert.js)
gust_module(GUST_BMP280_JS SCRIPTS lib/BMP280.js)
gust_module(GUST_DIAGNOSTICS FEATURE diagnostics SCRIPTS runtime/diagnostics.js)
gust_module(GUST_EMULATED_BOARD FEATURE emulated SCRIPTS runtime/sim.js runtime/sim_lcd.js)
gust_module(GUST_EVAL FEATURE eval)
gust_module(GUST_GFX FEATURE gfx)
gust_module(GUST_GPIO FEATURE gpio)
gust_module(GUST_GROVE_LCD FEATURE grove-lcd SCRIPTS runtime/grove_lcd.js)
gust_module(GUST_GROVELCD_JS SCRIPTS lib/GroveLCD.js)
gust_module(GUST_HOST FEATURE host)
gust_module(GUST_I2C FEATURE i2c)
gust_module(GUST_LIBRARY FEATURE library)
gust_module(GUST_NODE_EXTRAS FEATURE node-extras)
gust_module(GUST_PIN_MODULES FEATURE pin-modules SCRIPTS runtime/pin_modules.js)
gust_module(GUST_PME FEATURE pme)
gust_module(GUST_PWM FEATURE pwm)
gust_module(GUST_SENSORS FEATURE sensors SCRIPTS runtime/sensors.js)
gust_module(GUST_SPI FEATURE spi)
gust_module(GUST_ST7735_JS SCRIPTS lib/ST7735.js)
gust_module(GUST_UART FEATURE uart)
gust_module(GUST_URL FEATURE url)
gust_module(GUST_WEB FEATURE web)
gust_module(GUST_WEBUSB FEATURE webusb)
