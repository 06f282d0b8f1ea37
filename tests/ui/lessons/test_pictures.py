import base64
import contextlib
from dataclasses import replace

import pytest

from optlab.ui.lessons.parser import read_lesson
from optlab.ui.lessons.pictures import with_pictures

INSIDE = "data:image/png;base64," + base64.b64encode(b"inside").decode()


@pytest.fixture
def shown(tmp_path):
    folder = tmp_path / "lessons"
    (folder / "figs").mkdir(parents=True)
    (folder / "figs" / "my plot (1).PNG").write_bytes(b"inside")
    (folder / "marks.csv").write_bytes(b"private")
    (tmp_path / "other.png").write_bytes(b"private")

    def show(text):
        lesson, faults = with_pictures(replace(read_lesson(f"# T\n{text}".encode(), "a.md"), folder=folder))
        return "".join(getattr(block, "text", block) for block in lesson.blocks), faults

    return show


@pytest.mark.parametrize(
    "form",
    ["![A plot]({})", '![]({} "Title")', "![a][b]\n\n[b]: {}"],
)
@pytest.mark.parametrize(
    "name", ["figs/my plot (1).PNG", "<./figs/my plot (1).PNG>", "figs\\my%20plot%20(1).PNG"]
)
def test_a_picture_in_the_folder_is_embedded(shown, form, name):
    assert shown(form.format(name)) == (form.format(INSIDE), [])
    assert shown(f"```explanation\n{form.format(name)}\n```") == (form.format(INSIDE), [])


@pytest.mark.parametrize(
    ("name", "why"),
    [
        ("../other.png", "outside"),
        ("figs\\..\\%2e%2e/other.png", "outside"),
        ("{}/other.png", "outside"),
        ("C:\\Users\\me\\plot.png", "outside"),
        ("marks.csv", "must be a PNG"),
        ("absent.png", "check its name"),
    ],
)
def test_nothing_else_is_shown_and_the_teacher_is_told_why(shown, tmp_path, name, why):
    text, (fault,) = shown(f"See ![x]({name.format(tmp_path)})")
    assert text == "See "
    assert why in fault


def test_a_symbolic_link_does_not_lead_out(shown, tmp_path):
    link = tmp_path / "lessons" / "link.png"
    with contextlib.suppress(OSError):
        link.symlink_to(tmp_path / "other.png")
    if not link.is_symlink():
        pytest.skip("this account may not make symbolic links")
    assert "outside" in shown("![x](link.png)")[1][0]


def test_quoted_markdown_and_web_addresses_stay(shown):
    text = "Write `![x](absent.png)` or ![y](https://example.org/y.png)"
    assert shown(text) == (text, [])
