format: jb-book
root: notebooks/index
parts:
  - caption: Fixed copies
    chapters:
      - file: notebooks/replication/theorem_08
        title: "Theorem 8: Steep popularity makes a network scale"
  - caption: Reference
    chapters:
      - file: notebooks/notation
      - file: notebooks/corrections
      - file: notebooks/ledger
      - file: notebooks/teaching
      - file: notebooks/api
      - file: notebooks/bibliography
