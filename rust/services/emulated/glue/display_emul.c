/* SPDX-License-Identifier: Apache-2.0 */

/* A display that keeps its pixels in memory. Zephyr's dummy keeps none, and its SDL one needs SDL.
 */

#define DT_DRV_COMPAT gust_display_emul

#include <string.h>
#include <zephyr/drivers/display.h>

/* A monochrome one is packed as an SSD1306 is: each byte is eight rows, with the top one lowest. */
#define PIXEL_BYTES(is_mono)   ((is_mono) ? 1 : 2)
#define ROWS_PER_LINE(is_mono) ((is_mono) ? 8 : 1)

struct config {
	uint16_t width;
	uint16_t height;
	bool is_mono;
};

static int copy(const struct device *display, uint16_t x, uint16_t y,
		const struct display_buffer_descriptor *area, uint8_t *pixels, bool is_write)
{
	const struct config *config = display->config;
	size_t size = PIXEL_BYTES(config->is_mono);
	size_t rows = ROWS_PER_LINE(config->is_mono);

	if (x + area->width > config->width || y + area->height > config->height || y % rows != 0 ||
	    area->height % rows != 0 || area->pitch < area->width ||
	    area->buf_size < area->pitch * size * area->height / rows) {
		return -EINVAL;
	}
	for (size_t line = 0; line < area->height / rows; line++) {
		uint8_t *ours =
			(uint8_t *)display->data + ((y / rows + line) * config->width + x) * size;
		uint8_t *theirs = pixels + line * area->pitch * size;

		memcpy(is_write ? ours : theirs, is_write ? theirs : ours, area->width * size);
	}
	return 0;
}

static int write_area(const struct device *display, uint16_t x, uint16_t y,
		      const struct display_buffer_descriptor *area, const void *pixels)
{
	return copy(display, x, y, area, (uint8_t *)pixels, true);
}

static int read_area(const struct device *display, uint16_t x, uint16_t y,
		     const struct display_buffer_descriptor *area, void *pixels)
{
	return copy(display, x, y, area, pixels, false);
}

static void get_capabilities(const struct device *display, struct display_capabilities *found)
{
	const struct config *config = display->config;
	enum display_pixel_format format =
		config->is_mono ? PIXEL_FORMAT_MONO01 : PIXEL_FORMAT_RGB_565;

	*found = (struct display_capabilities){
		.x_resolution = config->width,
		.y_resolution = config->height,
		.supported_pixel_formats = format,
		.current_pixel_format = format,
		.screen_info = config->is_mono ? SCREEN_INFO_MONO_VTILED : 0,
	};
}

static DEVICE_API(display, api) = {
	.write = write_area,
	.read = read_area,
	.get_capabilities = get_capabilities,
};

#define DEFINE_DISPLAY(n)                                                                          \
	static uint8_t                                                                             \
		memory_##n[DT_INST_PROP(n, width) * DT_INST_PROP(n, height) * PIXEL_BYTES(false)]; \
	static const struct config config_##n = {DT_INST_PROP(n, width), DT_INST_PROP(n, height),  \
						 DT_INST_PROP(n, monochrome)};                     \
	DEVICE_DT_INST_DEFINE(n, NULL, NULL, memory_##n, &config_##n, POST_KERNEL,                 \
			      CONFIG_DISPLAY_INIT_PRIORITY, &api);

DT_INST_FOREACH_STATUS_OKAY(DEFINE_DISPLAY)
