# conda env create -f environment.yml && conda activate seisrel
# The packages are those of pyproject.toml, at the versions in constraints.txt.
name: seisrel
channels:
  - conda-forge
dependencies:
  - python>=3.11,<3.15  # The pinned packages have wheels for these.
  - pip
  - pip:
      - --constraint constraints.txt
      - --editable .
