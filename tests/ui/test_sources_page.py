from optlab.ui.benchmark.sources_page import variants_chart
from tests.ui.test_experiment_pages import link, opened, ran


def test_the_overview_leads_to_a_table_and_its_link():
    app = opened("benchmark", {"table": "all"})
    next(button for button in app.button if "I-PAES" in button.label).click()
    assert link(ran(app)) == {"table": "ipaes"}
    assert "-14.494" in "".join(each.proto.body for each in app.get("html"))


def test_a_comparison_opens_with_its_counts_for_each_pair():
    tables = "".join(each.proto.body for each in opened("benchmark", {"table": "claim-roulette"}).get("html"))
    assert tables.index("Roulette R2 against CDE") < tables.index("Problem by problem")


def test_an_unknown_table_is_named_and_the_overview_shown():
    app = opened("benchmark", {"table": "ipeas"})
    assert "ipaes" in app.warning[0].value and link(app) == {"table": "all"}


def test_the_chart_has_a_bar_for_each_variant():
    row = {"method": "Roulette R2"} | {f"h{number}": f"{number}.5%" for number in range(1, 13)}
    (bars,) = variants_chart([row]).data
    assert (bars.y[7], bars.x[7]) == ("h8 rand/1/bin", 8.5)
