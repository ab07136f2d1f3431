// The browser's end of spectrum_card.py. Only a change of the nearest peak is sent.

const NEAR = 24; // pixels from a peak
const DRAG = 8; // pixels, beyond which a press is no click

function serve(model, el, card, signal) {
  const area = () => card.querySelector(".plotarea_background").getBoundingClientRect();
  const share = (event) => (event.clientX - area().left) / area().width;
  const listen = (kind, action, target = card) => target.addEventListener(kind, action, { capture: true, signal });
  const onChart = (action) => (event) => event.target.closest?.(".gbm-chart") && action(event);
  let [pointed, pressed] = [-1, undefined];

  function nearest(event) {
    const distances = model.get("stops").map((stop) => Math.abs(stop - share(event)) * area().width);
    return distances.indexOf(Math.min(NEAR, ...distances));
  }
  function point(stop) {
    if (stop !== pointed) model.send({ kind: "point", stop: (pointed = stop) });
  }
  function shade(event) {
    const [frame, { top, height }] = [card.getBoundingClientRect(), area()];
    const [left, width] = [Math.min(pressed.clientX, event.clientX), Math.abs(pressed.clientX - event.clientX)];
    const style = `left: ${left - frame.left}px; width: ${width}px; top: ${top - frame.top}px; height: ${height}px`;
    el.replaceChildren(Object.assign(document.createElement("i"), { style }));
  }
  function release(event) {
    if (!pressed) return;
    if (Math.abs(event.clientX - pressed.clientX) > DRAG) model.send({ kind: "span", shares: [share(pressed), share(event)] });
    else model.send({ kind: "choose", stop: nearest(event) });
    forget();
  }
  const forget = () => ((pressed = undefined), el.replaceChildren());

  listen("pointermove", onChart((event) => (pressed ? shade(event) : point(nearest(event)))));
  listen("pointerleave", (event) => event.target.matches?.(".gbm-chart") && point(-1));
  listen("pointerdown", onChart((event) => event.button || (pressed = event)));
  listen("pointerup", release, window);
  listen("pointercancel", forget, window);
  listen("dblclick", onChart(() => model.send({ kind: "span", shares: null })));
}

export default {
  render({ model, el }) {
    const end = new AbortController();
    const waiting = setInterval(() => {
      if (!el.parentElement) return;
      clearInterval(waiting);
      serve(model, el, el.parentElement, end.signal);
    }, 50);
    return () => (clearInterval(waiting), end.abort());
  },
};
