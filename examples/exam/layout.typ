// `template: layout.typ` in an exam file. `info` has title, date, name, id, section, points, pages and footer.
// `head` is TestBank's own title, which this leaves out.
#let paper(info, head, body) = {
  set page(
    margin: (x: 2cm, y: 2.6cm),
    header: [#smallcaps[Department of Statistics] #h(1fr) #info.name],
    footer: context align(center)[#counter(page).display() / #info.pages],
  )
  align(center, text(18pt, weight: "bold", info.title))
  align(center, info.date)
  table(
    columns: (2fr, 1fr, 1fr, 1fr),
    inset: 8pt,
    [Name: #info.name], [Id: #info.id], [Section: #info.section], [Mark: #h(1fr) / #info.points],
  )
  body
}
