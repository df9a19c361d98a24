"""Draws the benchmark's pictures with Pillow.

    pictures.py frames WORKLOAD COUNT WIDTHxHEIGHT   writes them as a stream of PPMs
    pictures.py luma WORKLOAD COUNT DEVICE           has luma show them, and prints its clocks for a frame
    pictures.py photo                                writes a JPEG of 12 megapixels
"""

import sys

from PIL import Image, ImageDraw, ImageFont, ImageOps

FONT = "/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf"
NEWS = "Backup finished: 1,204 files, 38 GB in 12 minutes. Disk 2 is at 41 degrees. Next run at 03:00. " * 4


def canvas(size):
    picture = Image.new("RGB", size)
    draw = ImageDraw.Draw(picture)
    # Without grey edges, as luma's own canvas draws on an OLED.
    draw.fontmode = "1"
    return picture, draw


def text(draw, place, words, height, anchor="mm"):
    draw.text(place, words, fill="white", font=ImageFont.truetype(FONT, height), anchor=anchor)


def clock(n, size):
    picture, draw = canvas(size)
    width, height = size
    minutes, seconds = divmod(34 * 60 + 41 + n, 60)
    text(draw, (width // 20, height // 3), f"12:{minutes:02}:{seconds:02}", width // 5, "lm")
    text(draw, (width // 2, height * 4 // 5), "Thursday 31 December", width // 12)
    return picture


def ticker(n, size):
    """One line moves by a dot."""
    picture, draw = canvas(size)
    width, height = size
    text(draw, (width // 2, height // 4), "News", width // 7)
    text(draw, (-n, height * 3 // 4), NEWS, width // 10, "lm")
    return picture


def video(n, size):
    """A camera pans over greys, and its noise changes nearly every column."""
    left = -2 + n % 200 / 200
    view = ImageOps.equalize(Image.effect_mandelbrot(size, (left, -0.6, left + 2, 0.6), 30))
    return Image.blend(view, Image.effect_noise(size, 100), 0.3).convert("RGB")


class CountingBus:
    """Stands for smbus2's bus. It counts as the simulator does: nine clocks a byte, and eleven for each message."""

    clocks = 0

    def __init__(self, _port):
        pass

    def write_i2c_block_data(self, _address, _register, data):
        CountingBus.clocks += 11 + 9 * (1 + len(data))

    def i2c_rdwr(self, message):
        CountingBus.clocks += 11 + 9 * len(message)

    def close(self):
        pass


def ssd1306():
    import luma.oled.device
    import smbus2

    smbus2.SMBus = CountingBus
    return luma.oled.device.ssd1306()


class CountingSpi:
    """Stands for spidev's device and for the GPIO library, whose lines cost no clocks."""

    OUT = LOW = HIGH = 0

    def writebytes(self, data):
        CountingBus.clocks += 8 * len(data)

    def ignore(self, *_arguments):
        pass

    open = close = setup = output = cleanup = ignore


def st7789():
    import luma.core.interface.serial
    import luma.lcd.device

    bus = CountingSpi()
    return luma.lcd.device.st7789(luma.core.interface.serial.spi(bus, bus), gpio=bus)


WORKLOADS = {"clock": clock, "ticker": ticker, "video": video}
# Each gives a luma device with its default options, whose bus adds to CountingBus.clocks.
DEVICES = {"ssd1306": ssd1306, "st7789": st7789}


def luma_clocks(workload, count, device):
    totals = []
    for n in range(count):
        device.display(workload(n, device.size).convert(device.mode))
        totals.append(CountingBus.clocks)
    return (totals[-1] - totals[0]) / (count - 1)


match sys.argv[1:]:
    case ["frames", workload, count, resolution]:
        size = tuple(int(side) for side in resolution.split("x"))
        for n in range(int(count)):
            WORKLOADS[workload](n, size).save(sys.stdout.buffer, "PPM")
    case ["luma", workload, count, device]:
        print(luma_clocks(WORKLOADS[workload], int(count), DEVICES[device]()))
    case ["photo"]:
        channels = [video(n, (1000, 750)).convert("L").resize((4000, 3000)) for n in (0, 5, 10)]
        Image.merge("RGB", channels).save(sys.stdout.buffer, "JPEG", quality=90)
    case _:
        sys.exit(__doc__)
