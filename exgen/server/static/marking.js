// One key presses the button that shows it. In a box keys type, and Escape leaves the box.
"use strict";
let pressed = false; // until the next answer is shown: a second key must not mark this one again
addEventListener("pageshow", () => (pressed = false));

addEventListener("keydown", (event) => {
  if (event.key === "Enter" && event.repeat) return event.preventDefault(); // or it would confirm page after page
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) return event.target.form?.requestSubmit();
  if (event.target.matches("input, textarea, select")) return event.key === "Escape" && event.target.blur();
  if (pressed || event.repeat || event.ctrlKey || event.metaKey || event.altKey) return;
  // A French keyboard has its digits under Shift.
  const keys = [event.key.toLowerCase(), /^Digit(\d)$/.exec(event.code)?.[1]];
  const controls = [...document.querySelectorAll("[data-key]")];
  const control = keys.map((key) => controls.find(({ dataset }) => dataset.key === key)).find(Boolean);
  if (!control) return;
  event.preventDefault();
  if (control.matches("input, textarea")) return control.focus();
  pressed = true;
  control.click();
});
