# SPDX-License-Identifier: Apache-2.0

cmake_minimum_required(VERSION 3.20.0)

# The option of every service is selected, so that a new one cannot be forgotten here.
file(GLOB manifests ${CMAKE_CURRENT_SOURCE_DIR}/../../rust/services/*/service.yml)
list(FILTER manifests EXCLUDE REGEX "/emulated/")
set(kconfig "source \"Kconfig.zephyr\"\n\nconfig EVERYTHING\n\tdef_bool y\n")
foreach(manifest IN LISTS manifests)
  file(STRINGS ${manifest} option REGEX "^option: ")
  string(REPLACE "option: CONFIG_" "\tselect " line "${option}")
  string(APPEND kconfig "${line}\n")
endforeach()
set(KCONFIG_ROOT ${CMAKE_BINARY_DIR}/Kconfig.everything)
file(CONFIGURE OUTPUT ${KCONFIG_ROOT} CONTENT "${kconfig}")

set(made ${CMAKE_BINARY_DIR}/credentials)
if(NOT EXISTS ${made}/chains.h)
  execute_process(COMMAND python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/credentials.py ${made}
    COMMAND_ERROR_IS_FATAL ANY)
endif()
set(CONFIG_GUST_UPLOAD_KEY "\"${made}/upload.pub.pem\"" CACHE INTERNAL "")

set(DTC_OVERLAY_FILE app.overlay ../network/app.overlay)
# Otherwise QEMU does not start without a Bluetooth controller on the PC.
set(NO_QEMU_SERIAL_BT_SERVER 1)
find_package(Zephyr REQUIRED HINTS $ENV{ZEPHYR_BASE})
project(everything)

target_sources(app PRIVATE src/main.c)
target_include_directories(app PRIVATE ${made} ../../rust/services)
zephyr_link_libraries(-Wl,--wrap=gust_tls_step)

gust_script(src/echo.js NAME echo)
gust_script(src/unfinished.js NAME unfinished)
