"""A headless browser, where Chromium is installed, and a study with awkward text."""

import shutil

import pytest

AWKWARD = "=1+1</script><img src=x onerror=alert(1)>"
STUDY = """
currency: USD
datasets: {log: {kind: events, file: log.csv, observed: {from: 2020-01-01, to: 2021-01-01}}}
definitions:
  d: {data: log, failure: {code: F}, renewal: failure, ignore: {code: X}, first_life: new}
costs: {job: {planned: 100, unplanned: 900}}
steps:
  life: {kind: weibayes, data: d, shape: 3, by: asset}
  best: {kind: age_replacement, model: life, costs: job, draws: 0}
"""
LOG = "asset,time,code\n" + "".join(
    f"{AWKWARD if n == 59 else f'P{n}'},2020-{1 + n % 12:02}-{2 + n // 12:02},{code}\n"
    for n in range(60)
    for code in "FX"[: 1 + (n > 56)]
)


@pytest.fixture
def plant():
    """A study of 60 groups, its files, and the text that names one of them."""
    return STUDY, {"log.csv": LOG}, AWKWARD


@pytest.fixture(scope="module")
def browser():
    if (chromium := shutil.which("chromium") or shutil.which("chromium-browser")) is None:
        pytest.skip("Chromium is not installed")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture
def page(browser):
    page, faults = browser.new_page(), []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("dialog", lambda dialog: faults.append(dialog.message))
    yield page
    page.close()
    assert faults == []
