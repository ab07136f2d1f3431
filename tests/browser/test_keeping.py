"""A reload, or a lost kernel, keeps the state and the typed text."""

from functools import partial

import pytest
from playwright.sync_api import expect

from tests.support import acting

TYPED = "n_r,l,E (eV)\n0,0,1.5\n0,1,2.5\n1,0,3.5\n"


@pytest.fixture
def dashboard(page, dashboard_server):
    page.goto(dashboard_server.url)
    acting.wait_for_curves(page)
    yield page
    assert "Traceback" not in dashboard_server.log


def deliver_late(page, route):
    """On a slow network, the kernel could answer before the browser has made all the widgets."""
    page.wait_for_timeout(1000)
    route.continue_()


def test_a_killed_kernel_is_announced_and_one_click_brings_the_page_back(
    dashboard, dashboard_server
):
    page = dashboard
    opening = acting.shown(page)
    acting.choose(page, "Kratzer")
    acting.move_a_slider(page)
    acting.wait_until_kept(page)
    before = acting.shown(page)
    expect(page.locator("#gbm-lost")).to_have_count(0)

    dashboard_server.kernel_of(page).kill()
    expect(page.locator("#gbm-lost")).to_contain_text("lost its Python kernel", timeout=10_000)
    page.locator("#gbm-lost button").click()
    acting.wait_until_restored(page)
    page.get_by_role("button", name="Start afresh").hover()  # The notice waits for the pointer.
    acting.expect_shown(page, before)

    with page.expect_navigation():
        page.get_by_role("button", name="Start afresh").click()
    acting.wait_for_curves(page)
    acting.expect_shown(page, opening)
    assert opening != before


def test_a_lapse_of_the_network_is_announced_until_it_is_over(dashboard):
    page, polls = dashboard, "**/api/kernels/*no_track_activity*"
    page.route(polls, lambda route: route.abort())
    expect(page.locator("#gbm-lost")).to_contain_text("cannot reach its server")
    page.unroute(polls)
    expect(page.locator("#gbm-lost")).to_have_count(0)
    acting.move_a_slider(page)


def test_a_reload_keeps_the_tab_the_levels_and_text_that_was_never_sent(dashboard):
    page, editor = dashboard, dashboard.locator(".gbm-editor textarea")
    understood = page.locator(".gbm-understood")
    acting.choose(page, "Your formula…")
    page.locator(".gbm-formula input").fill("0.7*r**2 + r")
    page.keyboard.press("Enter")
    acting.open_tab(page, "Data and export")
    editor.fill(TYPED)
    page.get_by_role("button", name="Use this text").click()
    expect(understood).to_contain_text("3 levels, in eV")
    acting.wait_until_kept(page)
    editor.press("Control+End")
    editor.press_sequentially("0,2,3.")

    page.route("**/labextensions/bqplot/**", partial(deliver_late, page))
    page.reload()
    acting.wait_until_restored(page)
    expect(understood).to_contain_text("3 levels, in eV")
    expect(editor).to_have_value(TYPED + "0,2,3.")
    page.get_by_role("button", name="Use this text").click()
    expect(understood).to_contain_text("4 levels, in eV")
    acting.choose(page, "Your formula…")
    expect(page.locator(".gbm-formula input")).to_have_value("0.7*r**2 + r")


def test_a_link_opened_again_shows_its_state_and_keeps_the_pasted_levels(dashboard):
    page = dashboard
    acting.open_tab(page, "Data and export")
    link = page.locator(".gbm-address").inner_text()
    page.goto(link)
    acting.open_tab(page, "Data and export")
    page.locator(".gbm-editor textarea").fill(TYPED)
    page.get_by_role("button", name="Use this text").click()
    expect(page.locator(".gbm-understood")).to_contain_text("3 levels, in eV")
    acting.wait_until_kept(page)

    page.goto("about:blank")
    page.goto(link)
    expect(page.locator(".gbm-understood")).to_contain_text("21 levels", timeout=90_000)
    acting.choose(page, "Your levels")
    expect(page.locator(".gbm-editor textarea")).to_have_value(TYPED)


def test_a_state_that_cannot_be_read_gives_a_fresh_page_that_says_so(dashboard):
    page = dashboard
    opening = acting.shown(page)
    acting.move_a_slider(page)
    acting.wait_until_kept(page)
    page.evaluate("""() => Object.keys(sessionStorage).forEach(
        key => key.endsWith(" state") && sessionStorage.setItem(key, '"cut sh"'))""")
    page.reload()
    expect(page.locator("#gbm-kept")).to_contain_text("could not be read", timeout=90_000)
    acting.expect_shown(page, opening)
