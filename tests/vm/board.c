// SPDX-License-Identifier: MIT
/*
 * A kernel module that poses as a board with an SPI controller, GPIO lines without interrupts, two PWM
 * channels and an LED, for which QEMU and Debian's kernel have no stand-in. All above these callbacks is the kernel's
 * own. The pins are in /sys/kernel/debug/board. Binding the driver is a hotplug, and unbinding it an unplug.
 * With is_pi=1 it has what tells the header of a Raspberry Pi 4: the model, the GPIO label, and SPI0's chip selects.
 */

#include <linux/debugfs.h>
#include <linux/delay.h>
#include <linux/gpio/driver.h>
#include <linux/leds.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/pwm.h>
#include <linux/spi/spi.h>
#include <linux/version.h>

static bool is_pi;
module_param(is_pi, bool, 0);

static char text[16 << 20];
/* A line for each: nanoseconds since the hotplug, clock in hertz, mode, chip select, GPIO levels, and bytes in hex. */
static struct debugfs_blob_wrapper spi_transfers = { .data = text };
static struct spi_device *devices[2];
static u64 powered, now;
/* Bit n is line n. Each line has a button to ground. */
static unsigned long levels, pressed;
static u32 percent_high[2], brightness;

/* Within a message, time is counted as on the quickest controller: the VM's own slowness would hide a missing gap. */
static int begin_message(struct spi_controller *controller, struct spi_message *message)
{
	now = ktime_get_ns() - powered;
	return 0;
}

static int transfer(struct spi_controller *controller, struct spi_device *device, struct spi_transfer *transfer)
{
	char *end = text + spi_transfers.size;

	if (spi_transfers.size + 2 * transfer->len + 100 > sizeof(text))
		return -ENOSPC;
	end += sprintf(end, "%llu %u %u %u %lu ", now, transfer->speed_hz, device->mode, device == devices[1], levels);
	end = bin2hex(end, transfer->tx_buf, transfer->len);
	*end++ = '\n';
	spi_transfers.size = end - text;
	now += (u64)transfer->len * 8 * DIV_ROUND_UP(NSEC_PER_SEC, transfer->speed_hz);
	/* No controller is done before its last clock. ndelay() is calibrated at boot, and can be short in a VM. */
	while (ktime_get_ns() - powered < now)
		cpu_relax();
	now += spi_delay_to_ns(&transfer->delay, transfer);
	return 0;
}

static void set_line(struct gpio_chip *chip, unsigned int offset, int level)
{
	assign_bit(offset, &levels, level);
}

static int drive_line(struct gpio_chip *chip, unsigned int offset, int level)
{
	set_line(chip, offset, level);
	return 0;
}

/* An input is pulled up. */
static int release_line(struct gpio_chip *chip, unsigned int offset)
{
	return drive_line(chip, offset, 1);
}

static int get_line(struct gpio_chip *chip, unsigned int offset)
{
	return (levels & ~pressed) >> offset & 1;
}

static int apply_pwm(struct pwm_chip *chip, struct pwm_device *pwm, const struct pwm_state *state)
{
	u32 active = state->enabled ? pwm_get_relative_duty_cycle(state, 100) : 0;

	percent_high[pwm->hwpwm] = state->polarity == PWM_POLARITY_NORMAL ? active : 100 - active;
	return 0;
}

static const struct pwm_ops pwm_ops = { .apply = apply_pwm };

static void set_led(struct led_classdev *led, enum led_brightness level)
{
	brightness = level;
}

