# shellcheck shell=bash
# A maker's board on the header of a Raspberry Pi, as which board.c poses.

# shellcheck source=tests/vm/common.sh
. /test/common.sh

shows_squares() { [ "$(/test/hardware pirate-audio < /sys/kernel/debug/board/spi)" = 'ff0000 00ff00 0000ff ffffff' ]; }
is_lit() { (($(< /sys/kernel/debug/board/levels) >> 13 & 1)); }

main() {
    step "a board needs only its name"
    local module
    module=$(built board)
    echo "install board /sbin/insmod $module is_pi=1" > /etc/modprobe.d/test.conf
    echo board > /etc/modules-load.d/test.conf
    modprobe board
    udevadm settle
    lcdfs enable --module pirate-audio > /dev/null
    grep -qx 'state: online' /mnt/lcd/status
}

after_reboot() {
    step "after a boot, the confined service decodes a picture, and it shows through spidev"
    eventually grep -qsx 'state: online' /mnt/lcd/status
    unprivileged lcdfs@lcd
    four_squares > /mnt/lcd/image
    sync /mnt/lcd/image
    shows_squares
    is_lit
    fails as lcdfs 'test -w /dev/spidev0.0'

    step "its buttons reach keys"
    eventually keys_work /mnt/lcd
    listen /mnt/lcd
    press_board 16
    press_board 24
    eventually heard 'enter back'
}
