# Each is verbose, since pre-commit would hide the "not checked" line of a hook that passes.
- id: ure-validate
  name: Validate XML documents
  description: Give the schema under args.
  entry: ure validate --all-errors --strict
  language: python
  files: \.xml$
  verbose: true

- id: ure-validate-own
  name: Validate XML documents against the schemas that they name
  entry: ure validate --all-errors --strict --own
  language: python
  files: \.xml$
  verbose: true

# The next three always run, since pre-commit does not count a deleted file as changed.
- id: ure-validate-all
  name: Validate XML documents, changed or not
  description: Give the schema and patterns for the documents under args, as in [orders.xsd, 'orders/**/*.xml'].
  entry: ure validate --all-errors --strict --glob
  language: python
  always_run: true
  pass_filenames: false
  verbose: true

- id: ure-compatible
  name: Check that a schema breaks no document
  description: Give the old and the new schema under args, as in [git:HEAD:orders.xsd, orders.xsd].
  entry: ure schema subset --all --strict --hook
  language: python
  always_run: true
  pass_filenames: false
  verbose: true

- id: ure-lint
  name: Find XPaths that can never match
  description: Give the schema and the files under args, as in [--schema, orders.xsd, orders.xsl].
  entry: ure query lint
  language: python
  always_run: true
  pass_filenames: false
  verbose: true
