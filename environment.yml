# conda env create -f environment.yml && conda activate seisrel
# The packages are those of pyproject.toml, at the versions in constraints.txt.
name: seisrel
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - pip
  - pip:
      - --constraint constraints.txt
      - --editable .
