# shellcheck shell=bash
# Buttons, knobs and input devices.

# shellcheck source=tests/vm/common.sh
. /test/common.sh

# Grounds the CP2112's lines in each mask in turn. Its driver looks at them every ten jiffies.
ground() {
    for mask; do
        echo "$mask" > /run/glass/grounding
        mv /run/glass/grounding /run/glass/grounded
        sleep 0.5
    done
}
has_keypad() { grep -qsx 'Front keypad' /sys/class/input/*/name; }
plug_keypad() {
    exec 8> >(exec /test/hardware keypad 'Front keypad')
    keypad=$!
    eventually has_keypad
}
tap() { printf '1 %s 1\n1 %s 0\n' "$1" "$1" >&8; }
input_devices_open() { [ "$(find "/proc/$(main_pid lcdfs@panel)/fd" -lname '/dev/input/*' | wc -l)" = "$1" ]; }
# Opens the PC's keyboard under the limits that the service has.
open_as_service() {
    # shellcheck disable=SC2016 # the inner shell expands it
    sh -ec 'echo $$ > "$1/cgroup.procs"; true < /dev/input/event0' - "/sys/fs/cgroup$(systemctl show -P ControlGroup lcdfs@panel)"
}

main() {
    step "buttons and a knob work through the GPIO character device's edge events"
    modprobe -a evdev uinput
    modprobe i2c-stub chip_addr=0x20,0x27,0x3e
    plug
    local display=(--module st7032 --bus 'SMBus stub driver' --refresh 0) config=/etc/lcdfs/panel.toml
    lcdfs enable panel "${display[@]}" --gpiochip /dev/gpiochip* --keys gpio:menu=4,enter=5 --keys gpio:knob=6+7 > /dev/null
    grep -qx 'gpiochip = "cp2112_gpio"' $config
    [ "$(grep -c 'cp2112.*lcdfs' /proc/interrupts)" = 4 ]
    listen /mnt/panel
    ground 16 0 32 32 32 0 64 192 128 0 128 192 64 0
    eventually heard 'menu back down up'
    refused 'is in use by "lcdfs' lcdfs mount /mnt/x --module pcf8574 --bus 'SMBus stub driver' --gpiochip cp2112_gpio --keys gpio:up=4

    step "the service can open input devices only once its file has an evdev source, and opens only that"
    refused 'not permitted' open_as_service
    sed -i 's/^keys = .*/keys = ["evdev:front keypad"]/' $config
    systemctl restart lcdfs@panel
    open_as_service
    grep -q '^keys_error: evdev:front keypad: no input device' /mnt/panel/status
    input_devices_open 0
    plug_keypad
    eventually keys_work /mnt/panel
    input_devices_open 1
    fails as lcdfs 'test -r /dev/input/event0'
    listen /mnt/panel
    tap 103
    tap 352
    tap 2
    echo '2 0 2' >&8
    eventually heard 'up enter 1 down down'

    step "the keypad is grabbed, and found again after a replug"
    refused 'is in use by another program' lcdfs test --bus sim --keys 'evdev:Front keypad'
    kill "$keypad"
    eventually grep -q '^keys_error: evdev:front keypad' /mnt/panel/status
    echo 'no keypad' > /mnt/panel/line0
    sync /mnt/panel/line0
    plug_keypad
    eventually keys_work /mnt/panel
    tap 158
    eventually heard 'up enter 1 down down back'

    step "the access goes with the source, enable records a numbered device by name, and disable leaves nothing"
    sed -i 's/^keys = .*/keys = "soft"/' $config
    systemctl restart lcdfs@panel
    refused 'not permitted' open_as_service
    local node
    node=$(grep -lx 'Front keypad' /sys/class/input/event*/device/name | cut -d/ -f5)
    lcdfs enable panel "${display[@]}" --keys "evdev:/dev/input/$node" --force > /dev/null
    grep -qxF 'keys = ["evdev:Front keypad"]' $config
    input_devices_open 1
    lcdfs disable panel > /dev/null
    test ! -e /etc/systemd/system/lcdfs@panel.service.d
    kill "$keypad"
}
