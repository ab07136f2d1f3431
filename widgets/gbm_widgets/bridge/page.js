// The browser's end of page.py. It holds the state for the tab, and watches over the kernel.

const POLL_MS = 3000;
const MENTION_MS = 8000;
const FIELDS = ".gbm textarea, .gbm input[type=text]";
const STYLE = `
  .gbm-notice {
    position: fixed; z-index: 101; left: 50%; bottom: calc(1rem + var(--gbm-dock, 0px)); transform: translateX(-50%);
    box-sizing: border-box; width: max-content; max-width: calc(100vw - 2rem);
    display: flex; flex-wrap: wrap; gap: 0.5rem 0.75rem; align-items: center; justify-content: center;
    padding: 0.6rem 1rem; border-radius: 6px; box-shadow: 0 2px 12px #0006;
    background: #263238; color: #fff; font: 15px/1.4 system-ui, sans-serif;
  }
  .gbm-notice button { padding: 0.3rem 0.8rem; border: 0; border-radius: 4px; font: inherit;
    background: #fff; color: #000; cursor: pointer; }
  #gbm-lost { background: #ffe08a; color: #000; font-size: 17px; }
  #gbm-lost button { background: #263238; color: #fff; }
  #gbm-lost ~ div { opacity: 0.55; }
  #gbm-lost ~ #gbm-kept { display: none; }`;

/** Show a notice in place of the last one with this id. `actions` maps labels to functions. */
function notice(id, text, actions = {}) {
  if (document.getElementById(id)?.firstChild.textContent === text) return;
  dismiss(id);
  const box = Object.assign(document.createElement("div"), { id, className: "gbm-notice" });
  box.setAttribute("role", id === "gbm-lost" ? "alert" : "status");
  box.append(Object.assign(document.createElement("span"), { textContent: text }));
  for (const [textContent, onclick] of Object.entries(actions)) {
    box.append(Object.assign(document.createElement("button"), { textContent, onclick }));
  }
  // The rules above look forward from the alert. With :has() every redraw would restyle the page.
  document.body[id === "gbm-lost" ? "prepend" : "append"](box);
}

/** A notice that goes by itself, once neither the pointer nor the keyboard is on it. */
function mention(text, actions) {
  notice("gbm-kept", text, actions);
  const box = document.getElementById("gbm-kept");
  const go = () => (box.matches(":hover, :focus-within") ? setTimeout(go, 1000) : box.remove());
  setTimeout(go, MENTION_MS);
}

function dismiss(id) {
  document.getElementById(id)?.remove();
}

/** What this tab holds for this address. It lasts until the tab is closed. */
class Store {
  complete = true;
  #refused = new Set();
  #prefix = `gbm-explorer ${location.pathname}${location.search} `;

