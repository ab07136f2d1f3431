// The view of upload.py. Of files above the limit, only the names and the sizes are sent.

function render({ model, el }) {
  const input = Object.assign(document.createElement("input"), { type: "file" });
  const button = Object.assign(document.createElement("button"), {
    className: "jupyter-widgets jupyter-button widget-button",
    onclick: () => input.click(),
  });
  el.style.flex = "none";
  el.append(button);

  function show() {
    button.textContent = model.get("description");
    input.multiple = model.get("multiple");
    button.disabled = model.get("disabled");
  }
  show();
  model.on("change", show);

  input.onchange = async () => {
    const files = [...input.files];
    const isTooMuch = files.reduce((sum, { size }) => sum + size, 0) > model.get("limit");
    const value = await Promise.all(files.map(async (file) => {
      const { name, type, size, lastModified } = file;
      const content = isTooMuch ? new ArrayBuffer(0) : await file.arrayBuffer();
      return { name, type, size, content, last_modified: lastModified };
    }));
    input.value = ""; // The same file may be chosen again.
    model.set("value", value);
    model.save_changes();
  };
}

export default { render };
