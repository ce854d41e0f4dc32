project:
  type: book
  pre-render: _prerender.py

book:
  title: The Stability of Food Webs
  subtitle: Generalized modelling, reproduced and extended
  author: The ecostab developers
  output-file: ecostab
  downloads: [pdf]
  chapters:
    - index.qmd
    - chapters/intro.qmd
    - chapters/generalized.qmd
    - chapters/bridge.qmd
    - chapters/beaufort.qmd
    - chapters/background.qmd
    - chapters/references.qmd
  appendices:
    - chapters/scorecard.qmd

bibliography: references.bib

format:
  html:
    theme: [cosmo, style/book.scss]
    html-math-method: mathml
  typst:
    citeproc: true
    template-partials: [style/typst-show.typ]
