# shellcheck shell=bash
# An I2C adapter that comes and goes, and those that are to be left alone.

# shellcheck source=tests/vm/common.sh
. /test/common.sh

main() {
    step "an adapter that no configuration names is left alone, and probe writes only lone control bytes"
    plug
    [ "$(cat /run/glass/traffic)" = $'writes: 0\nreads: 0\noutputs: 0' ]
    fails says lcdfs systemctl list-units --all 'lcdfs*.service'
    lcdfs probe "$bus" > /run/probed
    [ "$(tail -n 1 /run/probed)" = "  sudo lcdfs test --module pcf8574 --bus $bus --address 0x27" ]
    grep -q '0x3c  an RW1063' /run/probed
    eventually fails grep -qx 'reads: 0' /run/glass/traffic
    # The CP2112 has no Quick: one byte each for 0x3c to 0x3f and 0x6b, and none for the backpack.
    eventually grep -qx 'writes: 5' /run/glass/traffic
    refused 'no display answers at 0x26' lcdfs mount /mnt/x --module pcf8574 --bus "$bus" --address 0x26
    refused 'no permission to use' as stranger "lcdfs mount /home/stranger/lcd --module pcf8574 --bus $bus"

    step "enable records a stable name, and overwrites nothing"
    lcdfs enable --module pcf8574 --bus "$bus" --size 20x4 --refresh 0 --start-text Starting --exit-text Stopped
    grep -qx 'bus = "CP2112 SMBus Bridge"' /etc/lcdfs/lcd.toml
    shows pcf8574 '|Starting '
    refused --force lcdfs enable --module pcf8574 --bus "$bus"
    refused 'others than root can write' lcdfs enable other --bus sim --mountpoint /tmp/lcd
    refused "process $(main_pid lcdfs@lcd)" lcdfs mount /mnt/x --module pcf8574 --bus "$bus"

    step "while the service is down, not even root leaves a stray file"
    systemctl stop lcdfs@lcd
    shows pcf8574 '|Stopped '
    refused 'not permitted' sh -c 'echo stray > /mnt/lcd/line0'

    step "plugging in mounts it, and a group member's echo reaches the glass"
    unplug
    plug
    eventually mounted /mnt/lcd
    as member 'echo hello > /mnt/lcd/line0'
    shows pcf8574 '|hello '
    refused 'ermission denied' as stranger 'echo intruder > /mnt/lcd/line0'

    step "an idle display does not hold up unplugging, and its text is back under another number"
    local before=$bus
    unplug
    eventually grep -qx 'state: offline' /mnt/lcd/status
    echo 'while away' > /mnt/lcd/line1
    modprobe i2c-stub chip_addr=0x20,0x27,0x3e
    plug
    [ "$bus" != "$before" ]
    shows pcf8574 '|while away '
    shows pcf8574 '|hello '
    says 'the display is offline' journalctl -u lcdfs@lcd -p warning..warning

    step "the service comes back after SIGKILL, and one that is ordered after it finds the mount"
    systemctl kill -s KILL lcdfs@lcd
    eventually says 1 systemctl show -P NRestarts lcdfs@lcd
    eventually systemctl -q is-active lcdfs@lcd
    systemctl stop lcdfs@lcd
    systemd-run -q --wait -p Wants=lcdfs@lcd.service -p After=lcdfs@lcd.service sh -c 'echo ordered > /mnt/lcd/line0'
    shows pcf8574 '|ordered '

    step "the PC's own SMBus has seen no traffic, which the trace would show"
    local smbus
    smbus=$(adapter PIIX4)
    fails grep -q "$smbus" /sys/kernel/tracing/trace
    lcdfs probe "/dev/$smbus" > /dev/null
    grep -q "$smbus" /sys/kernel/tracing/trace
    : > /sys/kernel/tracing/trace
}
