# shellcheck shell=bash
# A USB serial display.

# shellcheck source=tests/vm/common.sh
. /test/common.sh

panel_shows() { eventually grep -qsF -- "$1" /run/panel/glass; }
# Unbinding the USB device is an unplug to everything above it.
usb() { echo "$socket" > "/sys/bus/usb/drivers/usb/$1" && udevadm settle; }

main() {
    step "probe lists a USB serial port, and neither it nor udev opens one that no configuration names"
    mkdir /run/panel
    /test/hardware serial /dev/ttyS2 /run/panel &
    local panel=$! socket opens=/sys/kernel/tracing/instances/opens
    eventually test -e /dev/ttyUSB0
    socket=$(basename "$(dirname "$(grep -l LCD12345 /sys/bus/usb/devices/*/serial)")")
    mkdir $opens
    echo 'p:port_opened usbserial:serial_open' >> /sys/kernel/tracing/kprobe_events
    echo 1 > $opens/events/kprobes/port_opened/enable
    usb unbind
    usb bind
    says 'by name: "0403:6001 LCD12345"' lcdfs probe /dev/ttyUSB0
    panel_shows 'received: 0'
    fails grep -q port_opened $opens/trace
    refused "this machine's console" lcdfs test --module matrix-orbital --bus /dev/ttyS0

    step "plugging in a serial display mounts it, through the kernel's FTDI driver, and its key reaches keys"
    lcdfs enable panel --module crystalfontz --bus /dev/ttyUSB0 --size 16x2 --refresh 0 > /dev/null
    grep -q port_opened $opens/trace
    grep -qx 'bus = "0403:6001 LCD12345"' /etc/lcdfs/panel.toml
    systemctl stop lcdfs@panel
    usb unbind
    usb bind
    eventually mounted /mnt/panel
    says ID_MM_DEVICE_IGNORE=1 udevadm info /dev/ttyUSB0
    echo 'over USB: 5 $' > /mnt/panel/line3
    panel_shows '|over USB: 5 $ '
    refused "process $(main_pid lcdfs@panel)" lcdfs test --module crystalfontz --bus 0403:6001
    local key
    { echo 2 > /run/panel/press; read -rt 30 key; } < /mnt/panel/keys
    [ "$key" = down ]

    step "after a replug under another number, its text and its keys are back"
    # A port that is still open keeps its number. This shell must not take it as its terminal.
    (exec < /dev/ttyUSB0; exec sleep 600) &
    local holder=$!
    eventually says ttyUSB0 readlink /proc/$holder/fd/0
    usb unbind
    eventually grep -qx 'state: offline' /mnt/panel/status
    echo cut > /run/panel/power
    echo 'while away' > /mnt/panel/line0
    panel_shows Welcome
    usb bind
    kill $holder
    test -e /dev/ttyUSB1
    panel_shows '|while away '
    panel_shows '|over USB: 5 $ '
    { echo 6 > /run/panel/press; read -rt 30 key; } < /mnt/panel/keys
    [ "$key" = back ]

    step "it mounts while the display is away, and starts again when one of another size answers"
    usb unbind
    systemctl restart lcdfs@panel
    grep -qx 16x2 /mnt/panel/size
    usb bind
    eventually grep -qsx 20x4 /mnt/panel/size
    panel_shows 'violations: []'
    lcdfs disable panel > /dev/null
    kill $panel
}
