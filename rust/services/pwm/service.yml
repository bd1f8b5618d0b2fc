option: CONFIG_GUST_PWM
reserved: true
modules:
  pwm: module
board_methods: [pwm]
service: Channels
driver: Pwm
classes: [PWM_PIN]
cached: [PWM, PWM_PIN]
# The unit is a controller, the part a channel and its polarity, and the detail its period.
resources: [CHANNEL]
devicetree: pwm
bindings:
  header: glue/pwm.h
  items: [pwm_get_cycles_per_sec, pwm_set_cycles]
