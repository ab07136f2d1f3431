// The browser's end of readout.py. bqplot draws, drags and zooms; this only reads its marks.

const NEAR = 10; // pixels from a marker
const NEAR_LINE = 5; // pixels from a level's line
const READING_KEYS = { ArrowLeft: -1, ArrowRight: 1, PageDown: -10, PageUp: 10 };
const LEVEL_KEYS = ["ArrowUp", "ArrowDown", "ArrowLeft", "ArrowRight", "Enter", "Escape"];

/** A value with its unit, down to the digit of `grain`. */
function written(value, grain, unit) {
  const first = Math.floor(Math.log10(Math.abs(value) || grain));
  const digits = Math.min(Math.max(first - Math.floor(Math.log10(grain)) + 1, 1), 15);
  const plain = !value || (first >= -4 && first <= 6);
  const text = plain ? value.toFixed(Math.min(Math.max(digits - 1 - first, 0), 20)) : value.toExponential(digits - 1);
  return `${text.replace(/^-(?=[0.]+$)/, "").replace("e+", "e").replaceAll("-", "−")} ${unit}`.trim();
}

/** The least of 1, 5 and 10 times a power of ten that is no smaller. Each divides the next. */
function roundAbove(size) {
  const decade = 10 ** Math.floor(Math.log10(size));
  return decade * [1, 5, 10].find((times) => times * decade >= size);
}

/** A bqplot scale over so many pixels. Its places are exponents on a log axis. */
function axisOf({ label, unit, log, whole }, scale, pixels) {
  const [low, grain] = [scale.get("min"), (scale.get("max") - scale.get("min")) / pixels];
  const value = (place) => (log ? 10 ** place : place);
  const grainAt = (place) => (log ? value(place) * Math.LN10 * grain : grain);
  return {
    label,
    pixel: (place) => (place - low) / grain,
    write: (place) => written(value(place), Math.min(grainAt(place), Math.abs(value(place)) / 100 || grain), unit),
    rough: (size) => written(size, size / 10 || grain, unit),
    /** The pixel so many round steps further on, of which the axis has about a hundred. */
    stepped(pixel, count) {
      const here = value(low + pixel * grain);
      const step = whole ? 1 : roundAbove((grainAt(low + pixel * grain) * pixels) / 150);
      const next = (Math.round(here / step) + count) * step;
      const place = log ? Math.log10(Math.max(next, step)) : next;
      return Math.max(0, Math.min(pixels, (place - low) / grain));
    },
    /** The round value that is nearest to a pixel, so that V can be read at exactly 1 Å. */
    snap(pixel) {
      const place = low + pixel * grain;
      const step = whole ? 1 : roundAbove(grainAt(place));
      const round = Math.round(value(place) / step) * step;
      return [log ? Math.log10(round) : round, `${label} = ${written(round, step, unit)}`];
    },
  };
}

function interpolate(xs, ys, at) {
  const k = xs.findIndex((x, k) => k > 0 && xs[k - 1] !== x && (xs[k - 1] - at) * (x - at) <= 0 && !isNaN(ys[k - 1] + ys[k]));
  return k < 0 ? NaN : ys[k - 1] + ((ys[k] - ys[k - 1]) * (at - xs[k - 1])) / (xs[k] - xs[k - 1]);
}

/** A chart's lines, its axes, and its markers with their pixels, counted from the lower left. */
async function contents(about, modelOf, { width, height }) {
  const lines = await modelOf(about.lines);
  const x = axisOf(about.x, lines.get("scales").x, width);
  const y = axisOf(about.y, lines.get("scales").y, height);
  const markers = [];
  for (const [id, [name, names]] of Object.entries(about.markers)) {
    const mark = await modelOf(id);
    mark.get("y").forEach((place, k) => {
      const at = mark.get("x")[k]; // It may be missing, while x and y arrive one after the other.
      const text = () => {
        if (names[k]?.includes("\n")) return [names[k]];
        return names[k] ? [`${names[k]}: ${y.write(place)}`] : [name, `${x.label} = ${x.write(at)}`, `${y.label} = ${y.write(place)}`];
      };
      if (isFinite(at + place)) markers.push({ across: x.pixel(at), up: y.pixel(place), text });
    });
  }
  return { lines, x, y, markers };
}

function nearest(points, across, up) {
  const distance = (point) => Math.hypot(point.across - across, point.up - up);
  return points.filter((point) => distance(point) < NEAR).sort((a, b) => distance(a) - distance(b))[0];
}