static int add_spi(struct device *parent)
{
	/* One of the few names that spidev binds to. */
	struct spi_board_info device = { .modalias = "dh2228fv", .max_speed_hz = 10000000 };
	struct spi_controller *controller = __devm_spi_alloc_controller(parent, 0, false);
	int error;

	if (!controller)
		return -ENOMEM;
	controller->bus_num = 0;
	controller->num_chipselect = is_pi ? 2 : 1;
	controller->mode_bits = SPI_CPOL | SPI_CPHA | SPI_LSB_FIRST | SPI_CS_HIGH;
	controller->prepare_message = begin_message;
	controller->transfer_one = transfer;
	error = devm_spi_register_controller(parent, controller);
	for (; !error && device.chip_select < controller->num_chipselect; device.chip_select++) {
		devices[device.chip_select] = spi_new_device(controller, &device);
		error = devices[device.chip_select] ? 0 : -ENODEV;
	}
	return error;
}

static int add_gpio(struct device *parent)
{
	static struct gpio_chip chip;

	chip = (struct gpio_chip){
		.label = is_pi ? "pinctrl-bcm2711" : "board", .parent = parent, .base = -1, .ngpio = 28,
		.direction_output = drive_line, .set = set_line, .direction_input = release_line, .get = get_line,
	};
	return devm_gpiochip_add_data(parent, &chip, NULL);
}

static int add_pwm(struct device *parent)
{
#if LINUX_VERSION_CODE >= KERNEL_VERSION(6, 9, 0)
	struct pwm_chip *chip = devm_pwmchip_alloc(parent, 2, 0);

	if (IS_ERR(chip))
		return PTR_ERR(chip);
#else
	static struct pwm_chip storage, *chip = &storage;

	storage = (struct pwm_chip){ .dev = parent, .npwm = 2 };
#endif
	chip->ops = &pwm_ops;
	return devm_pwmchip_add(parent, chip);
}

static int add_led(struct device *parent)
{
	static struct led_classdev led;

	led = (struct led_classdev){ .name = "board", .max_brightness = 200, .brightness_set = set_led };
	return devm_led_classdev_register(parent, &led);
}

static int plug(struct platform_device *board)
{
	powered = ktime_get_ns();
	spi_transfers.size = percent_high[0] = percent_high[1] = brightness = 0;
	return add_pwm(&board->dev) ?: add_led(&board->dev) ?: add_gpio(&board->dev) ?: add_spi(&board->dev);
}

static struct platform_driver driver = { .driver.name = "board", .probe = plug };
static struct platform_device *board;
static struct dentry *folder;
static struct kobject *device_tree, *root_node;

static ssize_t model_show(struct kobject *node, struct kobj_attribute *attribute, char *buffer)
{
	return sysfs_emit(buffer, "Raspberry Pi 4 Model B");
}

/* A PC has no device tree, so its place in sysfs is free. */
static int add_model(void)
{
	static struct kobj_attribute model = __ATTR_RO(model);

	device_tree = kobject_create_and_add("devicetree", firmware_kobj);
	root_node = kobject_create_and_add("base", device_tree);
	return sysfs_create_file(root_node, &model.attr);
}

static int __init load(void)
{
	int error = (is_pi ? add_model() : 0) ?: platform_driver_register(&driver);

	if (error)
		return error;
	folder = debugfs_create_dir("board", NULL);
	debugfs_create_blob("spi", 0444, folder, &spi_transfers);
	debugfs_create_u32("pwm0", 0444, folder, &percent_high[0]);
	debugfs_create_u32("pwm1", 0444, folder, &percent_high[1]);
	debugfs_create_ulong("levels", 0444, folder, &levels);
	debugfs_create_ulong("pressed", 0644, folder, &pressed);
	debugfs_create_u32("led", 0444, folder, &brightness);
	board = platform_device_register_simple("board", PLATFORM_DEVID_NONE, NULL, 0);
	return PTR_ERR_OR_ZERO(board);
}

static void __exit unload(void)
{
	platform_device_unregister(board);
	platform_driver_unregister(&driver);
	debugfs_remove(folder);
	kobject_put(root_node);
	kobject_put(device_tree);
}

module_init(load);
module_exit(unload);
MODULE_DESCRIPTION("SPI, GPIO, PWM and an LED for the tests of lcdfs");
MODULE_LICENSE("Dual MIT/GPL");
