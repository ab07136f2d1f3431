"""The Spectrum tab under a real pointer."""

from playwright.sync_api import expect

expect.set_options(timeout=30_000)


def test_a_line_is_pointed_at_dropped_and_zoomed_in_on(page, dashboard_url):
    page.goto(dashboard_url)
    page.get_by_role("tab", name="Spectrum").click()
    page.get_by_role("button", name="Try a simulated one").click()
    page.get_by_text("The constants").wait_for()
    page.get_by_label("Show the assignment").uncheck()
    page.locator(".gbm-transition").wait_for(state="detached")
    page.get_by_label("Show the assignment").check()
    label = page.locator(".gbm-spectrum text", has_text="R(2)").first
    box = label.bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + 80
    page.mouse.move(x, y)
    expect(page.get_by_text("R(2) leads from v=0, J=2 to v=1, J=3.")).to_be_visible()
    page.mouse.click(x, y)
    page.get_by_role("button", name="Drop").click()
    page.get_by_role("button", name="Restore", exact=True).wait_for()
    page.mouse.move(x - 100, y)
    page.mouse.down()
    page.mouse.move(x + 100, y, steps=3)
    page.mouse.up()
    expect(page.locator(".gbm-band option:checked")).to_have_text("zoomed")
