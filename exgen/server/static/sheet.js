// Saves a part as it is typed, shows how the server read it, and keeps the clock.
"use strict";
const form = document.getElementById("sheet");
const words = form.dataset;
const status = document.getElementById("status");
const parts = new Map([...form.querySelectorAll("[data-part]")].map((part) => [part.dataset.part, part]));
const PAUSE = 400, RETRY = 3000, POLL = 60000, LAST_LOOK = 2000; // milliseconds

// Times are seconds by the server's clock, so that two devices agree on which answer is the newer.
const changed = new Map(); // part -> its entry on the shelf, until the server has that edit
const toCheck = new Set(), toRead = new Set();
const adopted = new Set(); // the parts taken from another page since the last edit on this one
const times = JSON.parse(words.times); // part -> when the text that this page shows was typed
let skew = words.now - Date.now() / 1000;
let edited = false, timer = null, saving = null, leaving = false, closing = null;
let unreachable = false, keptLate = false;
let handingIn = "no"; // then "looking" for newer answers, then "confirmed"

function boxesOf(id) {
  return parts.get(id).querySelectorAll("input, select, textarea");
}

// Whether any box changed.
function fill(id, fields) {
  const boxes = [...boxesOf(id)], held = () => JSON.stringify(boxes.map((box) => [box.value, box.checked]));
  const before = held();
  for (const box of boxes) {
    const text = fields.get(box.name) ?? "";
    if (box.type === "checkbox" || box.type === "radio") box.checked = text === box.value;
    else if (box.value !== text) box.value = text;
  }
  return held() !== before;
}

function edit(id) {
  const at = (times[id] = Math.max(Date.now() / 1000 + skew, (times[id] ?? 0) + 0.001));
  const fields = [...new FormData(form)].filter(([name]) => name.startsWith(`${id}:`));
  const first = !changed.size;
  changed.set(id, { fields, at, since: changed.get(id)?.since ?? at });
  shelf.put(id, changed.get(id));
  parts.get(id).querySelector(".checked")?.replaceChildren();
  parts.get(id).querySelector(".overtaken")?.remove();
  adopted.clear();
  edited = true;
  if (!status.classList.contains("bad")) report(words.saving);
  if (first) later(PAUSE);
}

function unshelve() {
  for (const [id, entry] of shelf.all()) {
    if (!parts.has(id)) continue;
    fill(id, new Map(entry.fields));
    changed.set(id, entry);
    [times[id], edited] = [entry.at, true];
  }
  if (changed.size) later(0);
}

function report(text, bad = false) {
  if (status.textContent !== text) status.textContent = text;
  status.classList.toggle("bad", bad);
}

function later(delay) {
  clearTimeout(timer);
  timer = setTimeout(save, delay);
}

function draft() {
  const body = shelf.body(changed);
  for (const id of toRead) body.append("read", id);
  for (const id of toCheck) body.append("check", id);
  return body;
}

// One request at a time, so that an older text never overwrites a newer one.
function save() {
  return (saving ??= exchange().finally(() => (saving = null)));
}

async function exchange() {
  const sent = new Map(changed);
  let next = RETRY;
  try {
    const response = await postDraft(draft()), reply = await response.json();
    unreachable = false;
    if (response.ok) {
      show(reply, sent);
      next = changed.size || toCheck.size || toRead.size ? PAUSE : POLL;
    } else {
      report(reply.error, true);
      if (reply.kept) next = POLL; // it is still sent, in case the teacher gives more time
    }
    if (response.ok || reply.kept) {
      shelf.clear(sent);
      keptLate = !response.ok && [...changed].every(([id, entry]) => sent.get(id) === entry);
      for (const part of parts.values()) part.inert = !response.ok;
      if (reply.kept && !keptLate) next = PAUSE;
    }
  } catch {
    unreachable = true;
    report(words.unsaved, true);
  }
  later(next);
}

// A page left open must catch up with a phone or a second tab.
function adopt(fields, typedAt, sent) {
  for (const [id, part] of parts) {
    if (changed.has(id)) continue;
    times[id] = typedAt[id];
    if (!fill(id, fields)) continue;
    part.querySelector(".checked")?.replaceChildren();
    if (!part.querySelector(".reading")) continue;
    [toRead, adopted].forEach((ids) => ids.add(id));
    if (sent.has(id)) offerBack(id, sent.get(id).fields);
  }
}

// What was typed here reached the server after a newer answer did. The student has the last word.
function offerBack(id, fields) {
  const notice = document.getElementById("overtaken").content.firstElementChild.cloneNode(true);
  notice.querySelector("button").addEventListener("click", () => {
    fill(id, new Map(fields));
    edit(id);
  });
  parts.get(id).append(notice);
}

