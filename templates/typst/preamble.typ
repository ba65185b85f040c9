#set page(paper: "{{ paper }}", margin: (x: {{ "2.295cm"|safe if paper == "us-letter" else "2cm"|safe }}, top: 1.8cm, bottom: 2.7cm), footer-descent: 1.2cm)
#set text(font: ("New Computer Modern", "New Computer Modern Math", "Libertinus Serif"), size: 10.91pt)
#set text(top-edge: 0.75em, bottom-edge: -0.25em)
#set par(justify: true, leading: 0.24em, spacing: 0.55em)
#show math.equation: set text(weight: 400)
#set math.mat(column-gap: 0.9em, row-gap: 0.35em)
#show math.mat: math.display

// Several documents share a run, so each counts its pages from the mark that ends the one before.
#let document-end = [#metadata(none)<exgen-end>]
#let ends() = query(<exgen-end>).map(mark => mark.location().page())
#let pages-before() = (0, ..ends()).filter(end => end < here().page()).last()
// A very long document takes several runs, and each is told how many pages the others have.
#let elsewhere(side) = int(sys.inputs.at(side, default: "0"))
#let page-number = context here().page() - pages-before() + elsewhere("before")
#let page-count = context {
  let last = ends().filter(end => end >= here().page()).at(0, default: 0)
  last - pages-before() + elsewhere("before") + elsewhere("after")
}

{% include "blocks.typ" %}
