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
  /*.py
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
      - "Start in Python": start-python.md
      - "Start in C++": first-model.md
      - "Tutorial": tutorial.md
      - "A first run on a GPU": gpu.md
      - "Install": install.md
      - "Gallery": gallery.md
      - "Coming from other tools": coming-from.md
  - Work in Python:
      - "Models in Python": python-models.md
      - "Run a model from Python": python.md
      - "Load two populations": two-populations.md
      - "Contact layers from DataFrames": contact-layers.md
  - Write a model in C++:
      - "Choose a pass": choosing.md
      - "Parameters, figures and pictures": program.md
      - "Agents that act": agents.md
      - "Agents that see each other": neighbours.md
      - "Cells and fields": lattices.md
      - "Three dimensions": cubes.md
      - "Hexagons": hexagons.md
      - "Maps": maps.md
      - "Substances": substances.md
      - "Birth and death": births.md
      - "Messages": messages.md
      - "Agents that want the same thing": conflicts.md
      - "One agent after another": sequential.md
      - "Fixed networks": contacts.md
      - "Networks that change": networks.md
      - "Bonds": bonds.md
      - "Following particular others": schemes.md
      - "Find a mistake": mistakes.md
      - "Make a model fast": speed.md
  - Published models:
      - "The Ising model": examples/ising.md
      - "Preferential attachment": examples/preferential-attachment.md
      - "Civil violence": examples/civil-violence.md
      - "Bank reserves": examples/bank-reserves.md
      - "El Farol": examples/el-farol.md
  - Run a model:
      - "Checkpoints, sweeps and the live view": runs.md
      - "Files": files.md
      - "One run on many machines": clusters.md
      - "FLAME GPU 1 models": xmml.md
      - "Building": building.md
      - "Throng inside a Kokkos program": embedding.md
  - Reference:
      - "Words": words.md
      - "Performance": performance.md
      - "Models and flags": models.md
      - "File formats": formats.md
      - "Rules in Python": python-rules.md
      - "C++ names": api.md
      - "Determinism": determinism.md
      - "Portability": portability.md
      - C++ reference: cpp-reference.md
      - Python reference: python-reference.md
  - Contributing:
      - "Architecture": contributing/architecture.md
      - "How a model in Python runs": contributing/python-models.md
      - "How a run is split": contributing/mpi.md
      - "The checks": contributing/checks.md
      - "Targets for speed": contributing/targets.md
