// The look of a paper. Each sheet starts a new page, and counts its own pages.
#let sheet(paper, footer, number, body) = {
  let last = label("last-page-" + str(number))
  set page(paper: paper, margin: 2.2cm, footer: context {
    set text(size: 9pt)
    grid(columns: (1fr, auto), gutter: 1em, footer, [Page #counter(page).display() of #counter(page).at(last).first()])
  })
  set text(font: "Libertinus Serif", size: 11pt)
  set smartquote(enabled: false)
  set enum(indent: 1em, spacing: 0.8em)
  set table(stroke: 0.4pt + gray, inset: (x: 8pt, y: 4pt))
  set image(width: 9.5cm, height: 6.4cm, fit: "contain")
  show heading.where(level: 2): set text(size: 12pt)
  show figure: set block(breakable: true)
  counter(page).update(1)
  body
  [#metadata(none)#last]
}

// A question stays on one page, unless it is longer than one. Then each part stays with its room to answer.
#let together(body) = layout(page => {
  block(width: 100%, breakable: measure(width: page.width, body).height > page.height - 1cm, body)
})
#let question(body) = block(above: 2em, together(body))

#let horizontalrule = line(length: 100%, stroke: 0.4pt)
#let divider() = horizontalrule
