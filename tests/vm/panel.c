// SPDX-License-Identifier: MIT
/*
 * A kernel driver for a panel on I2C, of which Debian's kernel has none: a framebuffer of 96x64 dots in RGB565 with
 * padded rows, and a backlight. It sends nothing. Writing "panel 0x3c" to an adapter's new_device plugs one in, and
 * "fb_ssd1351 0x3c" one that calls itself an OLED.
 */

#include <linux/backlight.h>
#include <linux/fb.h>
#include <linux/i2c.h>
#include <linux/module.h>
#include <linux/version.h>

#define WIDTH 96
#define HEIGHT 64
#define STRIDE 200

static char memory[HEIGHT * STRIDE];
static u32 palette[16];

static const struct fb_ops fb_ops = {
	.owner = THIS_MODULE, .fb_read = fb_sys_read, .fb_write = fb_sys_write, .fb_fillrect = sys_fillrect,
	.fb_copyarea = sys_copyarea, .fb_imageblit = sys_imageblit, .fb_destroy = framebuffer_release,
};

static int set_light(struct backlight_device *light)
{
	return 0;
}

static const struct backlight_ops light_ops = { .update_status = set_light };

static int plug(struct i2c_client *client)
{
	struct backlight_properties dark = { .type = BACKLIGHT_RAW, .max_brightness = 200, .power = FB_BLANK_POWERDOWN };
	struct backlight_device *light;
	struct fb_info *info;

	light = devm_backlight_device_register(&client->dev, "panel", &client->dev, NULL, &light_ops, &dark);
	if (IS_ERR(light))
		return PTR_ERR(light);
	info = framebuffer_alloc(0, &client->dev);
	if (!info)
		return -ENOMEM;
	memset(memory, 0x5a, sizeof(memory));
	info->fbops = &fb_ops;
	info->flags = FBINFO_VIRTFB;
	info->screen_buffer = memory;
	info->pseudo_palette = palette;
	info->fix = (struct fb_fix_screeninfo){
		.smem_len = sizeof(memory), .visual = FB_VISUAL_TRUECOLOR, .line_length = STRIDE,
	};
	strscpy(info->fix.id, client->name, sizeof(info->fix.id));
	info->var = (struct fb_var_screeninfo){
		.xres = WIDTH, .yres = HEIGHT, .xres_virtual = WIDTH, .yres_virtual = HEIGHT, .bits_per_pixel = 16,
		.red = { 11, 5 }, .green = { 5, 6 }, .blue = { 0, 5 },
	};
	i2c_set_clientdata(client, info);
	return register_framebuffer(info);
}

static void unplug(struct i2c_client *client)
{
	unregister_framebuffer(i2c_get_clientdata(client));
}

static const struct i2c_device_id names[] = { { "panel" }, { "fb_ssd1351" }, {} };

static struct i2c_driver panel = {
	.driver.name = "panel", .id_table = names, .remove = unplug,
#if LINUX_VERSION_CODE >= KERNEL_VERSION(6, 3, 0)
	.probe = plug,
#else
	.probe_new = plug,
#endif
};

module_i2c_driver(panel);
MODULE_DESCRIPTION("A framebuffer and a backlight for the tests of lcdfs");
MODULE_LICENSE("Dual MIT/GPL");
