option: CONFIG_GUST_BLE
switches:
  CONFIG_GUST_BLE_RADIO: false
reserved: true
modules:
  ble: module
  ble-peripheral: peripheral
  bluetooth-peripheral: peripheral
optional_scripts:
  ble_peripheral.js: CONFIG_GUST_BLE_PERIPHERAL_API
  sim_ble.js: CONFIG_GUST_EMULATED_BOARD
service: State<H>
driver: Ble
cached: [BLE, PERIPHERAL, ADAPTER, AIR]
resources: [BLUETOOTH]
bindings:
  header: glue/ble.h
  items:
    - bt_id_(create|get|reset)
    - bt_le_adv_(opt|start|stop)
    - bt_conn_(disconnect|foreach|get_dst|get_info|index|ref|unref)
    - bt_gatt_attr_(read_(ccc|chrc|included|service)|write_ccc|write_flag)
    - bt_gatt_(ccc_managed_user_data|chrc|perm)
    - bt_gatt_(get_mtu|indicate|notify_cb|service_register|service_unregister)
    - bt_uuid_(16|128|create)
    - BT_UUID_(TYPE_16|GATT_(CCC|CHRC|INCLUDE|PRIMARY|SECONDARY)_VAL)
    - BT_(ADDR_LE_RANDOM|CONN_ROLE_PERIPHERAL|HCI_ERR_REMOTE_USER_TERM_CONN)
