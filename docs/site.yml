# The manual as a site, for MkDocs. scripts/docs runs this from the root of the checkout.
site_name: Throng
docs_dir: docs
site_dir: build/docs
use_directory_urls: false
strict: true
exclude_docs: |
  /Doxyfile
  /reference.dox
  /site*
theme:
  name: readthedocs
  highlightjs: false
markdown_extensions:
  - codehilite: {noclasses: true, guess_lang: false}
hooks: [docs/site_hooks.py]
validation: {anchors: warn, omitted_files: warn, unrecognized_links: warn}
nav:
  - index.md
  - Start:
      - "Install": install.md
      - "Models in Python": python-models.md
      - "Your first model": first-model.md
      - "Your first plot": first-plot.md
      - "Tutorial": tutorial.md
      - "Gallery": gallery.md
      - "Coming from other tools": coming-from.md
  - Writing a model:
      - "Agents that act": agents.md
      - "Agents that see each other": neighbours.md
      - "Cells and fields": lattices.md
      - "Three dimensions": cubes.md
      - "Hexagons": hexagons.md
      - "Substances": substances.md
      - "Agents that want the same thing": conflicts.md
      - "Birth and death": births.md
      - "Messages": messages.md
      - "One agent after another": sequential.md
      - "Maps": maps.md
      - "Fixed networks": contacts.md
      - "Networks that change": networks.md
      - "Bonds": bonds.md
      - "Following particular others": schemes.md
      - "Choosing": choosing.md
      - "Finding mistakes": mistakes.md
      - "Making a model fast": speed.md
  - Published models:
      - "The Ising model": examples/ising.md
      - "Preferential attachment": examples/preferential-attachment.md
      - "Civil violence": examples/civil-violence.md
      - "Bank reserves": examples/bank-reserves.md
      - "El Farol": examples/el-farol.md
  - Running it:
      - "Python": python.md
      - "Checkpoints, ensembles, live view": runs.md
      - "Files": files.md
      - "Clusters": clusters.md
      - "FLAME GPU 1 models": xmml.md
      - "Building": building.md
      - "Embedding": embedding.md
  - Reference:
      - "Models and flags": models.md
      - "Rules in Python": python-rules.md
      - "C++ names": api.md
      - "Determinism": determinism.md
      - "Performance": performance.md
      - "Portability": portability.md
      - C++ reference: cpp-reference.md
      - Python reference: python-reference.md
  - Contributing:
      - "Architecture": contributing/architecture.md
      - "How a model in Python runs": contributing/python-models.md
      - "The checks": contributing/checks.md
