# shellcheck shell=bash
# The services that show templates and serve LCDproc.

# shellcheck source=tests/vm/common.sh
. /test/common.sh

greets() { (exec 3<> "/dev/tcp/127.0.0.1/$1" && echo hello >&3 && read -r -t 5 reply <&3 && [[ $reply == 'connect LCDproc'* ]]) 2> /dev/null; }

main() {
    step "clients start only if they are asked for, and write a mount of any owner, group and place"
    plug
    lcdfs enable --module pcf8574 --bus "$bus" --size 20x4 --refresh 0 > /dev/null
    [ "$(main_pid lcdfs-show@lcd)$(main_pid lcdfs-lcdproc@lcd)" = 00 ]
    groupadd side
    echo '{{ run("touch /var/lib/stray || echo confined") }}' > /etc/lcdfs/side.j2
    install -m 600 /etc/lcdfs/side.j2 /root/side.j2
    refused 'cannot get at /root' lcdfs enable side --bus sim --show /root/side.j2
    # Only the sandbox keeps its command from writing here.
    install -m 666 /dev/null /var/lib/stray
    lcdfs enable side --bus sim --owner stranger --group side --mountpoint /mnt/elsewhere \
        --show /etc/lcdfs/side.j2 --lcdproc > /dev/null
    eventually grep -qs confined /mnt/elsewhere/screen
    eventually greets 13666
    unprivileged lcdfs-show@side
    unprivileged lcdfs-lcdproc@side

    step "they outlive a restart of the display, and disable stops them"
    local before
    before=$(main_pid lcdfs-show@side)
    systemctl restart lcdfs@side
    eventually grep -qs confined /mnt/elsewhere/screen
    [ "$(main_pid lcdfs-show@side)" = "$before" ]
    lcdfs disable side > /dev/null
    [ "$(main_pid lcdfs-show@side)$(main_pid lcdfs-lcdproc@side)" = 00 ]
    test ! -e /mnt/elsewhere -a ! -e /etc/systemd/system/lcdfs-show@side.service.d
    rm /var/lib/stray

    step "the manual's ping works in a template, whose commands hold no capability"
    echo 127.0.0.1 > /etc/lcdfs/peer
    cat > /etc/lcdfs/ping.j2 <<'TEMPLATE'
{{ run('ping -c 1 "$1" > /dev/null && echo up', file("/etc/lcdfs/peer")) }}
{{ run('grep -cE "^Cap(Prm|Eff|Amb):.0+$" /proc/self/status') }} empty sets
TEMPLATE
    lcdfs enable ping --bus sim --show /etc/lcdfs/ping.j2 > /dev/null
    eventually grep -qs '^up ' /mnt/ping/screen
    eventually grep -qs '^3 empty sets' /mnt/ping/screen
    lcdfs disable ping > /dev/null

    step "the LCDproc server gets its options, and one that it lacks is refused at once"
    refused "unexpected argument '--hartbeat'" lcdfs enable served --bus sim --lcdproc-options --hartbeat
    lcdfs enable served --bus sim --lcdproc-options '--no-heartbeat --listen 127.0.0.1:13667' > /dev/null
    eventually greets 13667
    lcdfs disable served > /dev/null

    step "one flag puts the host's name on the glass"
    lcdfs enable --force --module pcf8574 --bus "$bus" --size 20x4 --show system > /dev/null
    shows pcf8574 '|vm '
    echo headless > /etc/hostname
}

after_reboot() {
    step "after a boot, the adapter's arrival alone puts the host's new name on the glass"
    plug
    shows pcf8574 '|headless '
    unprivileged lcdfs-show@lcd

    step "an upgrade restarts the client too"
    local before
    before=$(main_pid lcdfs-show@lcd)
    dpkg -i /test/lcdfs.deb > /dev/null
    eventually grep -qs '^headless ' /mnt/lcd/screen
    [ "$(main_pid lcdfs-show@lcd)" != "$before" ]
    lcdfs disable > /dev/null
    unplug
}
