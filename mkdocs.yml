site_name: flowmodels
site_description: Network flows with a checked proof for every answer

# The site is read from files, and asks nothing of any other host.
theme:
  name: material
  font: false
  features: [content.code.copy, navigation.footer, navigation.sections, search.highlight]
extra:
  generator: false
  polyfills: [iframe-worker.js]
extra_css: [site.css]

plugins:
  - search:
      separator: '[\s\-,:!=\[\]()"`/]+|\.(?!\d)'
  - offline
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            docstring_style: numpy
            docstring_section_style: list
            # Types are said in words, and the tests compare each docstring with its signature.
            docstring_options: {warn_missing_types: false, warn_unknown_params: false}
            extensions: [docs/hooks/docstrings.py]
            members_order: source
            separate_signature: true
            line_length: 90
            show_bases: false
            show_labels: false
            show_root_heading: true
            show_root_full_path: false
            show_source: false
hooks: [docs/hooks/formulas.py, docs/hooks/offline.py, docs/hooks/reference.py]
markdown_extensions:
  - pymdownx.arithmatex: {generic: true}
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: {permalink: true}

exclude_docs: /hooks/
validation:
  omitted_files: warn
  anchors: warn

nav:
  - Start: [Overview: index.md, tutorial.md, choosing.md]
  - Modelling: [models.md, paths.md, recipes.md, export.md, interop.md]
  - Checking: [proofs.md, grading.md, testing-algorithms.md, batch.md]
  - Learning:
      - formulations.md
      - methods.md
      - tableaux.md
      - reports.md
      - combinatorial.md
      - Papers:
          - papers/maxmin.md
          - papers/path-reduction.md
          - papers/fuzzy-labelling.md
          - papers/route-merging.md
          - papers/generalized-flow.md
  - Reference: [formats.md, command-line.md, api.md, performance.md, architecture.md]
