quarto-required: ">=1.9"

project:
  type: book
  pre-render: _prerender.py
  resources: /notebooks/*.ipynb # without the slash, every folder of that name, even in .venv

book:
  title: The Stability of Food Webs
  subtitle: Generalized modelling, reproduced and extended
  author: The ecostab developers
  output-file: ecostab
  description: A reproduction of five studies of food-web stability, and the same analysis for your own web.
  downloads: [pdf]
  page-footer: "ecostab {{< var library.version >}}. The text and the code are under the MIT licence."
  chapters:
    - index.qmd
    - part: The dissertation
      chapters:
        - chapters/intro.qmd
        - chapters/generalized.qmd
        - chapters/bridge.qmd
        - chapters/beaufort.qmd
        - chapters/background.qmd
    - part: Four companion papers
      chapters:
        - chapters/elasticities.qmd
        - chapters/bioenergetics.qmd
        - chapters/sensitivity.qmd
        - chapters/persistence.qmd
    - part: Putting it to use
      chapters:
        - chapters/your-web.qmd
        - chapters/measured.qmd
        - chapters/atlas.qmd
        - chapters/conclusion.qmd
    - chapters/references.qmd
  appendices:
    - chapters/scorecard.qmd
    - chapters/errata.qmd
    - chapters/concordance.qmd
    - chapters/reference.qmd

bibliography: references.bib
release: "{{< var library.version >}}"

filters:
  - style/variables.lua
  - { path: style/findings.lua, at: post-quarto }

format:
  html:
    theme:
      light: [cosmo, style/book.scss]
      dark: [cosmo, style/book.scss, style/dark.scss]
    css: style/shared.css
    respect-user-color-scheme: true
    html-math-method: mathml
    lightbox: true
    filters:
      - { path: style/pages.lua, at: post-render }
  typst:
    citeproc: true
    filters: [style/print.lua]
    template-partials: [style/typst-show.typ]
