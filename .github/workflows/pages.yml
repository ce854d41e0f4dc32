# Renders the book with Quarto, and publishes the HTML and the PDF.
# Under the repository's Settings > Pages, set the source to "GitHub Actions".
name: Publish the book

on:
  push:
    branches: [main]
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: pages
  cancel-in-progress: false

jobs:
  render:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
          cache: pip
          cache-dependency-path: constraints.txt
      - uses: quarto-dev/quarto-actions/setup@v2
      - name: Install ecostab
        run: python -m pip install --constraint constraints.txt --editable .
      - name: Render the HTML and the PDF
        run: |
          QUARTO_PYTHON="$(command -v python)" quarto render
          test -s _book/index.html
          test -s _book/ecostab.pdf
      - uses: actions/upload-pages-artifact@v5
        with:
          path: _book

  publish:
    needs: render
    runs-on: ubuntu-latest
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - id: deployment
        uses: actions/deploy-pages@v5
