# SPDX-License-Identifier: Apache-2.0

# Compiles Gust's own JavaScript, and the scripts that gust_script() adds to this target later.

add_custom_target(gust_bundle)
zephyr_get(GUST_COMMAND)

list(TRANSFORM GUST_OWN_SCRIPTS PREPEND --own= OUTPUT_VARIABLE own_arguments)
add_custom_command(
  OUTPUT ${GUST_GENERATED}/bundle.c
  COMMAND ${GUST_BUILD_TOOL} bundle
    --compiler ${GUST_COMPILER} --root ${APPLICATION_SOURCE_DIR}
    --config ${DOTCONFIG} --gust=${GUST_COMMAND}
    --output ${GUST_GENERATED}/bundle.c --depfile ${GUST_GENERATED}/bundle.d
    $<$<BOOL:${CONFIG_GUST_AUTOSTART}>:--autostart>
    ${own_arguments} $<TARGET_PROPERTY:gust_bundle,GUST_ARGUMENTS>
  DEPENDS ${GUST_COMPILER} ${GUST_BUILD_TOOL_SOURCES} ${DOTCONFIG}
    ${GUST_DIR}/zephyr/scripts/options.json
  DEPFILE ${GUST_GENERATED}/bundle.d
  COMMENT "Compiling JavaScript"
  COMMAND_EXPAND_LISTS VERBATIM)

zephyr_library_sources(${GUST_GENERATED}/bundle.c)
