#!/usr/bin/env python3
"""Makes the sheets of shapes in this folder from the fonts that NOTICE names.

    pip install freetype-py pillow
    apt-get download xfonts-terminus && dpkg -x xfonts-terminus*.deb terminus
    npm install bootstrap-icons @fontsource/fusion-pixel-8px-monospaced-jp
    make.py terminus node_modules

A sheet is named for the size of its shapes. It is a list of records in the order of their characters: the code point in
four bytes, big-endian, and then the rows from the top, each padded to whole bytes with its leftmost dot in bit 7.
"""

import json
import sys
import unicodedata
from pathlib import Path

import freetype
from PIL import Image, ImageFont

Shapes = dict[str, Image.Image]
Size = tuple[int, int]

HERE = Path(__file__).parent
TERMINUS: dict[Size, str] = {(8, 16): "u16n", (12, 24): "u24b", (16, 32): "u32b"}


def is_wide(character: str) -> bool:
    return unicodedata.east_asian_width(character) in "WF"


def text_font(path: Path, size: Size, baseline: int | None = None) -> Shapes:
    """Every character of a font that was drawn dot by dot at this height."""
    face = freetype.Face(str(path))
    face.set_pixel_sizes(0, size[1])
    baseline = baseline or face.size.ascender // 64
    shapes: Shapes = {}
    for code, index in face.get_chars():
        if index == 0 or unicodedata.category(chr(code))[0] in "CM":
            continue
        face.load_glyph(index, freetype.FT_LOAD_RENDER | freetype.FT_LOAD_TARGET_MONO)
        bitmap = face.glyph.bitmap
        shape = shapes[chr(code)] = Image.new("1", size)
        if bitmap.width and bitmap.rows:
            ink = Image.frombytes("1", (bitmap.width, bitmap.rows), bytes(bitmap.buffer), "raw", "1", bitmap.pitch)
            shape.paste(ink, (face.glyph.bitmap_left, baseline - face.glyph.bitmap_top))
    return shapes


def doubled(shape: Image.Image) -> Image.Image:
    """Twice the size, with the steps of slopes filled in: a corner takes the value that its two neighbours share."""

    def dot(x: int, y: int) -> bool:
        return bool(shape.getpixel((min(max(x, 0), shape.width - 1), min(max(y, 0), shape.height - 1))))

    def corner(x: int, y: int, dx: int, dy: int) -> bool:
        beside, above = dot(x + dx, y), dot(x, y + dy)
        is_slope = beside == above and beside != dot(x - dx, y) and above != dot(x, y - dy)
        return beside if is_slope else dot(x, y)

    large = Image.new("1", (2 * shape.width, 2 * shape.height))
    dots = [(x, y) for y in range(large.height) for x in range(large.width)]
    large.putdata([corner(x // 2, y // 2, x % 2 * 2 - 1, y % 2 * 2 - 1) for x, y in dots])
    return large


def icon(font: Path, code: int, size: Size) -> Image.Image:
    """As large as fits, and centred. It keeps a margin, so that it touches no neighbour."""
    width, height = size
    room = width - width // 12

    def ink(em: int) -> Image.Image:
        mask = ImageFont.truetype(font, em).getmask(chr(code), "L")
        dots = Image.frombytes("L", mask.size, bytes(mask)).point(lambda level: 255 * (level >= 120), "1")
        return dots.crop(dots.getbbox())

    largest = height if width == height else height * 3 // 4
    fitting = next(dots for dots in map(ink, range(largest, 0, -1)) if dots.width <= room and dots.height < height - height // 24)
    shape = Image.new("1", size)
    shape.paste(fitting, ((width - fitting.width) // 2, (height - fitting.height) // 2))
    return shape


def icons(package: Path, size: Size) -> Shapes:
    """Those of icons.txt that take a cell of this size."""
    codes = json.loads((package / "font/bootstrap-icons.json").read_text())
    font = package / "font/fonts/bootstrap-icons.woff"
    pairs = [line.split() for line in (HERE / "icons.txt").read_text().splitlines() if not line.startswith("#")]
    wide = size[0] == size[1]
    return {sign: icon(font, codes[name], size) for signs, name in pairs for sign in signs if is_wide(sign) == wide}


def drawn(size: Size) -> Shapes:
    """Our own, for cells in which an icon that is scaled down would be a blot."""
    shapes: Shapes = {}
    for strip in (HERE / "drawn.txt").read_text().strip().split("\n\n")[1:]:
        names, *rows = (line.split() for line in strip.splitlines())
        for signs, *picture in zip(names, *rows, strict=True):
            ink = Image.new("1", (len(picture[0]), len(picture)))
            ink.putdata([dot == "#" for row in picture for dot in row])
            if ink.width == size[0] and (ink.height > 8) == (size[1] > 8):
                shape = Image.new("1", size)
                shape.paste(ink, (0, (size[1] - ink.height) // 2))
                shapes |= dict.fromkeys(signs, shape)
    return shapes


def save(shapes: Shapes) -> None:
    width, height = next(iter(shapes.values())).size
    records = (ord(character).to_bytes(4, "big") + shape.tobytes() for character, shape in sorted(shapes.items()))
    (HERE / f"{width}x{height}.bin").write_bytes(b"".join(records))


def main(terminus: Path, node_modules: Path) -> None:
    folder = terminus / "usr/share/fonts/X11/misc"
    letters = {size: text_font(folder / f"ter-{name}_unicode.pcf.gz", size) for size, name in TERMINUS.items()}
    letters[24, 48] = {
        character: shape.resize((24, 48)) if "─" <= character <= "▟" else doubled(shape)
        for character, shape in letters[12, 24].items()
    }
    bootstrap = node_modules / "bootstrap-icons"
    for (width, height), shapes in letters.items():
        signs = icons(bootstrap, (width, height)) if width > 8 else drawn((width, height))
        save(shapes | signs)
        save(icons(bootstrap, (height, height)))

    fusion = "fusion-pixel-8px-monospaced-jp"
    small = text_font(node_modules / "@fontsource" / fusion / f"files/{fusion}-latin-400-normal.woff", (8, 8), 7)
    save({character: shape for character, shape in small.items() if is_wide(character)} | drawn((8, 8)))
    save(drawn((6, 8)))


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
