"""Announces a display to Home Assistant by MQTT discovery, using nothing but its files.

It needs paho-mqtt 1.6 or 2. The settings are environment variables, since any user
can read a command line: MQTT_HOST, MQTT_PORT, MQTT_USERNAME, MQTT_PASSWORD,
LCDFS_MOUNT, and LCDFS_NAME, which no other display on the broker may have.
"""

import json
import os
import re
import select
import socket
import stat
import sys
import time
from contextlib import nullcontext
from io import FileIO
from pathlib import Path

import paho.mqtt.client as mqtt

HOST = os.environ.get("MQTT_HOST", "localhost")
PORT = int(os.environ.get("MQTT_PORT", "1883"))
MOUNT = Path(os.environ.get("LCDFS_MOUNT", "/mnt/lcd")).absolute()
NAME = os.environ.get("LCDFS_NAME", f"{socket.gethostname()}-{MOUNT.name}")
ID = re.sub(r"[^a-zA-Z0-9_-]", "_", NAME)
TOPIC = f"lcdfs/{ID}"
SECONDS_BETWEEN_UPDATES = 2
LONGEST_STATE = 255  # Home Assistant refuses a longer text.

# It also ignores an event that was not announced, so other keys join at their first press.
key_names = {"up", "down", "left", "right", "enter", "back"}


def read(file: str) -> str:
    return (MOUNT / file).read_text("utf-8", "replace").removesuffix("\n")


def rows() -> list[str]:
    return [f"line{row}" for row in range(int(read("size").split("x")[1]))]


def discovery() -> str:
    parts: dict[str, dict[str, object]] = {}

    def add(file: str, platform: str, name: str, **options: object) -> None:
        unique_id = f"lcdfs-{ID}-{file}"
        parts[file] = {"platform": platform, "name": name, "unique_id": unique_id, **options}

    def topics(file: str, prefix: str = "") -> dict[str, object]:
        state = f"{TOPIC}/{file}"
        return {f"{prefix}state_topic": state, f"{prefix}command_topic": f"{state}/set"}

    for number, row in enumerate(rows()):
        add(row, "text", f"Row {number}", **topics(row))
    add("screen", "notify", "Screen", command_topic=f"{TOPIC}/screen/set")
    add("alert", "notify", "Alert", command_topic=f"{TOPIC}/alert/set")
    add("picture", "image", "Picture", image_topic=f"{TOPIC}/screen.png", content_type="image/png")
    if read("backlight") != "none":
        dimmer = topics("brightness", prefix="brightness_")
        add("backlight", "light", "Light", **topics("backlight"), **dimmer, brightness_scale=100)
    if (MOUNT / "keys").exists():
        add("keys", "event", "Keys", state_topic=f"{TOPIC}/keys", event_types=sorted(key_names))
    device = {"identifiers": [f"lcdfs-{ID}"], "name": NAME}
    shared = {"origin": {"name": "lcdfs"}, "availability_topic": f"{TOPIC}/availability"}
    return json.dumps({"device": device, "components": parts, **shared})


def states() -> dict[str, str | bytes]:
    status = dict(line.split(": ", 1) for line in read("status").split("\n"))
    return {
        f"homeassistant/device/{ID}/config": discovery(),
        **{f"{TOPIC}/{row}": read(row)[:LONGEST_STATE] for row in rows()},
        f"{TOPIC}/backlight": "OFF" if read("backlight") in ("0", "#000000") else "ON",
        f"{TOPIC}/brightness": read("brightness"),
        f"{TOPIC}/availability": status["state"],
    }


def public_picture() -> bytes | None:
    """Root and the mount's owner may see a private page, but a password must not reach the broker."""
    showing = read("showing")
    try:
        if showing.startswith("pages/") and not (MOUNT / showing).stat().st_mode & stat.S_IROTH:
            return None
    except FileNotFoundError:  # The page has just gone.
        return None
    picture = (MOUNT / "screen.png").read_bytes()
    return picture if read("showing") == showing else None


