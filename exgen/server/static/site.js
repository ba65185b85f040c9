// What all pages share: local times, questions before a weighty step, and scrolling by keyboard.
"use strict";
const language = document.documentElement.lang === "en" ? "en-GB" : document.documentElement.lang;

for (const time of document.querySelectorAll("time")) {
  time.textContent = new Date(time.dateTime).toLocaleString(language, { dateStyle: "medium", timeStyle: "short" });
}

// The server speaks UTC, and the teacher types local time.
for (const input of document.querySelectorAll("input[type=datetime-local]")) {
  if (input.defaultValue) {
    const utc = new Date(input.defaultValue + "Z");
    input.value = new Date(utc - utc.getTimezoneOffset() * 60000).toISOString().slice(0, input.defaultValue.length);
  }
  const shown = input.value;
  input.form.addEventListener("formdata", ({ formData }) => {
    // An hour comes twice when the clocks go back, so a time that was left alone goes back as it came.
    if (input.value) formData.set(input.name, input.value === shown ? input.defaultValue : new Date(input.value).toISOString());
  });
}
for (const zone of document.querySelectorAll(".zone")) {
  zone.textContent = Intl.DateTimeFormat().resolvedOptions().timeZone;
}

for (const button of document.querySelectorAll("button[data-ask]")) {
  button.addEventListener("click", (event) => confirm(button.dataset.ask) || event.preventDefault());
}

// Hand marks are saved by their own button, which another button or link on the page would bypass.
for (const form of document.querySelectorAll("form[data-edited]")) {
  form.addEventListener("input", () => (form.dataset.edited = "yes"));
  form.addEventListener("submit", () => (form.dataset.edited = ""));
  addEventListener("beforeunload", (event) => form.dataset.edited && event.preventDefault());
}

// A programme or tableau shrinks to fit a phone, so that its last column is not missed; past that it scrolls.
const SMALLEST = 0.7;
function shrink(frame) {
  const table = frame.querySelector(".exg-grid, .grid");
  if (table) {
    table.style.zoom = "";
    const share = frame.clientWidth / frame.scrollWidth;
    if (share < 1) table.style.zoom = Math.max(share - 0.03, SMALLEST);
  }
  if (frame.scrollWidth > frame.clientWidth) frame.tabIndex = 0;
  else frame.removeAttribute("tabindex");
}

function fit() {
  // A formula in a sentence cannot wrap, and would widen the whole page.
  const spilling = [...document.querySelectorAll("main :is(p, li:not(:has(p)))")].filter((line) => line.scrollWidth > line.clientWidth);
  for (const line of spilling) line.classList.add("scrolls");
  document.querySelectorAll(".exg-display, .scrolls, .reading, .verdict").forEach(shrink);
  for (const each of document.querySelectorAll(".statement")) if (each.scrollHeight > each.clientHeight) each.tabIndex = 0;
}
let fitted = innerWidth;
addEventListener("resize", () => fitted !== (fitted = innerWidth) && fit());
document.addEventListener("toggle", fit, true);
document.addEventListener("input", ({ target }) => target.closest(".scrolls") && shrink(target.closest(".scrolls")));
fit();
