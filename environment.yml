# conda env create && conda activate wfdash && panel serve app.py
# The dependencies are listed once, in pyproject.toml.
name: wfdash
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - pip
  - pip:
      - -e .[test]
