/* SPDX-License-Identifier: Apache-2.0 */

/*
 * What Gust is measured against: the same calls, written by hand on JerryScript's public API.
 * Objects have a native pointer, methods are on prototypes, and arguments are checked.
 */

#include "plain_binding.h"

#include <jerryscript.h>
#include <zephyr/drivers/gpio.h>
#include <zephyr/drivers/i2c.h>
#include <zephyr/sys/byteorder.h>

#include "stopwatch.h"

#define HANDLER(name)                                                                              \
	static jerry_value_t name(const jerry_call_info_t *info, const jerry_value_t args[],       \
				  jerry_length_t count)

struct buffer {
	uint32_t size;
	uint8_t bytes[];
};

static void free_buffer(void *pointer, jerry_object_native_info_t *type)
{
	struct buffer *buffer = pointer;

	jerry_heap_free(buffer, sizeof(*buffer) + buffer->size);
}

static const jerry_object_native_info_t pin_type, bus_type;
static const jerry_object_native_info_t buffer_type = {.free_cb = free_buffer};
static jerry_value_t buffer_prototype;

static jerry_value_t refuse(void)
{
	return jerry_throw_sz(JERRY_ERROR_TYPE, "bad argument");
}

static jerry_value_t driver_failed(void)
{
	return jerry_throw_sz(JERRY_ERROR_COMMON, "the driver failed");
}

/* Takes over the reference to `value`. */
static void put(jerry_value_t object, const char *key, jerry_value_t value)
{
	jerry_value_free(jerry_object_set_sz(object, key, value));
	jerry_value_free(value);
}

static jerry_value_t wrap(jerry_value_t prototype, const jerry_object_native_info_t *type,
			  const void *pointer)
{
	jerry_value_t object = jerry_object();

	jerry_value_free(jerry_object_set_proto(object, prototype));
	jerry_object_set_native_ptr(object, type, (void *)pointer);
	return object;
}

HANDLER(do_nothing)
{
	return jerry_undefined();
}

HANDLER(end_lap)
{
	stopwatch_stop();
	return jerry_undefined();
}

HANDLER(end_lap_since_tick)
{
	stopwatch_stop_since_tick();
	return jerry_undefined();
}

HANDLER(pin_write)
{
	const struct gpio_dt_spec *pin = jerry_object_get_native_ptr(info->this_value, &pin_type);

	if (pin == NULL || count < 1 ||
	    !(jerry_value_is_number(args[0]) || jerry_value_is_boolean(args[0]))) {
		return refuse();
	}
	return gpio_pin_set_dt(pin, jerry_value_to_boolean(args[0])) < 0 ? driver_failed()
									 : jerry_undefined();
}

HANDLER(pin_read)
{
	const struct gpio_dt_spec *pin = jerry_object_get_native_ptr(info->this_value, &pin_type);

	if (pin == NULL) {
		return refuse();
	}

	int value = gpio_pin_get_dt(pin);

	return value < 0 ? driver_failed() : jerry_number(value);
}

HANDLER(bus_read)
{
	const struct device *bus = jerry_object_get_native_ptr(info->this_value, &bus_type);

	if (bus == NULL || count < 3 || !jerry_value_is_number(args[0]) ||
	    !jerry_value_is_number(args[1]) || !jerry_value_is_number(args[2])) {
		return refuse();
	}

	uint16_t size = jerry_value_as_uint32(args[1]);
	struct buffer *buffer = jerry_heap_alloc(sizeof(*buffer) + size);

	if (buffer == NULL) {
		return refuse();
	}
	buffer->size = size;

	jerry_value_t result = wrap(buffer_prototype, &buffer_type, buffer);

	put(result, "length", jerry_number(size));
	if (i2c_burst_read(bus, jerry_value_as_uint32(args[0]), jerry_value_as_uint32(args[2]),
			   buffer->bytes, size) < 0) {
		jerry_value_free(result);
		return driver_failed();
	}
	return result;
}

HANDLER(buffer_read_uint16_le)
{
	const struct buffer *buffer = jerry_object_get_native_ptr(info->this_value, &buffer_type);

	if (buffer == NULL || count < 1 || !jerry_value_is_number(args[0])) {
		return refuse();
	}

	uint32_t offset = jerry_value_as_uint32(args[0]);

	if (offset > buffer->size || buffer->size - offset < sizeof(uint16_t)) {
		return refuse();
	}
	return jerry_number(sys_get_le16(&buffer->bytes[offset]));
}

void plain_binding_install(void)
{
	static const struct gpio_dt_spec led = GPIO_DT_SPEC_GET(DT_ALIAS(led0), gpios);
	jerry_value_t global = jerry_current_realm();
	jerry_value_t plain = jerry_object();
	jerry_value_t pin = jerry_object();
	jerry_value_t bus = jerry_object();

	buffer_prototype = jerry_object();
	put(buffer_prototype, "readUInt16LE", jerry_function_external(buffer_read_uint16_le));
	put(pin, "read", jerry_function_external(pin_read));
	put(pin, "write", jerry_function_external(pin_write));
	put(bus, "burstRead", jerry_function_external(bus_read));

	gpio_pin_configure_dt(&led, GPIO_OUTPUT);
	put(plain, "pin", wrap(pin, &pin_type, &led));
	put(plain, "bus", wrap(bus, &bus_type, DEVICE_DT_GET(DT_NODELABEL(test_i2c))));
	put(plain, "nothing", jerry_function_external(do_nothing));
	put(plain, "endLap", jerry_function_external(end_lap));
	put(plain, "endLapSinceTick", jerry_function_external(end_lap_since_tick));
	put(global, "plain", plain);

	jerry_value_free(bus);
	jerry_value_free(pin);
	jerry_value_free(global);
}
