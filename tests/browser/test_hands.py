"""Dragging a level, reading and zooming a curve, the phone, and names for a screen reader."""

import re

import pytest
from playwright.sync_api import expect

from gbm_widgets.explorer import TABS
from tests.browser.test_page import headline, redrawn
from tests.support import acting, harness

ANSWERS = "laplace", "poles", "density", "potential"
CONTROLS = {"button", "checkbox", "combobox", "link", "slider", "spinbutton", "tab", "textbox"}


@pytest.fixture
def dashboard(page, dashboard_server):
    yield from opened(page, dashboard_server)


@pytest.fixture
def phone(browser, dashboard_server):
    with harness.offline_page(browser, 390, 844, is_mobile=True, has_touch=True) as page:
        yield from opened(page, dashboard_server)


def opened(page, server):
    errors = []
    page.on("pageerror", lambda error: errors.append(error))
    page.goto(server.url)
    acting.wait_for_curves(page)
    yield page
    assert not errors
    assert "Traceback" not in server.log


def ghosts(page, figure):
    return expect(page.locator(f".gbm-{figure} [style*=-ghost-]"))


def wait_for_the_fit(page):
    verdict = page.locator(".gbm-headline:has-text('spectral fit') .gbm-verdict")
    expect(verdict).to_have_text(re.compile("trustworthy|caution"), timeout=120_000)


def read(page, figure, share):
    """The readout so far along a figure, as numbers by name."""
    area = page.locator(f".gbm-{figure} .plotarea_background").bounding_box()
    page.mouse.move(0, 0)
    expect(page.locator(".gbm-readout")).to_have_count(0)
    page.mouse.move(area["x"] + share * area["width"], area["y"] + 3)
    expect(page.locator(".gbm-readout")).to_have_count(1, timeout=3000)
    return reading(page)


def reading(page):
    text = "".join(page.locator(".gbm-readout").all_inner_texts()).replace("−", "-")
    return {name: float(value) for name, value in re.findall(r"(?m)^(.+?)(?: =|:) (-?\d\S*)", text)}


def test_the_pipeline_follows_a_dragged_level_and_one_click_restores_it(dashboard):
    page, opening = dashboard, acting.shown(dashboard)
    x, y = acting.grasp(page, "levels", "E(0,1)")
    with redrawn(page, *ANSWERS):
        page.mouse.move(x, y + 6, steps=3)
    with redrawn(page, *ANSWERS):  # while it is still held
        page.mouse.move(x, y + 9)
    page.mouse.up()
    headline(page).to_contain_text("You have moved E(0,1) by −")
    for figure in ("levels", *ANSWERS):
        ghosts(page, figure).not_to_have_count(0)
    page.get_by_role("button", name="Restore levels").click()
    acting.expect_shown(page, opening)
    ghosts(page, "potential").to_have_count(0)

    levels = page.locator(".gbm-levels")
    with redrawn(page, *ANSWERS):
        levels.press("Shift+ArrowUp")
    headline(page).to_contain_text("You have moved E(0,1) by +0.1 hartree")
    levels.press("Escape")
    acting.expect_shown(page, opening)


def test_the_fit_follows_a_dragged_level_provisionally_and_then_in_full(dashboard):
    page = dashboard
    acting.choose(page, "Levels: Bottomonium")
    acting.open_tab(page, "Spectral fit")
    wait_for_the_fit(page)
    x, y = acting.grasp(page, "well", "1S = E(0,0)")
    expect(page.locator(".gbm-fit-summary")).to_contain_text("The level 1S")
    page.evaluate("""() => new MutationObserver(() => {
        window.wasProvisional ||= !!document.querySelector(".gbm-provisional");
    }).observe(document.body, { subtree: true, childList: true })""")
    area = page.locator(".gbm-well .plotarea_background")
    held = area.bounding_box()
    page.mouse.move(x, y + 15, steps=5)
    page.wait_for_function("window.wasProvisional")
    assert area.bounding_box() == held
    wait_for_the_fit(page)
    assert area.bounding_box() == held
    page.mouse.up()

    def deepened():
        now = read(page, "well", 0.1)
        assert now["fit"] < now["original"] - 30
        return now

    def restored():
        assert read(page, "well", 0.1) == {"r": moved["r"], "fit": moved["original"]}

    moved = acting.eventually(deepened)
    page.mouse.move(0, 0)
    page.locator(".gbm-well").press("Shift+ArrowLeft")
    expect(page.locator(".gbm-readout")).to_contain_text("fit: ")
    page.get_by_role("button", name="Restore levels").click()
    acting.eventually(restored)


