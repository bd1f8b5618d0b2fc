# SPDX-License-Identifier: Apache-2.0

# Compiles the services' JavaScript and the application's. gust_script() and gust_service() add to
# this target later.

add_custom_target(gust_bundle)
zephyr_get(GUST_COMMAND)

add_custom_command(
  OUTPUT ${GUST_GENERATED}/bundle.c
  COMMAND ${GUST_BUILD_TOOL} bundle
    --compiler ${GUST_COMPILER} --root ${APPLICATION_SOURCE_DIR}
    --config ${DOTCONFIG} --gust=${GUST_COMMAND}
    --output ${GUST_GENERATED}/bundle.c --depfile ${GUST_GENERATED}/bundle.d
    $<$<BOOL:${CONFIG_GUST_AUTOSTART}>:--autostart>
    $<TARGET_PROPERTY:gust_bundle,GUST_ARGUMENTS>
  DEPENDS ${GUST_COMPILER} ${GUST_BUILD_TOOL_SOURCES} ${DOTCONFIG}
  DEPFILE ${GUST_GENERATED}/bundle.d
  COMMENT "Compiling JavaScript"
  COMMAND_EXPAND_LISTS VERBATIM)

zephyr_library_sources(${GUST_GENERATED}/bundle.c)