/** What lies at a pixel: lines of text, and the name of any level. */
function find(about, { lines, x, y, markers }, { height }, across, up) {
  const marker = nearest(markers, across, up);
  if (marker) return { text: marker.text() };

  const [at, heading] = x.snap(across);
  const values = new Map();
  let [least, level] = [NEAR_LINE, undefined];
  about.rows.forEach(([name, look, names], row) => {
    const [xs, ys] = [lines.get("x")[row], lines.get("y")[row]];
    if (!xs) return;
    names.forEach((each, k) => {
      const distance = Math.abs(y.pixel(ys[3 * k]) - up);
      if (distance < least && xs[3 * k] <= at && at <= xs[3 * k + 1]) [least, level] = [distance, [each, ys[3 * k]]];
    });
    const value = name && !names.length && look !== "wave" ? interpolate(xs, ys, at) : NaN;
    if (isNaN(value) || y.pixel(value) > 1.99 * height || y.pixel(value) < -0.99 * height) return; // clipped
    if (look !== "band") values.set(name, y.write(value));
    else values.set(name, `± ${y.rough((interpolate(xs.toReversed(), ys.toReversed(), at) - value) / 2)}`);
  });
  const text = [...values].map(([name, value]) => `${name}: ${value}`).reverse();
  if (level) text.push(`${level[0]}: ${y.write(level[1])}`);
  return { text: text.length ? [heading, ...text] : [], level: level?.[0], rule: x.pixel(at) };
}

/** Until the pointer is let go, nothing above the chart may move it: that would move the level. */
function holdStill(chart) {
  const held = [chart];
  for (let part = chart; part.closest(".gbm"); part = part.parentElement) {
    const top = part.getBoundingClientRect().top;
    held.push(...[...part.parentElement.children].filter((each) => each.offsetHeight && each.getBoundingClientRect().bottom <= top + 1));
  }
  const heights = held.map((each) => `${each.getBoundingClientRect().height}px`);
  held.forEach((each, k) => Object.assign(each.style, { minHeight: heights[k], maxHeight: heights[k], overflow: "clip" }));
  const done = new AbortController();
  for (const kind of ["pointerup", "pointercancel"]) {
    addEventListener(kind, () => {
      done.abort();
      setTimeout(() => held.forEach((each) => Object.assign(each.style, { minHeight: "", maxHeight: "", overflow: "" })));
    }, { capture: true, signal: done.signal });
  }
}

/** Where markers overlap, a hand gets the nearest, which the readout names, and not the topmost. */
function offerNearest(chart, { clientX, clientY }) {
  const dots = [...chart.querySelectorAll(".dot:not([style*=-ghost-], [style*=-chosen-])")].map((dot) => {
    const { x, y, width, height } = dot.getBoundingClientRect();
    return { dot, across: x + width / 2, up: y + height / 2 };
  });
  const offered = nearest(dots, clientX, clientY);
  for (const each of dots) each.dot.classList.toggle("gbm-passed-over", !!offered && each !== offered);
}

