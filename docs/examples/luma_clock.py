"""A luma program that draws through lcdfs. Only the two lines that make its device have changed."""

import time

from luma.core.device import dummy
from luma.core.render import canvas

# In place of: device = ssd1306(i2c(port=1, address=0x3C))
device = dummy(width=128, height=64, mode="1")
device.display = lambda image: image.save("/mnt/lcd/image", "PPM")

while True:
    with canvas(device) as draw:
        draw.rectangle(device.bounding_box, outline="white")
        draw.text((40, 26), time.strftime("%H:%M:%S"), fill="white")
    time.sleep(1)
