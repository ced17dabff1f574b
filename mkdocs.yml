site_name: flowmodels
site_description: Network flows with a checked proof for every answer
use_directory_urls: false
theme:
  name: readthedocs
  # Highlighting would be fetched from elsewhere; the manual works offline.
  highlightjs: false
extra_css: [site.css]
hooks: [docs/hooks.py]
exclude_docs: |
  *.py
  __pycache__/
validation:
  omitted_files: warn
  anchors: warn
nav:
  - index.md
  - tutorial.md
  - Modelling: [models.md, paths.md, tableaux.md, formulations.md, proofs.md, export.md, recipes.md, interop.md]
  - Algorithms:
      - methods.md
      - papers/maxmin.md
      - papers/path-reduction.md
      - papers/fuzzy-labelling.md
      - papers/route-merging.md
      - papers/generalized-flow.md
      - combinatorial.md
  - Teaching and checking: [reports.md, grading.md, testing-algorithms.md, batch.md]
  - Reference: [formats.md, command-line.md, api.md, performance.md, architecture.md]
