# SPDX-License-Identifier: Apache-2.0

description: The watchdog of the emulated board. Like those of many parts, it cannot be stopped.

compatible: "gust,watchdog-emul"

include: base.yaml

properties:
  max-timeout-ms:
    type: int
    required: true
