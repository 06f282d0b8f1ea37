import subprocess
import sys
import zipfile

from tests.browser.driving import ROOT, hold, let_go, link_of, served, visit


def test_the_wheel_drafts_under_a_path_from_any_folder_on_a_cold_deep_link(page, tmp_path):
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True
    )
    installed, elsewhere = tmp_path / "installed", tmp_path / "elsewhere"
    elsewhere.mkdir()
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(installed)
    assert {path.name.split("-")[0] for path in installed.iterdir()} == {"optlab"}
    assert "optlab = optlab.cli:main" in next(installed.glob("*/entry_points.txt")).read_text()
    public = ("--url", "https://example.edu/maths/optlab")
    with served(*public, folder=elsewhere, env={"PYTHONPATH": str(installed)}) as (address, _):
        visit(page, f"{address}/maths/optlab/compare?problem=branin&budget=400")
        list(hold(page, page.get_by_role("slider", name="Budget"), [(-30, 0)]))
        assert link_of(page)["budget"] == "400"
        let_go(page)
        assert link_of(page)["budget"] != "400"
        page.get_by_text("Share", exact=True).click()
        page.get_by_text("https://example.edu/maths/optlab/compare?problem=branin").wait_for()
