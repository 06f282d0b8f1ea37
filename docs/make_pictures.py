"""Makes the README's film and the tours' screenshots from the running app: `python -m docs.make_pictures`."""

import io
import math
import tempfile
from collections.abc import Iterable, Sequence
from pathlib import Path
from urllib.parse import urlencode

from PIL import Image
from playwright.sync_api import Locator, Page

import optlab
from optlab.cli import main as command
from tests.browser.driving import PROJECTOR, chromium, seek, served, settle

FOLDER = Path(__file__).with_name("pictures")
EXERCISE = {
    "objective": "max 3x + 5y",
    "constraints": "x <= 4\n2y <= 12\n3x + 2y <= hours\nx, y >= 0",
    "constants": "hours = 18",
}
#: A picture's name -> its link and its frame.
SHOTS = {
    "explore": ("/", 6),
    "boundary-lab": ("/boundary", 4),
    "ten-variables": ("/?problem=g07&algorithm=mbso&operators=bs", 8),
    "exercise": (f"/?{urlencode(EXERCISE)}&algorithm=de&population=20&budget=2000", -1),
}
FILMED = "/?problem=rastrigin&constraint=disc&algorithm=pso&population=40&budget=2000"
# A screenshot has no pointer.
_DRAW_HAND = """([x, y]) => {
  const hand = (window.hand ??= document.body.appendChild(document.createElement("div")));
  hand.innerHTML = `<svg width="40" height="46" viewBox="0 0 20 23" fill="#fff" stroke="#111">
    <path d="M6 12V2.5a1.7 1.7 0 0 1 3.4 0V9l7.5 1.5q1.6.5 1.4 2.5L17 22H7.5L1.5 13.5q1.5-2.5 4.5 1z"/>
  </svg>`;
  hand.style = `position: fixed; z-index: 9999999; pointer-events: none; left: ${x - 15}px; top: ${y}px`;
}"""


def open_at(page: Page, address: str, frame: int) -> None:
    page.goto(address)
    page.wait_for_selector(".ol-player[data-range]")
    settle(page)
    seek(page, frame)
    page.evaluate("document.activeElement.blur()")
    page.wait_for_timeout(1500)


def photograph(page: Page) -> Image.Image:
    return Image.open(io.BytesIO(page.screenshot())).convert("RGB")


def palette_of(pictures: Sequence[Image.Image]) -> Image.Image:
    """Most colours go to the smooth ground, and the rest to the few loud marks."""
    width, height = pictures[0].size
    sheet = Image.new("RGB", (width, height * len(pictures)))
    for row, picture in enumerate(pictures):
        sheet.paste(picture, (0, row * height))
    ground, marks = sheet.quantize(180), sheet.quantize(75, Image.Quantize.MAXCOVERAGE)
    palette = Image.new("P", (1, 1))
    levels = [*(ground.getpalette() or [])[: 3 * 180], *(marks.getpalette() or [])[: 3 * 75]]
    # Averaging tints the white page.
    palette.putpalette([255 if level > 249 else level for level in levels])
    return palette


def save(name: str, pictures: Sequence[Image.Image], **options: object) -> None:
    # With one palette for all, a film's frame stores only what changed.
    palette = palette_of([pictures[0], pictures[-1]])
    first, *rest = (picture.quantize(palette=palette, dither=Image.Dither.NONE) for picture in pictures)
    first.save(FOLDER / name, save_all=bool(rest), append_images=rest, **options)


def drag(page: Page, held: Locator, across: float, moves: Iterable[tuple[float, float]]) -> list[Image.Image]:
    """Take hold at the share `across` of an element's width, and photograph each move from there."""
    box = held.bounding_box()
    assert box
    x, y = box["x"] + across * box["width"], box["y"] + box["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    pictures = []
    for right, down in moves:
        page.mouse.move(x + right, y + down)
        page.evaluate(_DRAW_HAND, [x + right, y + down])
        page.wait_for_timeout(500)
        pictures.append(photograph(page))
    page.mouse.up()
    return pictures


def film(page: Page, address: str) -> None:
    turns = [2 * math.pi * step / 24 for step in range(25)]
    open_at(page, address + FILMED, 12)
    inertia = page.get_by_role("slider", name="Inertia")
    pictures = drag(page, inertia, 0.5, [(90 * math.sin(turn), 0) for turn in turns])
    open_at(page, f"{address}/boundary", 5)
    end = page.get_by_role("button", name="End b")
    pictures += drag(page, end, 0.5, [(22 * math.sin(turn), 45 * math.sin(2 * turn)) for turn in turns])
    save("optlab.gif", pictures, duration=130, loop=0)


def report(page: Page) -> None:
    plan = {"problems": ["g06", "g24"], "methods": ["de", "pso", "mbso"], "runs": 10, "budget": 3000}
    with tempfile.TemporaryDirectory() as folder:
        optlab.run_study(plan, folder)
        command(["report", folder])
        page.goto(Path(folder, "report", "report.html").as_uri())
        page.get_by_role("heading", name="g06").evaluate("heading => heading.scrollIntoView()")
        page.wait_for_timeout(3000)
        save("report.png", [photograph(page)])


def main() -> None:
    with served() as (address, _), chromium() as browser:
        page = browser.new_page(viewport=PROJECTOR)
        for name, (link, frame) in SHOTS.items():
            open_at(page, address + link, frame)
            save(f"{name}.png", [photograph(page)])
        film(page, address)
        report(page)


if __name__ == "__main__":
    main()
