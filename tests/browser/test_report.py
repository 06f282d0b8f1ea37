import optlab
from optlab.cli import main

LABELS = ["<b>DE</b> ≈ $a_1$", "</script><i>PSO"]


def test_the_html_report_draws_its_charts_offline_and_labels_stay_text(page, tmp_path):
    methods = [{"label": LABELS[0], "algorithm": "de"}, {"label": LABELS[1], "algorithm": "pso"}]
    plan = {"problems": ["branin", "g24"], "methods": methods, "runs": 3, "budget": 300}
    results = optlab.run_study(plan, tmp_path / "study", jobs=1)
    main(["report", str(tmp_path / "study")])
    # Alone in a folder, so that it can lean on no other file.
    (tmp_path / "study" / "report" / "report.html").rename(tmp_path / "report.html")
    page.goto((tmp_path / "report.html").as_uri())

    for name, count in {"mean rank": 1, "median against evaluations": 2, "Box plots": 2}.items():
        charts = page.get_by_role("img", name=name)
        assert charts.count() == count
        charts.last.scroll_into_view_if_needed()
        charts.last.locator(".main-svg").first.wait_for()
    curves = page.get_by_role("img", name="median against evaluations").last
    assert curves.locator(".legendtext").all_text_contents() == LABELS

    drawn = page.get_by_role("img", name="Box plots").last.evaluate("chart => [...chart._fullData[0].y]")
    errors = results.query("problem == 'g24' and method == @LABELS[0]")["error"]
    assert sorted(drawn) == sorted(errors)
