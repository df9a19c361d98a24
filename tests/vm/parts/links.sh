# shellcheck shell=bash
# Displays on I2C, SMBus and GPIO.

# shellcheck source=tests/vm/common.sh
. /test/common.sh

main() {
    modprobe i2c-stub chip_addr=0x20,0x27,0x3e
    plug
    lcdfs enable --module pcf8574 --bus "$bus" --size 20x4 --refresh 0 > /dev/null

    step "full 20x4 frames get through to two displays on an adapter with short messages and no repeated start"
    lcdfs enable native --module mc21605c6w --bus "$bus" --size 20x4 > /dev/null
    local frame
    frame=$(printf '%s\n' 0abcdefghijklmnopqr0 1ABCDEFGHIJKLMNOPQR1 2abcdefghijklmnopqr2 3ABCDEFGHIJKLMNOPQR3)
    echo "$frame" | tee /mnt/lcd/screen > /mnt/native/screen
    for row in $frame; do
        shows pcf8574 "|$row|"
        shows rw1063 "|$row|"
    done
    healthy /mnt/lcd
    healthy /mnt/native
    grep -qx 'verified_by: readback' /mnt/lcd/status

    step "a mount point that is edited away is no longer immutable"
    echo 'mountpoint = "/mnt/moved"' >> /etc/lcdfs/native.toml
    lcdfs enable native > /dev/null
    mounted /mnt/moved
    test ! -e /mnt/native
    lcdfs disable native > /dev/null
    test ! -e /mnt/moved -a -e /etc/lcdfs/native.toml.disabled

    step "a 4-bit module works on the GPIO character device, with its busy flag"
    lcdfs enable gpio --module hd44780 --bus /dev/gpiochip0 --pins rs=0,rw=1,e=2,backlight=3,d4=4,d5=5,d6=6,d7=7 \
        --refresh 0 > /dev/null
    grep -qx 'bus = "cp2112_gpio"' /etc/lcdfs/gpio.toml
    echo 'on GPIO' > /mnt/gpio/line1
    echo off > /mnt/gpio/backlight
    shows gpio '|on GPIO '
    shows gpio 'backlight off'
    grep -qx 'bus_errors: 0' /mnt/gpio/status
    grep -qx 'verified_by: readback' /mnt/gpio/status

    step "the GPIO chip's hotplug starts its service, and its text comes back too"
    unplug
    plug
    shows gpio '|on GPIO '
    shows gpio 'backlight off'
    systemctl stop lcdfs@gpio
    unplug
    plug
    eventually mounted /mnt/gpio
    lcdfs disable gpio > /dev/null

    step "an SMBus-only adapter is driven without an error, and --daemon logs to syslog"
    for module in pcf8574 mcp23008 mcp23017 st7032; do
        (exec -a other-lcdfs lcdfs mount /mnt/x --module $module --bus 'SMBus stub driver' --size 20x4 --daemon)
        pidof other-lcdfs > /dev/null
        echo "$frame" > /mnt/x/screen
        sync /mnt/x/screen
        grep -qx 'bus_errors: 0' /mnt/x/status
        umount /mnt/x
        eventually fails pidof other-lcdfs > /dev/null
    done
    says 'the display is at /mnt/x' journalctl -t lcdfs _TRANSPORT=syslog

    step "a name that fits two adapters is refused with both, or waited out"
    mkdir /run/second
    /test/hardware cp2112 /run/second &
    eventually gpiochips 2
    refused ') and /dev/i2c-' lcdfs mount /mnt/x --module pcf8574 --bus CP2112
    udevadm settle
    grep -qx 'writes: 0' /run/second/traffic
    local second=$!
    lcdfs mount /mnt/x --module mc21605c6w --bus CP2112 --wait --daemon
    grep -qx 'state: offline' /mnt/x/status
    kill $second
    eventually grep -qx 'state: online' /mnt/x/status
    umount /mnt/x
}
