import pytest

#: These and the other browser tests take about equally long.
SECOND_BROWSER = ("picture/", "test_accessibility", "test_installed", "test_plugin", "test_report")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    # Two workers take all browser tests, so that two Chromiums and two servers serve them.
    for item in items:
        if "browser" in item.fixturenames:
            second = item.nodeid.removeprefix("tests/browser/").startswith(SECOND_BROWSER)
            item.add_marker(pytest.mark.xdist_group(f"browser-{1 + second}"))
