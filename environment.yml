# conda env create && conda activate wfdash && panel serve app.py
# The dependencies are listed once, in pyproject.toml.
name: wfdash
channels:
  - conda-forge
dependencies:
  - python>=3.11,<3.15  # h5py has no wheel for 3.15
  - pip
  - pip:
      - -e .[test]
