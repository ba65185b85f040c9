// The exam file is saved as it is typed. The server applies the form's changes to it, and makes the preview.
"use strict";
(() => {
  const editor = document.getElementById("editor"), source = editor.elements.source, version = editor.elements.version;
  const part = (id) => document.getElementById(id), lines = editor.querySelector(".source ol");
  const json = { Accept: "application/json" }, pause = (ms) => new Promise((go) => setTimeout(go, ms));
  const OTHER = { form: "text", text: "form", sheet: "solution", solution: "sheet" };
  let fields = new Map(), unsaved = false, timer, looks = 0, queue = Promise.resolve(), typedText = false;

  function show(pane) {
    for (const [name, shown] of [[pane, true], [OTHER[pane], false]]) {
      part(name).hidden = !shown;
      editor.querySelector(`[data-pane=${name}]`).setAttribute("aria-pressed", shown);
    }
    editor.dataset.side = part(pane).closest(".left") ? "left" : "right";
    fit();
  }

  function number() {
    const count = source.value.split("\n").length;
    source.rows = count + 1;
    while (lines.children.length > count) lines.lastChild.remove();
    while (lines.children.length < count) lines.append(document.createElement("li"));
  }

  function markFaults() {
    for (const line of lines.children) line.className = "";
    for (const field of editor.querySelectorAll("[aria-invalid]")) field.removeAttribute("aria-invalid");
    for (const fault of part("faults").querySelectorAll("[data-line]")) {
      const isError = fault.matches(".bad");
      lines.children[fault.dataset.line - 1]?.classList.add(isError ? "bad" : "warn");
      if (isError && fault.dataset.field) fieldNamed(fault.dataset.field)?.setAttribute("aria-invalid", true);
    }
  }
  const fieldNamed = (name) => part("form").querySelector(`[name="${CSS.escape(name)}"]`);

  function goTo(line) {
    show("text");
    const start = source.value.split("\n").slice(0, line - 1).reduce((sum, text) => sum + text.length + 1, 0);
    source.focus({ preventScroll: true });
    source.setSelectionRange(start, start);
    lines.children[line - 1]?.scrollIntoView({ block: "center" });
  }

  // While the text has an error, the last good preview stays, greyed.
  async function look() {
    const mine = ++looks, pane = editor.querySelector(".right");
    pane.setAttribute("aria-busy", true);
    for (let wait = 80; mine === looks; wait = Math.min(wait * 1.15, 1000)) {
      await pause(wait);
      const reply = await fetch(editor.dataset.preview, { headers: json }).catch(() => null);
      const made = reply?.status === 200 && (await reply.json());
      if (!made || mine !== looks) continue;
      part("faults").innerHTML = made.faults;
      part("points").textContent = made.points;
      if (made.sheet) for (const name of ["sheet", "solution"]) part(name).innerHTML = made[name];
      pane.classList.toggle("outdated", !made.sheet);
      pane.removeAttribute("aria-busy");
      markFaults();
      return fit();
    }
  }

  function replaceForm(html) {
    const { name, value, selectionStart } = part("form").contains(document.activeElement) ? document.activeElement : {};
    part("form").innerHTML = html;
    for (const [each, typed] of fields) if (fieldNamed(each)) fieldNamed(each).value = typed;
    const buttons = [...part("form").querySelectorAll("button")];
    const focused = name === "do" ? buttons.find((each) => each.value === value) ?? buttons.at(-1) : name && fieldNamed(name);
    if (focused) focused.focus({ preventScroll: true });
    if (focused && selectionStart != null) focused.setSelectionRange(selectionStart, selectionStart);
  }

  async function send(button) {
    if (!(unsaved || button) || !part("conflict").hidden) return;
    const sent = fields, text = source.value, isNewForm = typedText || button;
    const body = new URLSearchParams([...sent, ...(button ?? [])]);
    for (const name of ["csrf", "version", "source"]) body.set(name, editor.elements[name].value);
    [fields, unsaved, typedText] = [new Map(), false, false];
    const reply = await fetch(editor.action, { method: "POST", headers: json, body }).catch(() => null);
    const told = (await reply?.json().catch(() => null)) ?? {};
    const isOvertaken = source.value !== text;
    if (!reply?.ok || isOvertaken) [fields, unsaved, typedText] = [new Map([...sent, ...fields]), true, typedText || !!isNewForm];
    if (told.version) version.value = told.version;
    if (!reply?.ok) {
      part("conflict").hidden = !told.version;
      part("state").textContent = told.version ? "" : told.error ?? editor.dataset.offline;
      part("state").className = "bad";
      if (!told.version) later(3000);
      return;
    }
    if (!isOvertaken) {
      if (sent.size || button) source.value = told.text;
      if (isNewForm) replaceForm(told.form);
    }
    part("name").textContent = told.name;
    part("state").textContent = editor.dataset[unsaved ? "saving" : "saved"];
    part("state").className = "";
    number();
    look();
  }

  let sending = 0;
  function save(button) {
    sending++;
    return (queue = queue.then(() => send(button)).catch(console.error).finally(() => sending--));
  }
  function later(ms) {
    clearTimeout(timer);
    timer = setTimeout(save, ms);
  }

  editor.addEventListener("input", ({ target }) => {
    if (target.name.startsWith("new-")) return;
    if (target === source) typedText = true;
    else fields.set(target.name, target.value);
    unsaved = true;
    part("state").textContent = editor.dataset.saving;
    number();
    later(300);
  });

  editor.addEventListener("submit", (event) => {
    event.preventDefault();
    const action = event.submitter?.value ?? "", [verb, exercise] = action.split(" ");
    if (verb === "remove" && !confirm(editor.dataset.askRemove)) return;
    if (verb === "mine") part("conflict").hidden = true;
    const added = verb === "add" ? [[`new-${exercise}`, fieldNamed(`new-${exercise}`).value]] : [];
    save(action ? [["do", action], ...added] : undefined);
  });

  document.addEventListener("click", async (event) => {
    const link = event.target.closest("a"), pane = event.target.dataset.pane;
    if (pane) {
      save();
      show(pane);
    } else if (link?.closest("#faults")) {
      event.preventDefault();
      goTo(+link.closest("[data-line]").dataset.line);
    } else if (link?.closest("#conflict")) {
      unsaved = false;
    } else if (link && (unsaved || sending)) {
      event.preventDefault();
      await save();
      location.assign(link.href);
    }
  });
  addEventListener("beforeunload", (event) => (unsaved || sending) && event.preventDefault());

  part("save").hidden = true;
  editor.querySelector(".tabs").hidden = false;
  show("sheet");
  show(part("form").querySelector("input") ? "form" : "text");
  if (/^#line-\d+$/.test(location.hash)) goTo(+location.hash.slice(6));
  look();
})();
