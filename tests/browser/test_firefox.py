"""The main path in Firefox. Playwright drives only a build of its own, so this uses Selenium."""

import os
import shutil
from urllib.parse import parse_qs, urlsplit

import pytest
from selenium import webdriver
from selenium.webdriver.common.by import By
from selenium.webdriver.support.wait import WebDriverWait

from tests.browser.driving import PROJECTOR, served

DRIVER = shutil.which("geckodriver")
pytestmark = [
    pytest.mark.skipif(not DRIVER, reason="These need Firefox, and geckodriver on PATH."),
    pytest.mark.xdist_group("firefox"),
]


class Tab:
    def __init__(self, driver, address):
        self.driver, self.address = driver, address

    def open(self, link):
        self.driver.get(self.address + link)
        self.driver.execute_script(
            "window.faults = []; addEventListener('error', (event) => faults.push(event.message))"
        )
        self.find(".ol-player[data-range]")
        self.find('[data-test-script-state="notRunning"]')

    def until(self, condition):
        return WebDriverWait(self.driver, 60, poll_frequency=0.05).until(lambda _: condition())

    def find(self, selector):
        return self.until(lambda: self.driver.find_element(By.CSS_SELECTOR, selector))

    def query(self):
        return parse_qs(urlsplit(self.driver.current_url).query)

    def picture(self):
        return self.driver.execute_script(
            "return [...document.querySelectorAll('.ol-player canvas')].map((c) => c.toDataURL()).join()"
        )

    def hand(self):
        return webdriver.ActionChains(self.driver, duration=40)

    def drag(self, element, right):
        """The picture must change while the button is down, and the link only after that."""
        self.find('[aria-label="Step back"]').click()
        link = self.query()
        self.hand().click_and_hold(element).move_by_offset(right, 0).perform()
        draft = self.find(".ol-player[data-draft]").get_attribute("data-draft")
        picture = self.picture()
        self.hand().move_by_offset(right, 0).perform()
        self.until(lambda: self.find(".ol-player").get_attribute("data-draft") != draft)
        self.until(lambda: self.picture() != picture)
        assert self.query() == link
        self.hand().release().perform()
        self.until(lambda: self.query() != link)
        assert self.driver.execute_script("return faults") == []


@pytest.fixture(scope="module")
def tab():
    options = webdriver.FirefoxOptions()
    options.add_argument("-headless")
    options.binary_location = shutil.which("firefox-esr") or ""
    service = webdriver.FirefoxService(DRIVER, log_output=os.devnull)
    with served() as (address, _), webdriver.Firefox(options, service) as driver:
        driver.set_window_size(PROJECTOR["width"], PROJECTOR["height"] + 85)
        yield Tab(driver, address)


def test_a_run_plays_and_answers_a_held_slider(tab):
    tab.open("/?problem=g24&algorithm=de&population=20&budget=1000&F=0.5")
    frame = tab.find('[aria-label="Frame"]')
    tab.until(lambda: int(frame.get_property("value")) > 2)
    tab.drag(tab.find('[aria-label="Scale, F"]'), 25)
    assert float(tab.query()["F"][0]) > 0.5


def test_an_end_of_the_bracket_is_dragged(tab):
    tab.open("/boundary")
    tab.drag(tab.find(".ol-player button[data-role]"), 6)


@pytest.mark.parametrize("link", ["/compare", "/lessons?lesson=boundaries"])
def test_other_pages_draw(tab, link):
    tab.open(link)
    picture = tab.picture()
    tab.find('[aria-label="Step forward"]').click()
    tab.until(lambda: tab.picture() != picture)
    assert tab.driver.execute_script("return faults") == []
