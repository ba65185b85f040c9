// The grid of a graphical question: lines through two points, and points picked into an answer. All in exact fractions.
"use strict";
(() => {
  const gcd = (a, b) => (b ? gcd(b, a % b) : a < 0n ? -a : a);
  function fraction(n, d = 1n) {
    const common = gcd(n, d) * (d < 0n ? -1n : 1n);
    return { n: n / common, d: d / common };
  }
  const plus = (a, b) => fraction(a.n * b.d + b.n * a.d, a.d * b.d), minus = (a, b) => plus(a, { n: -b.n, d: b.d });
  const times = (a, b) => fraction(a.n * b.n, a.d * b.d), over = (a, b) => fraction(a.n * b.d, a.d * b.n);
  const size = ({ n, d }) => Number(n) / Number(d), whole = (k) => fraction(BigInt(k));
  const written = (point) => `(${point.map(({ n, d }) => (d === 1n ? `${n}` : `${n}/${d}`)).join("; ")})`;

  function number(text) {
    const found = /^([-+]?\d{1,12})(?:[.,](\d{1,9})|\/(0*[1-9]\d{0,11}))?$/.exec(text.replace(/\s/g, "").replace("−", "-"));
    return found && fraction(BigInt(found[1] + (found[2] ?? "")), found[2] ? 10n ** BigInt(found[2].length) : BigInt(found[3] ?? 1));
  }
  function point(text) {
    const inner = text.replace(/[()]/g, "").trim(), values = inner.split([";", ", ", ",", " "].find((sign) => inner.includes(sign))).map(number);
    return values.length === 2 && values.every(Boolean) ? values : null;
  }
  const POINTS = /\([^()]*\)/g, pointsIn = (text) => (text.match(POINTS) ?? []).map(point).filter(Boolean);

  function crossing([p, q], [r, s]) {
    const cross = (u, v) => minus(times(u[0], v[1]), times(u[1], v[0])), from = (a, b) => b.map((value, j) => minus(value, a[j]));
    const along = from(p, q), slant = cross(along, from(r, s));
    return slant.n ? p.map((value, j) => plus(value, times(along[j], over(cross(from(p, r), from(r, s)), slant)))) : null;
  }

  function prepare(sketch) {
    const svg = sketch.querySelector("svg"), store = sketch.querySelector("input[type=hidden]"), tool = sketch.querySelector("[data-tool]");
    const typed = sketch.querySelector("[data-point]"), section = sketch.closest(".exercise");
    const scales = [svg.dataset.across, svg.dataset.up].map((text) => text.split(" ").map(number));
    const [left, bottom, square] = svg.dataset.corner.split(" ").map(Number), ends = scales.map(([, , squares]) => size(squares));
    const inSquares = (at) => at.map((value, j) => size(over(minus(value, scales[j][0]), scales[j][1])));
    const onGrid = (squares) => squares.map((k, j) => plus(scales[j][0], times(scales[j][1], whole(Math.min(Math.max(Math.round(k), 0), ends[j])))));
    const onScreen = (at) => inSquares(at).map((k, j) => (j ? bottom - k * square : left + k * square));
    const lines = () => store.value.split("|").map(pointsIn).filter((line) => line.length === 2);
    const answer = () => tool.value && section.querySelector(`[name="${tool.value}:text"]`);
    const tell = (key, ...points) => (sketch.querySelector(".told").textContent = `${sketch.dataset[key] ?? ""} ${points.map(written).join(", ")}`);
    let cursor = onGrid([0, 0]), first = null, pointing = false;

    function crossings() {
      const [zero, one] = [0, 1].map(whole), all = [...lines(), [[zero, zero], [one, zero]], [[zero, zero], [zero, one]]];
      const found = all.flatMap((line, k) => all.slice(0, k).map((other) => crossing(line, other)));
      const inside = found.filter((at) => at && inSquares(at).every((k, j) => k >= 0 && k <= ends[j]));
      return [...new Map(inside.map((at) => [written(at), at])).values()];
    }

    function draw() {
      const shapes = [], [width, height] = ends.map((k) => k * square);
      const disc = (at, name, radius) => shapes.push(`<circle class="${name}" r="${radius}" cx="${onScreen(at)[0]}" cy="${onScreen(at)[1]}"/>`);
      const strokes = [...lines(), ...(first && written(first) !== written(cursor) ? [[first, cursor]] : [])].map((line, k) => {
        const [[x, y], [u, v]] = line.map(onScreen), far = (2000 + Math.hypot(x, y)) / (Math.hypot(u - x, v - y) || 1);
        return `<path class="${k < lines().length ? "edge" : "edge trial"}" d="M${x - far * (u - x)} ${y - far * (v - y)}L${x + far * (u - x)} ${y + far * (v - y)}"/>`;
      });
      const frame = `${left} ${bottom - height} ${width} ${height}`;
      shapes.push(`<svg x="${left}" y="${bottom - height}" width="${width}" height="${height}" viewBox="${frame}">${strokes.join("")}</svg>`);
      if (answer()) crossings().forEach((at) => disc(at, "passed", 3)), pointsIn(answer().value).forEach((at) => disc(at, "vertex", 6));
      if (first) disc(first, "vertex", 4);
      if (pointing || svg.matches(":focus")) disc(cursor, "cursor", 9);
      svg.querySelector(".drawn").innerHTML = shapes.join("");
    }

    function set(box, text) {
      box.value = text;
      box.dispatchEvent(new Event("input", { bubbles: true }));
    }
    const keep = (all) => set(store, all.map((line) => line.map(written).join(" ")).join(" | "));

    function place(at) {
      const box = answer(), isThere = (text) => point(text) && written(point(text)) === written(at);
      if (box && (box.value.match(POINTS) ?? []).some(isThere)) {
        set(box, box.value.replace(/(\([^()]*\))[,; ]*/g, (all, text) => (isThere(text) ? "" : all)).replace(/[,; ]+$/, ""));
        tell("removed", at);
      } else if (box) {
        set(box, [box.value.trim(), written(at)].filter(Boolean).join(", "));
        tell("added", at);
      } else if (first && written(first) !== written(at)) {
        tell("line", first, at);
        keep([...lines(), [first, at]].slice(-30));
        first = null;
      } else {
        first = first ? null : at;
        tell(first ? "first" : "", at);
      }
      draw();
    }

    // When picking, a crossing of her own lines wins over the points of the grid near it.
    function nearest({ clientX, clientY }) {
      const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(svg.getScreenCTM().inverse());
      const away = (at) => Math.hypot(onScreen(at)[0] - x, onScreen(at)[1] - y);
      const near = (answer() ? [...crossings(), ...pointsIn(answer().value)] : []).filter((at) => away(at) < 0.45 * square);
      return near.sort((a, b) => away(a) - away(b))[0] ?? onGrid([(x - left) / square, (bottom - y) / square]);
    }

    svg.addEventListener("pointermove", (event) => {
      const at = nearest(event);
      if (event.pointerType !== "mouse" || (pointing && written(at) === written(cursor))) return;
      [cursor, pointing] = [at, true];
      tell("", at);
      draw();
    });
    svg.addEventListener("pointerleave", () => ((pointing = false), draw()));
    svg.addEventListener("click", (event) => place((cursor = nearest(event))));
    svg.addEventListener("keydown", (event) => {
      const step = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] }[event.key], all = crossings();
      if (event.ctrlKey || event.metaKey || event.altKey) return;
      if (step) tell("", (cursor = onGrid(inSquares(cursor).map((k, j) => k + step[j]))));
      else if (event.key === "c") tell("", (cursor = all[(all.map(written).indexOf(written(cursor)) + 1) % all.length]));
      else if (event.key === "Enter" || event.key === " ") place(cursor);
      else if (event.key === "Escape") first = null;
      else return;
      event.preventDefault();
      draw();
    });
    const placeTyped = () => (point(typed.value) ? (place(point(typed.value)), (typed.value = "")) : tell("bad"));
    sketch.querySelector("[data-place]").addEventListener("click", placeTyped);
    typed.addEventListener("keydown", ({ key }) => key === "Enter" && placeTyped());
    sketch.querySelector("[data-undo]").addEventListener("click", () => (first ? ((first = null), draw()) : keep(lines().slice(0, -1))));
    tool.addEventListener("change", () => ((first = null), draw()));
    for (const name of ["focus", "blur"]) svg.addEventListener(name, draw);
    for (const name of ["input", "refilled"]) section.addEventListener(name, draw);
    for (const tools of sketch.querySelectorAll(".tools")) tools.hidden = false;
    draw();
  }

  document.querySelectorAll(".sketch").forEach(prepare);
  document.addEventListener("inserted", ({ target }) => target.querySelectorAll(".sketch").forEach(prepare));
})();
