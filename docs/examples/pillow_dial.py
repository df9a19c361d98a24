"""Draws a dial with Pillow, at the size of the glass: python3 pillow_dial.py 70"""

import os
import sys
from pathlib import Path

from PIL import Image, ImageDraw

MOUNT = Path(os.environ.get("LCDFS_MOUNT", "/mnt/lcd"))
START_DEGREES, SWEEP_DEGREES = 135, 270


def dial(percent: float, width: int, height: int) -> Image.Image:
    picture = Image.new("RGB", (width, height))
    draw = ImageDraw.Draw(picture)
    side = min(width, height)
    left, top = (width - side) // 2, (height - side) // 2
    box = (left, top, left + side - 1, top + side - 1)
    draw.arc(box, START_DEGREES, START_DEGREES + SWEEP_DEGREES, "white")
    draw.arc(box, START_DEGREES, START_DEGREES + SWEEP_DEGREES * percent / 100, "white", side // 6)
    return picture


width, height = map(int, (MOUNT / "resolution").read_text().split("x"))
# Any format will do, but PPM takes the least work at both ends.
dial(float(sys.argv[1]), width, height).save(MOUNT / "image", "PPM")