function show({ readings, verdicts, seconds, now, fields, times: typedAt }, sent) {
  skew = now - Date.now() / 1000;
  for (const [id, { state, html }] of Object.entries(readings)) {
    toRead.delete(id);
    parts.get(id).dataset.state = state;
    parts.get(id).querySelector(".reading").innerHTML = html;
  }
  for (const [id, entry] of sent) if (changed.get(id) === entry) changed.delete(id);
  adopt(new Map(Object.entries(fields)), typedAt, sent);
  for (const [id, html] of Object.entries(verdicts)) {
    if (changed.has(id)) continue;
    parts.get(id).querySelector(".checked").innerHTML = html;
    parts.get(id).querySelector(".checked").scrollIntoView({ block: "nearest" });
    toCheck.delete(id);
  }
  setClock(seconds);
  if (!changed.size) report(listed(words.adopted, adopted, 3) || (edited ? words.saved : ""));
}

function listed(lead, ids, most = Infinity) {
  const all = [...ids];
  return all.length ? `${lead} ${all.slice(0, most).join(", ")}${all.length > most ? "…" : "."}` : "";
}

function setClock(seconds) {
  closing = seconds === null ? null : Date.now() + seconds * 1000;
  tick();
}

function tick() {
  const left = closing === null ? Infinity : Math.max(Math.round((closing - Date.now()) / 1000), 0);
  const clock = document.getElementById("clock");
  clock.textContent = left < 86400 ? `${words.time_left} ${new Date(left * 1000).toISOString().slice(11, 19)}` : "";
  clock.classList.toggle("bad", left < 300);
}

function check(part) {
  toCheck.add(part.dataset.part);
  later(0);
}

form.addEventListener("input", ({ target }) => {
  const part = target.closest("[data-part]");
  if (!part) return;
  // "None" and "empty" exclude whatever else is ticked or typed, so the later one wins.
  for (const other of part.querySelectorAll("input[type=checkbox]")) {
    const alone = /:(none|empty)$/.test(other.name) || (target.checked && target.name.endsWith(":empty"));
    if (other !== target && alone) other.checked = false;
  }
  edit(part.dataset.part);
});

form.addEventListener("click", ({ target }) => target.matches(".check") && check(target.closest("[data-part]")));

form.addEventListener("keydown", (event) => {
  const { target, key } = event;
  const part = target.closest("[data-part]");
  if (!part || !target.matches("input")) return;
  if (key === "Enter" && part.querySelector(".check")) check(part);
  const cell = target.closest("td"), step = { ArrowUp: -1, ArrowDown: 1 }[key];
  if (cell && step) {
    cell.closest("table").rows[cell.parentElement.rowIndex + step]?.cells[cell.cellIndex].querySelector("input")?.focus();
    event.preventDefault();
  }
});

async function catchUp() {
  await saving; // it may have set out before the other page's last edit
  await save();
  if (toRead.size) await save();
}

async function handIn(button) {
  handingIn = "looking";
  await Promise.race([catchUp(), new Promise((done) => setTimeout(done, LAST_LOOK))]);
  const unfinished = [...parts.keys()].filter((id) => parts.get(id).dataset.state !== "read" && !changed.has(id) && !toRead.has(id));
  const lines = [listed(words.adopted, adopted), listed(words.confirm_unfinished, unfinished), words.confirm];
  if (unreachable && !navigator.onLine) {
    alert(words.offline); // the browser's error page would take the place of the sheet
  } else if (confirm(lines.filter(Boolean).join("\n\n"))) {
    handingIn = "confirmed";
    form.requestSubmit(button);
  }
  handingIn = "no";
}

function hasWork() {
  return [...new FormData(form)].some(([name, text]) => text && parts.has(name.split(":")[0]));
}

form.addEventListener("submit", (event) => {
  const button = event.submitter;
  if (button?.dataset.discards && hasWork() && !confirm(button.dataset.discards)) return event.preventDefault();
  leaving = button?.id !== "submit" || handingIn === "confirmed";
  if (leaving) return;
  event.preventDefault();
  if (handingIn === "no") handIn(button);
});

// With these the server keeps a newer answer that this page could not fetch in time.
form.addEventListener("formdata", ({ formData }) => {
  for (const id of parts.keys()) formData.set(`at:${id}`, times[id] ?? 0);
});

for (const name of ["focus", "online"]) addEventListener(name, () => leaving || later(0));
addEventListener("pageshow", () => (leaving = false));
addEventListener("beforeunload", (event) => changed.size && !leaving && !keptLate && event.preventDefault());
addEventListener("pagehide", () => changed.size && !leaving && navigator.sendBeacon(`${document.body.dataset.root}/draft`, draft()));
setClock(words.seconds ? Number(words.seconds) : null);
setInterval(tick, 1000);
later(POLL); // the teacher may give more time
unshelve();
