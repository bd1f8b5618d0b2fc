# SPDX-License-Identifier: Apache-2.0

if(NOT CONFIG_GUST_BLE_RADIO)
  return()
endif()

zephyr_library_sources(glue/ble.c)
zephyr_link_libraries(-Wl,--wrap=bt_conn_set_state)

if(NOT CONFIG_BT_RECV_WORKQ_BT)
  message(FATAL_ERROR
    "CONFIG_GUST_BLE needs CONFIG_BT_RECV_WORKQ_BT, since that thread waits for a script's answers.")
endif()

string(REPEAT ":[0-9A-Fa-f][0-9A-Fa-f]" 6 gust_address_pattern)
if(NOT ":${CONFIG_GUST_BLE_ADDRESS}" MATCHES "^(:|${gust_address_pattern})$")
  message(FATAL_ERROR "CONFIG_GUST_BLE_ADDRESS must be empty, or like \"C0:11:22:33:44:55\".")
endif()

if(CONFIG_GUST_BLE_BONDS)
  string(FIND "${CONFIG_SETTINGS_FILE_PATH}" "${CONFIG_GUST_FS_MOUNT_POINT}/" gust_mount_position)
  if(NOT CONFIG_SETTINGS_FILE OR NOT gust_mount_position EQUAL 0)
    message(FATAL_ERROR
      "CONFIG_GUST_BLE_BONDS needs CONFIG_SETTINGS_FILE, with CONFIG_SETTINGS_FILE_PATH under "
      "${CONFIG_GUST_FS_MOUNT_POINT}. To keep settings elsewhere, turn it off and set "
      "CONFIG_BT_SETTINGS.")
  endif()
endif()
