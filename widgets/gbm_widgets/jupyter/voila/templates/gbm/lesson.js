// Links among the pages keep the theme, and a lesson's task stays in view beside its figures.

function keepTheme({ target }) {
  const [link, theme] = [target.closest?.("a[href]"), new URLSearchParams(location.search).get("theme")];
  if (!theme || link?.origin !== location.origin) return;
  const address = new URL(link.href);
  address.searchParams.set("theme", theme);
  link.href = address;
}
for (const kind of ["pointerdown", "focusin", "click"]) addEventListener(kind, keepTheme, true);

/** One task at a time at the foot of the window, while the explorer is in view and the list is not. */
function dockTasks(answers, explorer) {
  const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
  const [dock, task] = [make("aside", { id: "gbm-task", ariaLabel: "The current task", hidden: true }), make("div")];
  const key = `gbm-explorer task ${document.querySelector(".jp-MarkdownCell h1")?.textContent}`;
  const turns = [["‹", "Previous task", -1], ["›", "Next task", 1]].map(([textContent, title, way]) =>
    make("button", { textContent, title, ariaLabel: title, onclick: () => show(current + way) }));
  let current = 0;
  try {
    current = Number(sessionStorage.getItem(key));
  } catch {} // A browser may allow no storage.

  function show(place) {
    current = Math.max(0, Math.min(place, answers.length - 1));
    const answer = answers[current];
    task.replaceChildren(answer.previousElementSibling.cloneNode(true), answer.cloneNode(true));
    [turns[0].disabled, turns[1].disabled] = [current === 0, current === answers.length - 1];
    try {
      sessionStorage.setItem(key, current);
    } catch {}
  }

  function place() {
    const { top, bottom } = explorer.getBoundingClientRect();
    const wanted = top < innerHeight / 2 && bottom > innerHeight / 2;
    if (wanted && dock.hidden) show(current); // By now its formulas are typeset.
    dock.hidden = !wanted;
  }

  task.className = "jp-RenderedHTMLCommon";
  document.body.style.setProperty("--gbm-dock", "80px"); // Notices and figures leave room for it.
  dock.append(task, ...turns);
  document.body.append(dock);
  addEventListener("scroll", place, { capture: true, passive: true });
  new ResizeObserver(place).observe(explorer);
}

const lessonWatch = setInterval(() => {
  const explorer = document.querySelector(".gbm-explorer");
  if (!explorer) return;
  clearInterval(lessonWatch);
  const answers = [...document.querySelectorAll(".jp-MarkdownCell p + details")];
  if (answers.length) dockTasks(answers, explorer);
}, 500);