function serve(model, el, card, signal) {
  const charts = () => [...card.querySelectorAll(".gbm-chart")];
  const act = (action, event, chart) => {
    const about = model.get("charts")[charts().indexOf(chart)];
    const area = chart?.querySelector(".plotarea_background")?.getBoundingClientRect();
    if (about && area) action(event, chart, about, area);
  };
  const listen = (kind, action) =>
    card.addEventListener(kind, (event) => act(action, event, event.target.closest?.(".gbm-chart")),
      { capture: true, passive: kind !== "keydown", signal });
  let redraws; // watches the chart under a resting pointer, whose values may change
  let last = {}; // where the pointer is, and what was found there

  const contentsOf = (about, area) => contents(about, (id) => model.widget_manager.get_model(id), area);

  /** `marker` is one that the keys have reached, and may lie beneath others. */
  async function show(about, area, across, up, marker) {
    const inside = across >= 0 && across <= area.width && up >= 0 && up <= area.height;
    const now = (last = { about, area, across, up, turn: marker?.turn });
    let found = { text: marker?.text() ?? [], rule: across };
    if (inside && !marker) found = find(about, await contentsOf(about, area), area, across, up);
    if (now !== last) return;
    last.level = found.level;
    el.replaceChildren();
    if (!found.text.length) return;
    const frame = card.getBoundingClientRect();
    const [left, top] = [area.left - frame.left, area.top - frame.top];
    const add = (tag, className, style, textContent) => el.append(Object.assign(document.createElement(tag), { className, style, textContent }));
    if ("rule" in found) add("i", "gbm-rule", `left: ${left + found.rule}px; top: ${top}px; height: ${area.height}px`);
    const side = across > area.width / 2 ? `left: ${left + 4}px` : "right: 18px";
    const edge = up < area.height / 2 ? `top: ${top + 30}px` : `bottom: ${frame.bottom - area.bottom + 4}px`;
    add("p", "gbm-readout", `${side}; ${edge}`, found.text.join("\n"));
  }

  /** Go along the curves in round steps. Where there are only markers, go from one to the next. */
  async function walk(about, area, count) {
    const { x, markers } = await contentsOf(about, area);
    const hasCurves = about.rows.some(([name, look]) => name && !["band", "sticks"].includes(look));
    if (hasCurves || !markers.length) return show(about, area, x.stepped(last.across ?? area.width / 2, count), area.height);
    markers.sort((a, b) => a.across - b.across || a.up - b.up);
    const turn = ((last.turn ?? (count > 0 ? -1 : 0)) + Math.sign(count) + markers.length) % markers.length;
    show(about, area, markers[turn].across, markers[turn].up, { ...markers[turn], turn });
  }
  const hide = () => (redraws?.disconnect(), (last = {}), el.replaceChildren());
  const read = (event, chart, about, area) => show(about, area, event.clientX - area.left, area.bottom - event.clientY);
  function follow(event, chart, ...rest) {
    redraws?.disconnect();
    read(event, chart, ...rest);
    if (event.buttons) return;
    if (rest[0].levels) offerNearest(chart, event);
    redraws = new MutationObserver(() => act(read, event, chart));
    redraws.observe(chart, { subtree: true, attributeFilter: ["d"] });
  }

  listen("pointermove", (event, ...rest) => (event.buttons ? hide() : follow(event, ...rest)));
  listen("pointerdown", follow);
  listen("pointerdown", (event, chart, about) => about.levels && event.target.matches(".dot") && holdStill(chart));
  listen("pointerleave", (event, chart) => event.target === chart && event.pointerType !== "touch" && hide());
  listen("focusout", hide);
  listen("click", () => last.level && model.send({ level: last.level }));
  listen("pointerdown", (_, chart) => chart.focus({ preventScroll: true, focusVisible: false }));
  // bqplot lays its pan and zoom over the marks, where no level could be grasped.
  listen("pointerover", (_, chart) => {
    const marks = chart.querySelector(".plotarea_events").nextElementSibling;
    if (marks.querySelector(".curve")) marks.before(marks.nextElementSibling);
  });
  // Where the page can scroll, the wheel zooms only a figure that has been clicked.
  listen("wheel", (event, chart) => {
    const cells = document.getElementById("rendered_cells"); // Voila's page
    const scrolls = !cells || cells.scrollHeight > innerHeight + 8;
    if (scrolls && !event.ctrlKey && document.activeElement !== chart) event.stopPropagation();
    else hide();
  });
  listen("keydown", (event, chart, about, area) => {
    const count = READING_KEYS[event.key];
    if (about.levels && LEVEL_KEYS.includes(event.key) && !(count && event.shiftKey)) model.send({ key: event.key, shift: event.shiftKey });
    else if (count) walk(about, area, count);
    else return;
    event.preventDefault();
    event.stopPropagation();
  });

  const name = () =>
    charts().forEach((chart, place) => {
      const about = model.get("charts")[place];
      if (!about) return;
      const keys = about.levels
        ? "Left and right choose a level, up and down move it, Enter clicks it, and Escape restores all. With Shift, left and right read its values."
        : "Left and right read its values.";
      Object.assign(chart, { tabIndex: 0, role: "application", ariaLabel: `${about.title}: ${about.y.label} against ${about.x.label}. ${keys}` });
      chart.dataset.lmSuppressShortcuts = true; // JupyterLab would take the arrows.
    });
  const arrivals = new MutationObserver(name);
  arrivals.observe(card, { childList: true });
  signal.addEventListener("abort", () => arrivals.disconnect());
  model.on("change:charts", name);
  name();
}

export default {
  render({ model, el }) {
    const end = new AbortController();
    el.role = "status";
    const waiting = setInterval(() => {
      if (!el.parentElement) return;
      clearInterval(waiting);
      serve(model, el, el.parentElement, end.signal);
    }, 50);
    return () => (clearInterval(waiting), end.abort());
  },
};
