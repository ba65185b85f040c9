// A student's scanned pages with the marks drawn on them. Lengths are in points of the printed sheet.
#let paper = json("paper.json")
#let side = 165pt // a margin is added for the notes, so that they hide no writing
#let inks = (right: rgb("#11772e"), wrong: rgb("#c01818"), part: rgb("#b25a00"), open: rgb("#555555"))
#set document(title: paper.title, date: none)
#set text(lang: paper.language, size: 9pt)
#set par(leading: 0.45em, spacing: 0.5em)

#let sign(tone) = {
  let pen = (paint: inks.at(tone), thickness: 1.6pt, cap: "round", join: "round")
  let strokes = (
    right: (curve.move((0pt, 5pt)), curve.line((3pt, 9pt)), curve.line((9pt, 0pt))),
    wrong: (curve.line((8pt, 8pt)), curve.move((8pt, 0pt)), curve.line((0pt, 8pt))),
    part: (curve.move((0pt, 6pt)), curve.cubic((4pt, -3pt), (5pt, 12pt), (9pt, 3pt))),
    open: (curve.move((0pt, 5pt)), curve.line((8pt, 5pt))),
  )
  box(width: 9pt, height: 8pt, curve(stroke: pen, ..strokes.at(tone)))
}

#let note(each, scale) = block(width: side - 16pt, {
  set text(fill: inks.at(each.tone), size: 9pt * scale)
  [#sign(each.tone) #h(2pt) #strong(each.label) #h(1fr) #text(size: 11pt * scale, strong(each.points))]
  for line in each.lines { par(line) }
})

#for sheet in paper.pages {
  let (width, height) = sheet.size.map(length => length * 1pt)
  page(width: width + side, height: height, margin: 0pt, {
    place(image(sheet.picture, width: width, height: height, fit: "stretch"))
    place(dx: width, line(angle: 90deg, length: height, stroke: 0.4pt + gray))
    for each in sheet.signs {
      place(dx: each.x * 1pt, dy: each.y * 1pt, sign(each.tone))
    }
    for each in sheet.readings {
      let (x, y, x2, y2) = each.rect.map(length => length * 1pt)
      let ink = inks.at(each.tone)
      if each.tone == "wrong" {
        place(dx: x, dy: y, rect(width: x2 - x, height: y2 - y, stroke: 1.1pt + ink))
      }
      if each.text != "" {
        let tag = box(fill: white, stroke: 0.5pt + ink, inset: (x: 2pt, y: 1.5pt), text(fill: ink, each.text))
        place(dx: x, dy: y - 5pt, tag)
      }
    }
    if sheet.total != "" {
      let total = text(size: 12pt, strong(sheet.total))
      place(dx: width + 8pt, dy: 20pt, rect(width: side - 16pt, stroke: 1pt, inset: 6pt, total))
    }
    // Each note stands beside its boxes, or as near as the others allow. A crowd of them is set smaller.
    context {
      let (first, last) = (70pt, height - 14pt)
      let heights(scale) = sheet.notes.map(each => measure(note(each, scale)).height + 9pt)
      let fits(scale) = heights(scale).sum(default: 0pt) <= last - first
      let scale = (1, 0.85, 0.7, 0.6).find(fits)
      if scale == none { scale = 0.5 }
      let (tall, free) = (heights(scale), first)
      for (k, each) in sheet.notes.enumerate() {
        let y = calc.max(free, calc.min(each.y * 1pt, last - tall.slice(k).sum()))
        place(dx: width + 8pt, dy: y, note(each, scale))
        free = y + tall.at(k)
      }
    }
  })
}
