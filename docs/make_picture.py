"""Films the running app for the README: `python -m docs.make_picture`."""

import io
from pathlib import Path

from PIL import Image

from benchmarks.app.explore import open_player, served_page
from optlab.ui.shared.examples import examples
from tests.browser.driving import seek

#: An example's title, its frames, and how many milliseconds each stays.
SHOTS = [
    ("Cut by cut to the boundary", [*range(8), *range(15, 24), 60, 100], 650),
    ("Asteroids fall into four wells", range(24, 84, 2), 130),
]


def main() -> None:
    pictures, durations = [], []
    with served_page() as (page, address):
        for title, frames, milliseconds in SHOTS:
            open_player(page, f"{address}/?{examples()[title].link}")
            for frame in frames:
                seek(page, frame)
                page.evaluate("document.activeElement.blur()")
                pictures.append(Image.open(io.BytesIO(page.screenshot())).convert("RGB"))
                durations.append(milliseconds)
    # With one palette for all, a frame stores only what changed.
    both = Image.new("RGB", (pictures[0].width, 2 * pictures[0].height))
    both.paste(pictures[5])
    both.paste(pictures[-1], (0, pictures[0].height))
    # Most colours go to the smooth ground, and the rest to the few loud marks.
    ground, marks = both.quantize(180), both.quantize(75, Image.Quantize.MAXCOVERAGE)
    palette = Image.new("P", (1, 1))
    palette.putpalette([*ground.getpalette()[: 3 * 180], *marks.getpalette()[: 3 * 75]])
    first, *rest = (picture.quantize(palette=palette, dither=Image.Dither.NONE) for picture in pictures)
    first.save(
        Path(__file__).with_name("optlab.gif"), save_all=True, append_images=rest, duration=durations, loop=0
    )


if __name__ == "__main__":
    main()
