"""Has Pillow, ImageMagick and qrencode write pictures to a 128x128 colour display, and reads them back.

It prints each that comes back wrong.
"""

import io
import subprocess

from PIL import Image, ImageChops

IMAGE = "lcd/image"
SIDE, BLOCK = 128, 16
COLOURS = [(0, 0, 0), (255, 0, 0), (0, 255, 0), (0, 0, 255), (255, 255, 0), (0, 255, 255), (255, 255, 255)]


def blocks(mode, values):
    """No turn or mirror leaves it the same."""
    picture = Image.new(mode, (SIDE, SIDE))
    numbers = [(x // BLOCK) ** 2 + 3 * (y // BLOCK) for y in range(SIDE) for x in range(SIDE)]
    picture.putdata([values[number % len(values)] for number in numbers])
    return picture


SOURCES = {
    "colour": blocks("RGB", COLOURS),
    "grey": blocks("L", [0, 85, 170, 255, 85]),
    "bilevel": blocks("L", [0, 255, 255, 0, 255]).convert("1"),
    "cut-out": blocks("RGBA", [(255, 0, 255, 0)] + [(*colour, 255) for colour in COLOURS[1:]]),
    "translucent": blocks("RGBA", [(*colour, 40 * n) for n, colour in enumerate(COLOURS)]),
    "translucent-grey": blocks("LA", [(255, 0), (255, 128), (85, 255), (170, 64), (255, 255)]),
}

# The source, the mode to save it in, the format and its options.
PILLOW = [
    *[("colour", "RGB", form, {}) for form in ("PNG", "JPEG", "GIF", "BMP", "PPM")],
    *[("grey", "L", form, {}) for form in ("PNG", "JPEG", "GIF", "BMP", "PPM")],
    *[("bilevel", "1", form, {}) for form in ("PNG", "GIF", "BMP", "PPM")],
    ("colour", "P", "PNG", {}),
    ("colour", "P", "BMP", {}),
    ("colour", "RGB", "JPEG", {"progressive": True, "optimize": True}),
    ("colour", "CMYK", "JPEG", {}),
    ("colour", "RGB", "GIF", {"save_all": True, "append_images": [SOURCES["grey"]]}),
    ("colour", "RGB", "PNG", {"save_all": True, "append_images": [SOURCES["grey"].convert("RGB")]}),
    ("translucent", "RGBA", "PNG", {}),
    ("translucent-grey", "LA", "PNG", {}),
    ("cut-out", "RGBA", "GIF", {}),
]

# The source, and the options that end in the format.
IMAGEMAGICK = [
    # It takes as few bits as it needs: two for these greys, and four for this palette.
    ("grey", "png"),
    ("colour", "-interlace png png"),
    ("grey", "-define png:color-type=0 -define png:bit-depth=16 png"),
    ("colour", "png48"),
    ("translucent", "-interlace png png64"),
    ("cut-out", "png8"),
    ("cut-out", "-interlace gif gif"),
    *[("colour", f"-sampling-factor {factor} -interlace plane jpeg") for factor in ("1x1", "2x1", "1x2", "2x2")],
    ("colour", "-colorspace cmyk jpeg"),
    ("colour", "-colorspace cmyk -interlace plane jpeg"),
    ("colour", "bmp2"),
    ("colour", "-type palette -compress rle bmp3"),
    ("colour", "-type truecolor -define bmp:subtype=rgb565 bmp"),
    ("translucent", "bmp"),
    ("bilevel", "-compress none pbm"),
    ("grey", "-compress none pgm"),
    ("colour", "-compress none ppm"),
    ("grey", "-depth 2 pgm"),
    ("colour", "-depth 16 ppm"),
    ("translucent", "pam"),
    ("translucent-grey", "pam"),
    ("bilevel", "pam"),
]


def check(name, expected, is_lossy=False):
    with open(IMAGE, "rb") as file:
        shown = Image.open(io.BytesIO(file.read())).convert("RGB")
    over_black = Image.alpha_composite(Image.new("RGBA", shown.size, "black"), expected.convert("RGBA"))
    difference = ImageChops.difference(shown, over_black.convert("RGB"))
    if is_lossy:
        # JPEG blurs the edges, so only the middle of each block counts.
        difference = difference.resize((SIDE // BLOCK, SIDE // BLOCK), Image.NEAREST)
    # The glass has five bits for red and for blue.
    if max(most for _, most in difference.getextrema()) > (20 if is_lossy else 8):
        print(name, "differs by", difference.getextrema())
    Image.new("RGB", (1, 1), "orange").save(IMAGE, "PPM")


for source, mode, form, options in PILLOW:
    SOURCES[source].convert(mode).save(IMAGE, form, **options)
    check(f"Pillow's {form} of {source} in {mode} with {options}", SOURCES[source], form == "JPEG")

for source, words in IMAGEMAGICK:
    SOURCES[source].save("source.png")
    *options, form = words.split()
    subprocess.run(["/usr/bin/convert", "source.png", *options, f"{form}:{IMAGE}"], check=True)
    check(f"ImageMagick's {words} of {source}", SOURCES[source], form == "jpeg")

# How a camera has stored what each value of the orientation tag puts right (Exif 2.32, 4.6.4).
for tag, stored in {
    2: Image.FLIP_LEFT_RIGHT,
    3: Image.ROTATE_180,
    4: Image.FLIP_TOP_BOTTOM,
    5: Image.TRANSPOSE,
    6: Image.ROTATE_90,
    7: Image.TRANSVERSE,
    8: Image.ROTATE_270,
}.items():
    exif = Image.Exif()
    exif[0x0112] = tag
    SOURCES["colour"].resize((3 * SIDE, 3 * SIDE), Image.NEAREST).transpose(stored).save("photo.jpg", exif=exif)
    subprocess.run(["cp", "photo.jpg", IMAGE], check=True)
    check(f"a photograph with orientation {tag}", SOURCES["colour"], is_lossy=True)

SOURCES["grey"].save("first.png")
SOURCES["colour"].save("last.png")
subprocess.run(f"/usr/bin/convert first.png first.png last.png ppm:- > {IMAGE}", shell=True, check=True)
check("a stream", SOURCES["colour"])

for target in (IMAGE, "code.png"):
    subprocess.run(["qrencode", "-s", "1", "-m", "1", "-o", target, "lcdfs"], check=True)
enlarged = Image.new("RGB", (SIDE, SIDE))
enlarged.paste(Image.open("code.png").convert("RGBA").resize((115, 115), Image.NEAREST), (6, 6))
check("a QR code", enlarged)
