# SPDX-License-Identifier: Apache-2.0

# Generates the board's names from its devicetree, and from its table of pins if it has one: as
# code for the image, and as types for an editor.

zephyr_get(GUST_PINS)
if(GUST_PINS)
  cmake_path(ABSOLUTE_PATH GUST_PINS BASE_DIRECTORY ${APPLICATION_SOURCE_DIR})
elseif(CONFIG_GUST_EMULATED_BOARD)
  set(GUST_PINS ${GUST_DIR}/boards/emulated.pins)
elseif(EXISTS ${GUST_DIR}/boards/${BOARD}.pins)
  set(GUST_PINS ${GUST_DIR}/boards/${BOARD}.pins)
endif()

execute_process(
  COMMAND ${GUST_BUILD_TOOL} board
    --zephyr-base ${ZEPHYR_BASE} --edt ${EDT_PICKLE} --table=${GUST_PINS}
    --config ${DOTCONFIG} --output ${GUST_GENERATED}
    --types ${APPLICATION_BINARY_DIR}/gust/board.d.ts
  RESULT_VARIABLE failed ERROR_VARIABLE reason)
if(failed)
  message(FATAL_ERROR "${reason}")
endif()
set_property(DIRECTORY APPEND PROPERTY
  CMAKE_CONFIGURE_DEPENDS ${GUST_PINS} ${GUST_MANIFESTS} ${GUST_BUILD_TOOL_SOURCES})

zephyr_library_sources(${GUST_GENERATED}/board.c)
