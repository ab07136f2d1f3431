// The browser's end of names.py.

function name(controls) {
  for (const slider of controls.querySelectorAll(".widget-slider")) {
    const label = slider.querySelector(".widget-label").textContent;
    const [handle, readout] = [".noUi-handle", ".widget-readout"].map((s) => slider.querySelector(s));
    if (handle) handle.ariaLabel = label;
    Object.assign(readout, { role: "textbox", ariaLabel: `Value of ${label}` });
  }
  for (const toggle of controls.querySelectorAll(".widget-toggle-button")) {
    const state = toggle.matches(".gbm-disclosure") ? "ariaExpanded" : "ariaPressed";
    toggle[state] = toggle.matches(".mod-active");
    if (toggle.closest(".gbm-gaps")) toggle.ariaLabel = toggle.title;
  }
}

export default {
  render({ el }) {
    const changes = new MutationObserver(() => name(el.parentElement));
    const watched = { subtree: true, childList: true, attributeFilter: ["class", "title"] };
    const waiting = setInterval(() => {
      if (!el.parentElement) return;
      clearInterval(waiting);
      name(el.parentElement);
      changes.observe(el.parentElement, watched);
    }, 50);
    return () => (clearInterval(waiting), changes.disconnect());
  },
};
