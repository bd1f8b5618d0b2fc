# SPDX-License-Identifier: Apache-2.0

description: The PWM controller of the emulated board, which only remembers its settings.

compatible: "gust,pwm-emul"

include: [base.yaml, pwm-controller.yaml]

properties:
  clock-frequency:
    type: int
    required: true
  nchannels:
    type: int
    required: true

pwm-cells: [channel, period, flags]
