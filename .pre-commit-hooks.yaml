- id: fasref-imports
  name: fasref imports
  description: Fail on import crashes and cycles, or with a baseline on those that make things worse.
  entry: fasref imports --check
  language: python
  files: (\.py|pyproject\.toml)$
  pass_filenames: false
