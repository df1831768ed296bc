# conda env create -f environment.yml, from the root of a checkout
name: cachelaws
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - -r requirements.txt
      - -e .