  read(name) {
    try {
      return JSON.parse(sessionStorage.getItem(this.#prefix + name));
    } catch {
      return null;
    }
  }

  /** False if the browser has no room, or allows no storage. No older value stays behind. */
  write(name, value) {
    try {
      sessionStorage.removeItem(this.#prefix + name);
      if (value) sessionStorage.setItem(this.#prefix + name, JSON.stringify(value));
      return true;
    } catch {
      return !value;
    }
  }

  save(name, value) {
    if (this.write(name, value)) this.#refused.delete(name);
    else this.#refused.add(name);
    const complete = this.#refused.size === 0;
    if (complete === this.complete) return;
    this.complete = complete;
    if (complete) return dismiss("gbm-kept");
    notice(
      "gbm-kept",
      "The browser has no room for this state, so a reload would lose it. " +
        "To keep it, download the run record from Data and export.",
      { OK: () => dismiss("gbm-kept") },
    );
  }
}

/** Text in the page's fields, which the kernel hears of only on Enter, or may have refused. */
class Typing {
  #fields = new Map(); // by label, those that have been typed in
  #waiting = {}; // texts from before a reload, whose fields are not on the page yet

  constructor(store) {
    this.store = store;
    document.addEventListener("input", ({ target }) => {
      if (!target.matches(FIELDS)) return;
      this.#fields.set(labelOf(target), { field: target, text: target.value });
      this.save();
    });
    addEventListener("pagehide", () => this.save());
  }

  save() {
    const texts = { ...this.#waiting };
    for (const [label, { field, text }] of this.#fields) {
      if (field.value === text) texts[label] = text; // Otherwise the kernel has put its own there.
    }
    this.store.save("typing", Object.keys(texts).length ? texts : null);
  }

  restore(texts) {
    this.#waiting = texts;
    this.save();
    const timer = setInterval(() => {
      for (const field of document.querySelectorAll(FIELDS)) {
        if (labelOf(field) in texts && field.offsetParent) this.#retype(field);
      }
      if (Object.keys(texts).length === 0) clearInterval(timer);
    }, 200);
  }

  #retype(field) {
    const label = labelOf(field);
    const text = this.#waiting[label];
    delete this.#waiting[label];
    this.#fields.set(label, { field, text });
    if (field.value === text) return;
    field.value = text;
    field.focus({ preventScroll: true });
    // A browser reports a change only after real typing, and the widget waits for that report.
    const done = new AbortController();
    const options = { signal: done.signal };
    const commit = () => field.dispatchEvent(new Event("change", { bubbles: true }));
    field.addEventListener("change", () => done.abort(), options);
    field.addEventListener("blur", commit, options);
    if (field.matches("input")) {
      field.addEventListener("keydown", ({ key }) => key === "Enter" && commit(), options);
    }
  }
}

function labelOf(field) {
  return field.labels[0]?.textContent.trim() ?? "";
}

/** Say when the kernel has ended or is out of reach. */
function watch(kernel, store) {
  const address = `${kernel.serverSettings.baseUrl}api/kernels/${kernel.id}?no_track_activity=1`;
  let ended = false;
  let misses = 0;

  function announce(text) {
    const label = store.complete ? "Bring it back as I left it" : "Start again";
    notice("gbm-lost", text, { [label]: () => location.reload() });
  }

  function end() {
    ended = true;
    announce("This page has lost its Python kernel, so its controls do nothing.");
  }

  async function poll() {
    if (ended || document.hidden) return;
    const token = document.cookie.match(/\b_xsrf=([^;]*)/)?.[1]; // A hub wants it even here.
    const headers = token ? { "X-XSRFToken": token } : {};
    const signal = AbortSignal.timeout(10 * POLL_MS);
    const reply = await fetch(address, { headers, signal, cache: "no-store" }).catch(() => null);
    if (ended) return;
    misses = reply?.ok ? 0 : misses + 1;
    if (reply?.status === 404) end();
    else if (misses > 1) announce("This page cannot reach its server. It keeps trying.");
    else if (reply?.ok) dismiss("gbm-lost");
  }

  // Jupyter starts a crashed kernel again under the same id, but the new one holds no page.
  kernel.statusChanged.connect((_, status) => /restarting|dead/.test(status) && end());
  kernel.connectionStatusChanged.connect((_, status) => status === "disconnected" && end());
  const timer = setInterval(poll, POLL_MS);
  addEventListener("focus", poll);
  addEventListener("pagehide", () => clearInterval(timer));
  // Voila ends the kernel of a page that is left, so one from the browser's cache is dead.
  addEventListener("pageshow", ({ persisted }) => persisted && location.reload());
}

/** Wait for all the page's widgets: news for one that is still being made would be lost. */
function whenMade(manager, action) {
  if (manager.restoredStatus) return action();
  manager.restored.connect(function once() {
    manager.restored.disconnect(once);
    action();
  });
}

function initialize({ model }) {
  const { origin } = location;
  if (!model.get("dashboard")) return model.send({ origin });

  document.head.append(Object.assign(document.createElement("style"), { textContent: STYLE }));
  const store = new Store();
  const [state, texts] = [store.read("state"), store.read("typing")];
  const typing = new Typing(store);
  const restoring = (state || texts) && !store.read("afresh");
  // A link that is opened again shows what it holds. All else that the user made stays at hand.
  const reloaded = performance.getEntriesByType("navigation")[0]?.type !== "navigate";
  const relinked = !reloaded && new URLSearchParams(location.search).has("state");

  function startAfresh() {
    store.write("afresh", true);
    location.reload();
  }

  model.on("msg:custom", (message) => {
    if (message.kind === "state") return store.save("state", message.state);
    if (!restoring) return;
    if (message.failed) store.save("state", null);
    typing.restore({ ...texts });
    if (message.failed) mention("The page's last state could not be read, so it starts afresh.");
    else if (!relinked) mention("The page is as you left it.", { "Start afresh": startAfresh });
  });
  watch(model.widget_manager.kernel, store);

  if (!restoring) for (const name of ["state", "typing", "afresh"]) store.write(name, null);
  whenMade(model.widget_manager, () => model.send({ origin, ...(restoring && { state, relinked }) }));
}

export default { initialize };
