# SPDX-License-Identifier: Apache-2.0

description: A sensor of the emulated board, which reads what sim.setSensor() last gave it.

compatible: "gust,sensor-emul"

include: sensor-device.yaml

properties:
  channels:
    type: string-array
    required: true
    description: Its channels, as enum sensor_channel names them after SENSOR_CHAN_.
