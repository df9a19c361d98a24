# shellcheck shell=bash
# A display on SPI, with PWM, an LED and a polled button.

# shellcheck source=tests/vm/common.sh
. /test/common.sh

# The pins of board.c.
pin() { grep -qx "$2" "/sys/kernel/debug/board/$1"; }
spi_shows() { says "$1" /test/hardware spi < /sys/kernel/debug/board/spi; }
board() { echo board > "/sys/bus/platform/drivers/board/$1" && udevadm settle; }

main() {
    step "an SPI module works through spidev, with contrast on a PWM channel and a kernel LED as its light"
    insmod "$(built board)"
    udevadm settle
    modprobe ledtrig-timer
    echo timer > /sys/class/leds/board/trigger
    lcdfs enable spi --module mc21605g12w --bus /dev/spidev* --gpiochip board --pins rs=0 --refresh 0 \
        --contrast-control pwm:0:0 --contrast 25 --backlight-control led:board --keys gpio:menu=1 > /dev/null
    grep -qx 'bus = "device:board/chip select 0"' /etc/lcdfs/spi.toml
    grep -qx 'contrast-control = "pwm:board:0"' /etc/lcdfs/spi.toml
    printf 'on SPI\n0123456789abcdef\n' > /mnt/spi/screen
    echo 50 > /mnt/spi/backlight
    sync /mnt/spi/screen
    spi_shows '|on SPI '
    spi_shows '|0123456789abcdef|'
    pin pwm0 30
    eventually pin led 100
    grep -qF '[none]' /sys/class/leds/board/trigger

    step "in sysfs, the service can write those two and nothing else"
    [ "$(as lcdfs 'find /sys/devices -type f -writable -printf "%f\n" 2> /dev/null' | sort | xargs)" = \
        'brightness duty_cycle enable period' ]

    step "a button on a chip without interrupts is polled"
    listen /mnt/spi
    press_board 1
    eventually heard menu

    step "its text, contrast, light and button are back after unplugging, and spidev's hotplug starts its service"
    board unbind
    eventually grep -qx 'state: offline' /mnt/spi/status
    eventually grep -q '^keys_error: gpio:menu=1' /mnt/spi/status
    echo 'while away' > /mnt/spi/line0
    board bind
    eventually spi_shows '|while away '
    eventually pin pwm0 30
    eventually pin led 100
    eventually keys_work /mnt/spi
    press_board 1
    eventually heard 'menu menu'
    systemctl stop lcdfs@spi
    board unbind
    board bind
    eventually mounted /mnt/spi
    lcdfs disable spi > /dev/null
    [ -z "$(find /sys/devices -user lcdfs)" ]

    step "a fast SPI clock gets gaps, and a light is off on a PWM channel that was left inverted"
    echo 1 > /sys/class/pwm/pwmchip0/export
    echo 5000000 | tee /sys/class/pwm/pwmchip0/pwm1/{period,duty_cycle} > /dev/null
    echo inversed > /sys/class/pwm/pwmchip0/pwm1/polarity
    lcdfs mount /mnt/x --module mc21605g12w --bus /dev/spidev* --gpiochip board --pins rs=0 --bus-hz 1500000 \
        --backlight-control pwm:0:1 --backlight off --start-text 'Łódź at 1.5 MHz' --daemon
    spi_shows ' at 1.5 MHz'
    # The same bytes without their gaps must not pass.
    awk '{ $1 = 1000000000 + NR * 5336; print }' /sys/kernel/debug/board/spi | refused busy /test/hardware spi
    pin pwm1 0
    echo 80 > /mnt/x/backlight
    eventually pin pwm1 80
    umount /mnt/x
}
