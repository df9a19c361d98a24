# shellcheck shell=bash
# What the parts of the test share.

step() { echo "[$SECONDS s] $*"; }
eventually() {
    for _ in $(seq 150); do
        "$@" && return
        sleep 0.2
    done
    "$@"
}
# Only with status 1: a command that is missing or misused does not count.
fails() { if "$@"; then return 1; else [ $? = 1 ]; fi; }
# refused WORDS COMMAND...: it fails, and says WORDS.
refused() {
    local said
    if said=$("${@:2}" 2>&1); then return 1; fi
    [[ $said == *"$1"* ]] || { echo "$said"; return 1; }
}
says() { "${@:2}" | grep -F -- "$1" > /dev/null; }
as() { setpriv --reuid "$1" --regid "$1" --init-groups sh -c "$2"; }
shows() { eventually grep -qsF -- "$2" "/run/glass/$1"; }
mounted() { grep -q "^lcdfs $1 " /proc/mounts; }
healthy() { sync "$1/line0" && grep -qx 'bus_errors: 0' "$1/status" && [ ! -s /run/glass/violations ]; }
gpiochips() { [ "$(find /dev -name 'gpiochip*' | wc -l)" = "$1" ]; }
adapter() { grep -l "$1" /sys/class/i2c-dev/*/name | cut -d/ -f5; }

plug() {
    modprobe -a uhid hid-cp2112
    mkdir -p /run/glass
    # A real bridge does not wait for the processor, and the driver allows it just 50 ms.
    chrt --fifo 50 /test/hardware cp2112 /run/glass &
    bridge=$!
    eventually test -e /run/glass/traffic
    eventually gpiochips 1
    udevadm settle
    # shellcheck disable=SC2034 # the parts use it
    bus=/dev/$(adapter CP2112)
}
# The program cannot end until the kernel has removed the adapter.
unplug() {
    kill "$bridge"
    eventually test ! -e "/proc/$bridge"
    rm -r /run/glass
}

# Prints the path of the kernel module that is built from /test/NAME.c. It is kept across reboots.
built() {
    local folder=/var/cache/test/$1
    if [ ! -e "$folder/$1.ko" ]; then
        install -D -t "$folder" "/test/$1.c"
        echo "obj-m := $1.o" > "$folder/Kbuild"
        make -s -C "/lib/modules/$(uname -r)/build" M="$folder" >&2
    fi
    echo "$folder/$1.ko"
}
# Presses the button on this line of board.c.
press_board() {
    for mask in $((1 << $1)) 0; do
        echo $mask > /sys/kernel/debug/board/pressed
        sleep 0.5
    done
}
# A picture: red and green, over blue and white.
four_squares() { printf 'P6 2 2 255\n\377\0\0\0\377\0\0\0\377\377\377\377'; }

# Collects the presses of a mount from now until it ends.
listen() {
    exec 7< "$1/keys"
    rm -f /run/pressed
    { cat <&7 > /run/pressed || true; } &
    exec 7<&-
}
heard() { [ "$(paste -sd ' ' /run/pressed)" = "$1" ]; }
keys_work() { [ -e "$1/keys" ] && fails grep -q '^keys_error' "$1/status"; }

main_pid() { systemctl show -P MainPID "$1"; }
# unit_has UNIT PROPERTY VALUE
unit_has() { [ "$(systemctl show -P "$2" "$1")" = "$3" ]; }
# No thread of the unit's main process is root, holds a capability, or can gain one.
unprivileged() {
    local status
    for status in "/proc/$(main_pid "$1")"/task/*/status; do
        [ "$(grep -cE '^Cap(Inh|Prm|Eff|Amb):.0+$' "$status")" = 4 ]
        grep -qx 'NoNewPrivs:.1' "$status"
        [ "$(grep -cE '^[UG]id:(.[1-9][0-9]*){4}$' "$status")" = 2 ]
    done
}
