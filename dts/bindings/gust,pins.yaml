# SPDX-License-Identifier: Apache-2.0

description: |
  Names for scripts to open pins by. Each child's name is a pin name, and the
  flags of its specifier are that pin's defaults.

    / {
        pins {
            compatible = "gust,pins";

            relay { gpios = <&gpio0 4 GPIO_ACTIVE_LOW>; };
            servo { pwms = <&pwm0 1 PWM_MSEC(20) PWM_POLARITY_NORMAL>; };
            battery { io-channels = <&adc0 2>; };
        };
    };

compatible: "gust,pins"

child-binding:
  description: One named pin.
  properties:
    gpios:
      type: phandle-array
      description: The line that the gpio module opens by this name.
    pwms:
      type: phandle-array
      description: The channel that the pwm module opens by this name.
    io-channels:
      type: phandle-array
      description: The channel that the aio module opens by this name.