def test_the_readout_gives_coulombs_law_in_any_unit_and_zoom(dashboard):
    page = dashboard

    def coulombs_law(strength=1, is_at=lambda r: True):
        now = read(page, "potential", 0.3)
        assert now["GBM"] == now["exact"] == pytest.approx(-strength / now["r"], rel=0.02)
        assert is_at(now["r"])
        return now["r"]

    def press(figure, button):
        with redrawn(page, figure):
            page.locator(f".gbm-{figure}-card").get_by_role("button", name=button).click()

    acting.choose(page, "Coulomb")
    acting.eventually(coulombs_law)
    page.mouse.move(0, 0)
    page.locator(".gbm-poles").press("ArrowRight")
    expect(page.locator(".gbm-readout")).to_contain_text("Re q = −2.00")
    page.locator(".gbm-poles").blur()
    press("poles", "Zoom in")
    press("poles", "Reset zoom")
    whole = acting.eventually(coulombs_law)
    press("potential", "Zoom in")
    acting.eventually(lambda: coulombs_law(is_at=lambda r: abs(r / whole - 1) > 0.1))
    press("potential", "Reset zoom")
    acting.eventually(lambda: coulombs_law(is_at=lambda r: abs(r / whole - 1) < 0.03))

    def under_the_resting_pointer():
        now = reading(page)
        assert now["GBM"] == pytest.approx(-27.2 / now["r"], rel=0.02)

    page.get_by_label("Show energy in").select_option(label="eV")
    acting.eventually(under_the_resting_pointer)
    page.get_by_label("Show length in").select_option(label="Å")
    expect(page.locator(".gbm-beneath")).to_contain_text("r (Å)")
    acting.eventually(lambda: coulombs_law(14.4))


def test_on_a_phone_a_slider_shares_the_screen_with_its_curve(phone):
    for tab in phone.get_by_role("tab").all():
        expect(tab).to_be_in_viewport(ratio=1)
        assert tab.locator(".lm-TabBar-tabLabel").evaluate("e => e.scrollWidth <= e.clientWidth")
    for title, figure, x in (("Pipeline", "potential", 200), ("Spectral fit", "well", 140)):
        acting.open_tab(phone, title)
        if figure == "well":
            wait_for_the_fit(phone)
        slider = phone.locator(".gbm-parameter .noUi-base").first
        with redrawn(phone, figure):
            acting.tap(slider, x=x, y=1)
        for part in (slider, phone.locator(f".gbm-{figure}")):
            expect(part).to_be_in_viewport(ratio=1)
        assert phone.evaluate("document.documentElement.scrollWidth") <= 390


def test_every_control_has_a_name(dashboard):
    page, browser = dashboard, dashboard.context.new_cdp_session(dashboard)
    page.get_by_role("button", name="Advanced", exact=True).click()

    def all_named():
        nodes = browser.send("Accessibility.getFullAXTree")["nodes"]
        roles = ((n.get("role", {}).get("value"), n.get("name", {}).get("value")) for n in nodes)
        found = [(role, name) for role, name in roles if role in {*CONTROLS, "application"}]
        assert len(found) > 30
        assert [role for role, name in found if not (name or "").strip()] == []

    for title in TABS:
        acting.open_tab(page, title)
        expect(page.get_by_text("Loading…").filter(visible=True)).to_have_count(0)
        page.wait_for_timeout(1000)  # for the last of the tab's controls
        acting.eventually(all_named)
    acting.choose(page, "Your formula…")
    expect(page.locator(".gbm-formula input")).to_be_visible()
    acting.eventually(all_named)