def obey(file: str, payload: bytes) -> None:
    if file in rows():
        payload = b" ".join(payload.splitlines())  # A row would keep only the last line.
    elif file not in ("screen", "alert", "backlight", "brightness"):
        raise OSError("it is not one of the announced files")
    # Without O_CREAT, nothing lands in the bare folder while lcdfs is away.
    with open(os.open(MOUNT / file, os.O_WRONLY | os.O_TRUNC), "wb") as opened:
        opened.write(payload + b"\n")


class Bridge:
    """One connection to the broker, for one run of lcdfs. It ends with an OSError."""

    def __init__(self, keys: FileIO | None) -> None:
        self.keys = keys
        self.next_picture_time = 0.0
        self.published: dict[str, str | bytes] = {}
        if hasattr(mqtt, "CallbackAPIVersion"):
            self.client = mqtt.Client(mqtt.CallbackAPIVersion.VERSION2, f"lcdfs-{ID}")
        else:
            self.client = mqtt.Client(client_id=f"lcdfs-{ID}")
        if username := os.environ.get("MQTT_USERNAME"):
            self.client.username_pw_set(username, os.environ.get("MQTT_PASSWORD"))
        self.client.will_set(f"{TOPIC}/availability", "offline", retain=True)
        self.client.on_message = self.on_message

    def run(self) -> None:
        read("status")  # Without lcdfs there is no need to trouble the broker.
        try:
            self.client.connect(HOST, PORT)
        except OSError as error:
            raise ConnectionError(f"no broker at {HOST}:{PORT}: {error}") from error
        try:
            while not self.client.is_connected():
                self.exchange(1, "check MQTT_USERNAME and MQTT_PASSWORD")
            self.client.subscribe([(f"{TOPIC}/+/set", 0), ("homeassistant/status", 0)])
            while True:
                self.publish_changes()
                self.wait_and_serve()
        finally:
            # Leaving without a goodbye makes the broker publish the will.
            if connection := self.client.socket():
                connection.close()

    def wait_and_serve(self) -> None:
        broker = self.client.socket()
        if not broker:
            raise ConnectionError(f"{HOST}:{PORT} has closed the connection")
        readers = [file.fileno() for file in (broker, self.keys) if file]
        writers = [broker] if self.client.want_write() else []
        readable, _, _ = select.select(readers, writers, [], SECONDS_BETWEEN_UPDATES)
        if self.keys and self.keys.fileno() in readable:
            self.publish_presses(self.keys.read(4096).decode().split())
        self.exchange(0, "is another display using this LCDFS_NAME?")

    def exchange(self, seconds: float, advice: str) -> None:
        if failure := self.client.loop(seconds):
            raise ConnectionError(f"{HOST}:{PORT}: {mqtt.error_string(failure)} ({advice})")

    def on_message(self, _client: mqtt.Client, _data: object, message: mqtt.MQTTMessage) -> None:
        if message.topic == "homeassistant/status":
            self.published.clear()
            return
        try:
            obey(message.topic.split("/")[-2], bytes(message.payload))
        except OSError as error:
            print(f"{message.topic!r} was refused: {error}", file=sys.stderr)

    def publish_presses(self, names: list[str]) -> None:
        if not names:
            raise ConnectionError("lcdfs has stopped")
        key_names.update(names)
        self.publish_changes()
        for name in names:
            self.client.publish(f"{TOPIC}/keys", json.dumps({"event_type": name}))

    def publish_changes(self) -> None:
        news = states()
        if time.monotonic() >= self.next_picture_time and (picture := public_picture()):
            news[f"{TOPIC}/screen.png"] = picture
            self.next_picture_time = time.monotonic() + SECONDS_BETWEEN_UPDATES
        for topic, payload in news.items():
            if self.published.get(topic) != payload:
                self.client.publish(topic, payload, retain=True)
                self.published[topic] = payload


def main() -> None:
    last_reason = ""
    while True:
        try:
            # The top level's keys get only the presses that no menu or other page reads.
            has_keys = "keys" in os.listdir(MOUNT)
            with FileIO(MOUNT / "keys") if has_keys else nullcontext() as keys:
                Bridge(keys).run()
        except OSError as error:
            if str(error) != last_reason:
                print(f"{error}; trying again", file=sys.stderr)
            last_reason = str(error)
            time.sleep(1)


if __name__ == "__main__":
    main()
