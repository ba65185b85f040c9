#block(width: 100%, stroke: (bottom: 1pt), inset: (bottom: 7pt), below: 7pt, ragged(grid(
  columns: (auto, 1fr), align: horizon,
{% if logo %}
  box(width: 3.6cm, context {
    let size = measure(image("{{ logo }}"))
    image("{{ logo }}", width: calc.min(3.2cm, 1.8cm * (size.width / size.height)))
  }),
{% else %}
  [],
{% endif %}
  stack(
    spacing: 6pt,
{% if course %}
    text(1.096em)[{{ course }}],
{% endif %}
    text(17.2pt, weight: "bold")[{{ title }}],
{% if subtitle %}
    text(1.096em, style: "italic")[{{ subtitle }}],
{% endif %}
  ),
)))
{% if details or tag %}
#ragged(grid(
  columns: (66%, 34%), align: (left, right),
  [{% for detail in details %}{{ detail }}{% if not loop.last %}#h(0.5em)·#h(0.5em){% endif %}{% endfor %}],
  strong[{{ tag }}],
))
{% endif %}
{% for row in fields|batch(2) %}
#block(above: {% if row|rejectattr("value")|list %}18pt{% else %}8pt{% endif %}, ragged(grid(
  columns: (60%, 37%), column-gutter: 3%,
{% for field in row %}
  [{{ field.label }}#h(0.5em){% if field.value %}{{ field.value }}{% else %}#box(width: 1fr, stroke: (bottom: 0.3pt), outset: (bottom: 2pt), {{ field.spot }}){% endif %}],
{% endfor %}
)))
{% endfor %}
#v(2.7 * skip, weak: true)
