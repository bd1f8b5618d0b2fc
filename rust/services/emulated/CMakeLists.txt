# SPDX-License-Identifier: Apache-2.0

if(NOT CONFIG_GUST_EMULATED_BOARD)
  return()
endif()

zephyr_library_sources(glue/buses.c glue/controls.c glue/display_emul.c glue/pwm_emul.c
  glue/sensor_emul.c glue/terminal.c)

# Their only drivers are the ones above, and Zephyr warns about an empty library.
foreach(library drivers__display drivers__pwm)
  if(TARGET ${library})
    set_property(TARGET ${library} PROPERTY ALLOW_EMPTY TRUE)
  endif()
endforeach()
