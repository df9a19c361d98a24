# shellcheck shell=bash
# Displays that the kernel drives: QEMU's card (fb0), which has the console, and then vfb or panel.c (fb1).

# shellcheck source=tests/vm/common.sh
. /test/common.sh

# squares_are NODE WIDTH HEIGHT DOTS: the middles of the four squares hold these numbers, in hexadecimal.
squares_are() {
    local stride bytes x y dots=()
    stride=$(< "/sys/class/graphics/$1/stride")
    bytes=$(($(< "/sys/class/graphics/$1/bits_per_pixel") / 8))
    for y in $(($3 / 4)) $(($3 * 3 / 4)); do
        for x in $(($2 / 2 - $3 / 4)) $(($2 / 2 + $3 / 4)); do
            dots+=("$(dd "if=/dev/$1" iflag=skip_bytes skip=$((y * stride + x * bytes)) bs=$bytes count=1 status=none |
                od -An -tx$bytes | tr -d ' ')")
        done
    done
    [ "${dots[*]}" = "$4" ]
}
panel_shows_squares() { squares_are fb1 96 64 'f800 07e0 001f ffff'; }
light_is() { [ "$(cat /sys/class/backlight/panel/{brightness,bl_power} | xargs)" = "$1" ]; }
plug_in() { echo "$1" 0x3c > "$stub/new_device" && udevadm settle; }
plug_panel() { plug_in panel; }
unplug_panel() { echo 0x3c > "$stub/delete_device" && udevadm settle; }
# As con2fbmap does, with FBIOPUT_CON2FBMAP.
move_console_to() { perl -e 'ioctl(STDIN, 0x4610, my $map = pack("LL", 1, shift)) or die $!' "$1" < /dev/fb0; }
state_is() { grep -qsx "state: $2" "$1/status"; }

with_vfb() {
    step "vfb is drawn at 16 bits with red lowest, padded rows and a turn, while the console is on another framebuffer"
    modprobe vfb vfb_enable=1 mode_option=320x240-16
    echo 352,240 > /sys/class/graphics/fb1/virtual_size
    lcdfs mount /mnt/x --module framebuffer --bus /dev/fb1 --rotate 180 --refresh 2s --daemon
    [ "$(cat /mnt/x/resolution)" = 320x240 ]
    four_squares > /mnt/x/image
    eventually squares_are fb1 320 240 'ffff f800 07e0 001f'
    refused 'in use by another lcdfs' lcdfs mount /mnt/y --module framebuffer --bus /dev/fb1

    step "what another program draws is mended, and a change to 32 bits is followed"
    head -c $((352 * 240 * 2)) /dev/zero > /dev/fb1
    eventually squares_are fb1 320 240 'ffff f800 07e0 001f'
    echo 32 > /sys/class/graphics/fb1/bits_per_pixel
    eventually squares_are fb1 320 240 'ffffffff ffff0000 ff00ff00 ff0000ff'
    umount /mnt/x
    echo 8 > /sys/class/graphics/fb1/bits_per_pixel
    refused 'has 8 bits' lcdfs mount /mnt/x --module framebuffer --bus /dev/fb1
    eventually modprobe -qr vfb
}

with_panel() {
    step "probe suggests a panel on I2C and no monitor, and enable records its name and its resolution"
    insmod "$(built panel)"
    modprobe i2c-stub chip_addr=0x3c
    stub=/sys/bus/i2c/devices/$(adapter stub)
    plug_panel
    says 'sudo lcdfs test --module framebuffer --bus /dev/fb1' lcdfs probe /dev/fb1
    fails says '--module framebuffer' lcdfs probe /dev/fb0
    lcdfs enable --module framebuffer --bus /dev/fb1 > /dev/null
    grep -qx 'bus = "panel at 0x3c"' /etc/lcdfs/lcd.toml
    grep -qx 'resolution = "96x64"' /etc/lcdfs/lcd.toml

    step "the confined service shows a picture and dims the panel's backlight, and may not use the other framebuffer"
    unprivileged lcdfs@lcd
    four_squares > /mnt/lcd/image
    eventually panel_shows_squares
    light_is '200 0'
    echo off > /mnt/lcd/backlight
    eventually light_is '0 4'
    echo 50 > /mnt/lcd/backlight
    eventually light_is '100 0'
    fails as lcdfs 'test -w /dev/fb0'

    step "a console that comes later has the glass and the light until it goes"
    move_console_to 1
    echo 100 > /mnt/lcd/backlight
    eventually state_is /mnt/lcd offline
    grep -q '^last_error: the text console' /mnt/lcd/status
    head -c $((64 * 200)) /dev/zero > /dev/fb1
    fails sync /mnt/lcd/line0 2> /dev/null
    squares_are fb1 96 64 '0000 0000 0000 0000'
    light_is '100 0'
    echo 50 > /mnt/lcd/backlight
    move_console_to 0
    eventually panel_shows_squares

    step "picture and light are back after unplugging, and also if the service has started without the panel"
    unplug_panel
    eventually state_is /mnt/lcd offline
    plug_panel
    eventually panel_shows_squares
    eventually light_is '100 0'
    unplug_panel
    systemctl restart lcdfs@lcd
    state_is /mnt/lcd offline
    plug_panel
    eventually panel_shows_squares
    unit_has lcdfs@lcd NRestarts 0

    step "plugging it in starts the service, and disable takes the node and the backlight away"
    systemctl stop lcdfs@lcd
    unplug_panel
    plug_panel
    eventually panel_shows_squares
    lcdfs disable > /dev/null
    fails as lcdfs 'test -w /dev/fb1 -o -w /sys/class/backlight/panel/brightness'
}

with_oled() {
    step "an OLED is known by its driver's name, and goes dark when lcdfs ends"
    unplug_panel
    plug_in fb_ssd1351
    lcdfs enable --module framebuffer --bus /dev/fb1 > /dev/null
    grep -qx 'controller = "ssd1351"' /etc/lcdfs/lcd.toml
    grep -qx 600000 /mnt/lcd/backlight_timeout_ms
    four_squares > /mnt/lcd/image
    eventually panel_shows_squares
    lcdfs disable > /dev/null
    squares_are fb1 96 64 '0000 0000 0000 0000'
}

with_console() {
    step "under the console it refuses, and the cure that it gives works, even after the kernel has refilled its map"
    local bind width height
    bind=$(dirname "$(grep -l 'frame buffer' /sys/class/vtconsole/*/name)")/bind
    refused "echo 0 | sudo tee $bind" lcdfs mount /mnt/x --module framebuffer --bus /dev/fb0
    echo 0 > "$bind"
    unplug_panel
    lcdfs mount /mnt/x --module framebuffer --bus /dev/fb0 --refresh 0 --daemon
    IFS=x read -r width height < /mnt/x/resolution
    four_squares > /mnt/x/image
    eventually squares_are fb0 "$width" "$height" '00ff0000 0000ff00 000000ff 00ffffff'
    umount /mnt/x
}

main() {
    modprobe bochs
    with_vfb
    with_panel
    with_oled
    with_console
}
